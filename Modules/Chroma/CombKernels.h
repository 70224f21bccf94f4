#pragma once

#include "Dsp/Units.h"

#include <algorithm>
#include <array>

/// The vector kernels of the comb filters. Inputs begin `reach` samples before the first output.
namespace jungle::comb {

/// Splits a line into the part that alternates between it and its neighbours, and the part they share.
void split(ConstSamples centre, ConstSamples earlier, ConstSamples later, Samples alternating, Samples shared);

/// Symmetric filters on one signal, sharing its loads. `taps[k]` holds each filter's weight for the
/// samples k either side of the centre; the reach is `taps.size() - 1`.
using BankTap = std::array<float, 3>;
void filterBank(ConstSamples in, std::span<const BankTap> taps, const std::array<Samples, 3>& out);
void filterPair(ConstSamples in, std::span<const BankTap> taps, const std::array<Samples, 2>& out);

/// Power is averaged over seven samples `stride` apart, so the reach is three strides. A stride of an
/// odd number of quarter cycles makes it steady across a cycle of subcarrier.
inline constexpr std::size_t stridesReached = 3;

/// Bands of the alternating part (around the subcarrier, and the sidebands below and above) and of the
/// shared part.
struct Bands {
    ConstSamples centre, lower, upper, sharedCentre, sharedLower;
};

/// The stride for a subcarrier: three quarters of a cycle.
inline std::size_t strideFor(Hertz subcarrier, Hertz rate) {
    return std::size_t(std::max(1.0, std::round(0.75 * (rate / subcarrier))));
}

/// How much each band's power counts as evidence; see `weigh`.
struct Evidence {
    float lowerAgainstCentre, sharedAgainstCentre, upperForLower, centreForShared;
};

/// Takes from each band the share of it that is likely to be chroma.
void weigh(const Bands& bands, const Evidence& evidence, std::size_t stride, Samples chroma);

/// Goes from `moving` to `still` as far as the power of `motion` and `lowMotion` is small beside that of
/// their difference.
struct Candidates {
    ConstSamples moving, still, motion, lowMotion;
    float unrest = 0; ///< More motion to allow for, as a mean square.
};
void blend(const Candidates& candidates, std::size_t stride, Samples chroma);

} // namespace jungle::comb
