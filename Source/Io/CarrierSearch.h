#pragma once

#include "Dsp/Units.h"

#include <optional>
#include <vector>

/// Finding carriers in the opening of a capture, whose `im` is empty if it is real.
namespace jungle {

class PowerSpectrum {
public:
    PowerSpectrum(ConstIqSamples signal, Hertz rate);

    /// The strongest lines that are a megahertz or more apart, strongest first.
    std::vector<Hertz> peaks(std::size_t count) const;
    /// The geometric mean over a band, which a few strong lines do not sway. Frequencies wrap.
    double typicalPower(Hertz from, Hertz to) const;
    Hertz centroid() const;

private:
    std::vector<double> power_;
    Hertz rate_;
    bool real_;
};

/// A stretch of spectrum, brought to 0 Hz at a rate of its own.
struct Channel {
    Channel(ConstIqSamples signal, Hertz captureRate, Hertz centre, Hertz halfWidth);

    std::vector<float> envelope() const;
    /// How far from the centre its mean frequency is.
    Hertz offset() const;

    std::vector<float> re, im;
    Hertz rate;
};

/// The instantaneous frequency, in hertz.
std::vector<float> discriminate(ConstIqSamples signal, Hertz rate);

/// The one of `candidates` that holds a carrier as steady as a sound carrier is, and the strongest such.
std::optional<Hertz> findSteadyCarrier(ConstIqSamples signal, Hertz rate, std::span<const Hertz> candidates);

} // namespace jungle
