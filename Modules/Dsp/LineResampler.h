#pragma once

#include "Dsp/Units.h"

#include <array>
#include <cstdint>
#include <vector>

namespace jungle {

using RgbSamples = std::array<Samples, 3>;
using ConstRgbSamples = std::array<ConstSamples, 3>;

/// Takes evenly spaced pixels from a line of R, G and B, starting anywhere between two samples.
class LineResampler {
public:
    /// Each plane of the input and the output needs this much room past its last sample.
    static constexpr std::size_t slack = 16;
    /// Each tap of the windowed sinc is a polynomial in the fraction, through these fractions.
    static constexpr std::array<float, 5> knots{0.0F, 0.1464466F, 0.5F, 0.8535534F, 1.0F};
    using Tap = std::array<float, knots.size()>; ///< Newton's divided differences.

    /// Room for any step up to `largestStep` samples a pixel.
    void prepare(double largestStep);
    /// Sets the bandwidth for pixels about `step` samples apart. It does not allocate.
    void design(double step);
    /// How many samples it reads either side of a pixel.
    std::size_t reach() const { return used_ / 2; }

    /// Pixel i of `count` is the input at `first + i * step`, where `first` is at least `reach()`.
    void resample(const ConstRgbSamples& in, double first, double step, const RgbSamples& out,
                  std::size_t count) const;

private:
    std::vector<Tap> taps_;
    std::size_t used_ = 0;
};

namespace kernel {
/// Interleaves `in * gain + offset`, rounded and held to 0 to 65535, for as many pixels as `out` holds.
void packRgb48(const ConstRgbSamples& in, float gain, float offset, std::span<std::uint16_t> out);
/// Fills `out` with the mean of two rows, which may be the same, times `gain`.
void unpackRgb48(std::span<const std::uint16_t> upper, std::span<const std::uint16_t> lower, float gain,
                 const RgbSamples& out);
} // namespace kernel

} // namespace jungle
