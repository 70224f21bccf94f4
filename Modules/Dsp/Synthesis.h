#pragma once

#include "Dsp/Units.h"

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
/// White Gaussian noise of `rms` in each of I and Q. A sample depends only on the seed and its position.
void gaussianNoise(std::uint32_t seed, std::int64_t position, float rms, IqSamples out);

} // namespace jungle::kernel
