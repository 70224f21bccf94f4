#include "Dsp/FilterDesign.h"

#include <liquid/liquid.h>

namespace jungle {
namespace {

std::size_t odd(double count) {
    return std::size_t(std::clamp(count, 3.0, 1e6)) | 1U;
}

void normalise(Samples taps, Hertz at, Hertz rate) {
    const double gain = std::abs(responseAt(taps, at, rate));
    if (gain > 1e-9)
        for (float& tap : taps)
            tap = float(tap / gain);
}

double fromCentre(std::size_t index, std::size_t count) {
    return double(index) - double(count - 1) / 2;
}

/// liquid-dsp's takes a log-gamma for every term, which cost a receiver much of its start-up time.
double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-10 * sum; ++k)
        sum += term *= x * x / (4.0 * k * k);
    return sum;
}

} // namespace

std::size_t tapsSpanning(Seconds length, Hertz rate) {
    return odd(length * rate);
}

std::size_t tapsFor(Hertz transition, Hertz rate, double stopBandDb) {
    return odd(estimate_req_filter_len(float(std::clamp(transition / rate, 1e-6, 0.499)), float(stopBandDb)));
}

void designLowPass(Samples taps, Hertz cutOff, Hertz rate, double stopBandDb, double shift) {
    const double step = twoPi * std::clamp(cutOff / rate, 1e-7, 0.5);
    for (std::size_t k = 0; k < taps.size(); ++k) {
        const double angle = step * (fromCentre(k, taps.size()) - std::clamp(shift, -0.5, 0.5));
        taps[k] = angle == 0 ? 1 : float(std::sin(angle) / angle);
    }
    detail::taper(taps, kaiser_beta_As(float(stopBandDb)));
    normalise(taps, Hertz{}, rate);
}

void designBandPass(Samples taps, Hertz centre, Hertz halfWidth, Hertz rate, double stopBandDb) {
    designLowPass(taps, halfWidth, rate, stopBandDb);
    for (std::size_t k = 0; k < taps.size(); ++k)
        taps[k] *= float(2 * std::cos(twoPi * (centre / rate) * fromCentre(k, taps.size())));
    normalise(taps, centre, rate);
}

std::complex<double> responseAt(ConstSamples taps, Hertz frequency, Hertz rate) {
    std::complex<double> gain;
    for (std::size_t k = 0; k < taps.size(); ++k)
        gain += double(taps[k]) * std::polar(1.0, -twoPi * (frequency / rate) * fromCentre(k, taps.size()));
    return gain;
}

void detail::addComponent(IqSamples taps, std::complex<double> gain, double cyclesPerSample) {
    const auto step = std::polar(1.0, twoPi * cyclesPerSample);
    auto term = gain * std::polar(1.0, twoPi * cyclesPerSample * fromCentre(0, taps.size()));
    for (std::size_t k = 0; k < taps.size(); ++k, term *= step) {
        taps.re[k] += float(term.real());
        if (!taps.im.empty())
            taps.im[k] += float(term.imag());
    }
}

void detail::taper(Samples taps, double beta) {
    if (beta <= 0 || taps.size() < 2)
        return;
    const double peak = besselI0(beta);
    for (std::size_t k = 0; k < taps.size(); ++k) {
        const double place = fromCentre(k, taps.size()) / fromCentre(0, taps.size());
        taps[k] *= float(besselI0(beta * std::sqrt(1 - place * place)) / peak);
    }
}

} // namespace jungle
