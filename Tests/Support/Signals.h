#pragma once

#include "Dsp/Timing.h"
#include "Engine/Bench.h"

#include <complex>
#include <random>

/// Signals to feed a node, and plain measurements of what comes out.
namespace jungle::test {

using Trace = Bench::Trace;

/// `level(Seconds)` at each sample.
template <class Level>
Trace sampled(Seconds length, Hertz rate, Level level) {
    Trace trace(std::size_t(std::llround(length * rate)));
    for (std::size_t i = 0; i < trace.size(); ++i)
        trace[i] = float(level(double(i) / rate));
    return trace;
}

Trace cosine(Hertz frequency, double amplitude, Seconds length, Hertz rate, double phaseDegrees = 0);
Trace noise(std::size_t count, double rms, unsigned seed);
/// The two channels of a locked timing cable that starts at the top of a first field.
std::vector<Trace> idealTiming(const ScanStandard& scan, Seconds length, Hertz rate);

/// The amplitude and phase of the cosine at `frequency` in `trace` from sample `first` on.
std::complex<double> toneIn(ConstSamples trace, Hertz frequency, Hertz rate, std::size_t first = 0);
double mean(ConstSamples trace);
/// About the mean.
double deviation(ConstSamples trace);
/// Infinite if the lengths differ or either holds a NaN.
double largestDifference(ConstSamples a, ConstSamples b);
ConstSamples between(const Trace& trace, Seconds from, Seconds to, Hertz rate);

/// The mean R, G and B, from 0 to 1, of a rectangle given in fractions of the picture.
std::array<double, 3> colourIn(const Frame& frame, double left, double right, double top, double bottom);

} // namespace jungle::test
