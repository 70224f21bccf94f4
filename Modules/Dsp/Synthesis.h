#pragma once

#include "Dsp/Units.h"

#include <array>
#include <cstdint>

/// Vector kernels for making and switching signals. Each fills the whole of its output, which may be one
/// of its inputs.
namespace jungle::kernel {

/// out = control > threshold ? above : below
void choose(ConstSamples control, float threshold, ConstSamples above, ConstSamples below, Samples out);
/// out = in > threshold ? above : below
void slice(ConstSamples in, float threshold, float above, float below, Samples out);
/// out = a * gainA + b * gainB + c * gainC
void mix(ConstSamples a, float gainA, ConstSamples b, float gainB, ConstSamples c, float gainC, Samples out);
/// out[r] = (the sum over c of in[c] * rows[r][c], + rows[r][3]) * gate. The outputs are apart from the inputs.
using MatrixRows = std::array<std::array<float, 4>, 3>;
void matrix(const std::array<ConstSamples, 3>& in, const MatrixRows& rows, LevelOrSamples gate,
            const std::array<Samples, 3>& out);
/// out = a * carrier.re + b * carrier.im, apart from its inputs
void modulate(ConstSamples a, ConstSamples b, ConstIqSamples carrier, Samples out);
/// White Gaussian noise of `rms` in each of I and Q. A sample depends only on the seed and its position.
void gaussianNoise(std::uint32_t seed, std::int64_t position, float rms, IqSamples out);

} // namespace jungle::kernel
