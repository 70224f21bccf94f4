#pragma once

#include "Dsp/Units.h"

#include <cstdint>

/// The vector kernels under the filters. Each fills the whole of `out`, which must not overlap `in`.
namespace jungle::kernel {

/// out[i] = sum over k of taps[k] * in[i + k]
void correlate(ConstSamples in, ConstSamples taps, Samples out);
/// out[i] = sum over k of taps[k] * in[i * stride + k]
void correlateStrided(ConstSamples in, ConstSamples taps, std::size_t stride, Samples out);

/// The same from each of `places`. The number of taps is a multiple of 16.
void correlateAt(ConstSamples in, ConstSamples taps, std::span<const std::uint32_t> places, Samples out);
/// out[i] = the sum of `width` samples from in[i * width]
void sumPatches(ConstSamples in, std::size_t width, Samples out);

/// Rows of taps, each a little later than the last.
struct TapBank {
    ConstSamples taps;
    std::size_t width;   ///< Of a row: a multiple of 16.
    std::size_t rowBits; ///< There are two to this power of rows.
};
/// out[i] = the correlation from the place `first + i * step`, by the row for that place's fraction of a sample.
void correlateBetween(ConstIqSamples in, const TapBank& bank, double first, double step, IqSamples out);

/// out[i] = sum over k of taps[k] * in[i + k * spacing]: a filter down the screen, when that is a line.
/// It takes one to five taps.
void correlateSpaced(ConstSamples in, ConstSamples taps, std::size_t spacing, Samples out);

/// How far back `recurse` reaches: no vector is wider, so no lane waits for its neighbour.
inline constexpr std::size_t recursionStride = 16;
/// In place, for i from twice the stride on: y[i] += near * y[i - stride] + far * y[i - 2 * stride]
void recurse(Samples y, float near, float far);

} // namespace jungle::kernel
