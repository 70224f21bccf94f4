#pragma once

#include "Dsp/Units.h"

/// Sample-by-sample vector kernels. Each fills the whole of `out`, which may be one of its inputs.
namespace jungle::kernel {

/// out = in * gain + offset
void scale(ConstSamples in, float gain, float offset, Samples out);
/// out = a * gainA + b * gainB + offset
void mix(ConstSamples a, float gainA, ConstSamples b, float gainB, float offset, Samples out);
/// out = a * b * gain
void multiply(ConstSamples a, ConstSamples b, float gain, Samples out);
/// out = in, held between low and high
void limit(ConstSamples in, float low, float high, Samples out);
/// out = first + step * index
void ramp(float first, float step, Samples out);
/// out = level + step * (firstIndex + index)
void rampFrom(float level, float step, float firstIndex, Samples out);
void fill(float value, Samples out);
/// Interpolates in a table of two or more points that spans low to high, and holds its ends beyond.
void lookUp(ConstSamples in, ConstSamples table, float low, float high, Samples out);

struct Extremes {
    float lowest, highest;
};
Extremes extremes(ConstSamples in);
float sum(ConstSamples in);
float dot(ConstSamples a, ConstSamples b);
/// Sums in double precision: of in * a, in * b, in, and in * in.
struct Projections {
    double onA, onB, sum, energy;
};
Projections project(ConstSamples in, ConstSamples a, ConstSamples b);

/// Each search gives the index of the first match, or the size when there is none.
std::size_t findAbove(ConstSamples in, float threshold);
std::size_t findBelow(ConstSamples in, float threshold);
std::size_t findOtherThan(ConstSamples in, float value);
/// A NaN, or a magnitude of `bound` or more.
std::size_t findWild(ConstSamples in, float bound);
/// A sample lower than the one before it.
std::size_t findDrop(ConstSamples in);

} // namespace jungle::kernel
