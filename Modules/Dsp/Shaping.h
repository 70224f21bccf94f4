#pragma once

#include "Dsp/Units.h"

/// Vector kernels that bend, switch and gate signals. Each fills the whole of `out`, which may be one of
/// its inputs.
namespace jungle::kernel {

/// out = in ^ exponent, to a few parts in a million; 0 where `in` is not positive.
void power(ConstSamples in, float exponent, Samples out);
/// total += weight * x ^ exponent, where x = in * gain + offset, held between 0 and `ceiling`
struct PowerLaw {
    float gain, offset, ceiling, exponent, weight;
};
void addPower(ConstSamples in, PowerLaw law, Samples total);
/// out = the lower of a and b
void minimum(ConstSamples a, ConstSamples b, Samples out);
/// out = the higher of a and b
void maximum(ConstSamples a, ConstSamples b, Samples out);
/// A comparator of finite gain: 0 where `in` is at `from`, 1 where it is at `to`, and level beyond.
void transition(ConstSamples in, float from, float to, Samples out);
/// out = a where `share` is 0, and b where it is 1
void blend(ConstSamples a, ConstSamples b, ConstSamples share, Samples out);
/// out = in where `share` is 0, and level where it is 1
void fade(ConstSamples in, float level, ConstSamples share, Samples out);

/// In turns of a sawtooth. The width is between the half-way points of the edges.
struct PulseShape {
    float centre, width, edge;
};
/// A trapezoid from 0 to 1, once in each turn of `phase`.
void pulse(ConstSamples phase, PulseShape shape, Samples out);

} // namespace jungle::kernel
