#pragma once

#include "Dsp/Units.h"

#include <algorithm>
#include <complex>

/// FIR designs, centred on the middle tap. None allocates, so a node may redesign while it runs.
namespace jungle {

/// The odd number of taps that covers `length` at `rate`; three at the least.
std::size_t tapsSpanning(Seconds length, Hertz rate);
/// The odd number of taps that a Kaiser design needs for this transition band and stop band.
std::size_t tapsFor(Hertz transition, Hertz rate, double stopBandDb);

/// Unity at DC and 6 dB down at `cutOff`. `shift` delays it by that fraction of a sample (-0.5 to 0.5).
void designLowPass(Samples taps, Hertz cutOff, Hertz rate, double stopBandDb = 60, double shift = 0);
/// Unity at `centre` and 6 dB down at `halfWidth` either side.
void designBandPass(Samples taps, Hertz centre, Hertz halfWidth, Hertz rate, double stopBandDb = 50);
/// The gain and phase of `taps` at one frequency, with the delay of the centre tap taken out.
std::complex<double> responseAt(ConstSamples taps, Hertz frequency, Hertz rate);

namespace detail {
void addComponent(IqSamples taps, std::complex<double> gain, double cyclesPerSample);
void taper(Samples taps, double beta);
} // namespace detail

/// Complex taps that follow `response(Hertz)`, a real or complex gain from minus to plus half the rate.
/// `beta` is that of the Kaiser window: higher is smoother and less sharp.
template <class Response>
void designResponse(IqSamples taps, Hertz rate, Response response, double beta = 4) {
    std::ranges::fill(taps.re, 0.0F);
    std::ranges::fill(taps.im, 0.0F);
    const std::size_t points = std::max<std::size_t>(512, 4 * taps.size());
    for (std::size_t k = 0; k < points; ++k) {
        const double cycles = (double(k) + 0.5) / double(points) - 0.5;
        detail::addComponent(taps, std::complex<double>(response(rate * cycles)) / double(points), cycles);
    }
    detail::taper(taps.re, beta);
    detail::taper(taps.im, beta);
}

/// Real taps that follow `response(Hertz)` from zero to half the rate.
template <class Response>
void designResponse(Samples taps, Hertz rate, Response response, double beta = 4) {
    const auto mirrored = [&](Hertz f) {
        const std::complex<double> gain = response(Hertz{std::abs(f.value)});
        return f.value < 0 ? std::conj(gain) : gain;
    };
    designResponse(IqSamples{taps, {}}, rate, mirrored, beta);
}

} // namespace jungle
