#pragma once

#include "Dsp/Units.h"

#include <complex>
#include <vector>

/// Figures from signals held in memory. These allocate: they are for probes and instruments.
namespace jungle::estimate {

/// Each gives 0 for no values.
double mean(std::span<const double> values);
double mean(ConstSamples samples);
double quantile(std::vector<double> values, double fraction);
inline double median(std::vector<double> values) {
    return quantile(std::move(values), 0.5);
}

/// The least-squares line through the points, and their rms distance from it.
struct Trend {
    double intercept = 0, slope = 0, scatter = 0;
};
Trend trend(std::span<const double> x, std::span<const double> y);

/// The phasor of the cosine at `cyclesPerSample` that, with a constant, best fits `samples`. Its phase is
/// that at sample 0 of a signal in which they start at `first`.
std::complex<double> tone(ConstSamples samples, double cyclesPerSample, std::size_t first = 0);

/// The signal through symmetrical taps, with no delay. Its ends are held.
std::vector<float> filtered(ConstSamples signal, ConstSamples taps);
/// Through a filter that is 6 dB down at `cutOff`, and falls by `stopBandDb` across `transition`.
std::vector<float> lowPassed(ConstSamples signal, Hertz rate, Hertz cutOff, Hertz transition, double stopBandDb);
/// The mean of the odd number of samples nearest to `width` around each.
std::vector<float> smoothed(ConstSamples signal, double width);
/// Between samples, by a straight line. The ends are held.
double valueAt(ConstSamples signal, double position);

} // namespace jungle::estimate
