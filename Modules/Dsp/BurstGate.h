#pragma once

#include "Dsp/Gate.h"

#include <complex>
#include <optional>

namespace jungle {

/// Several times faster than `std::abs`, which guards against an overflow that no signal comes near.
inline double sizeOf(std::complex<double> z) {
    return std::sqrt(std::norm(z));
}

/// A least-squares fit of a tone of known frequency, and a level, to a few cycles of signal.
class ToneFit {
public:
    struct Result {
        /// The tone is the real part of phasor * exp(j * omega * t), with t from the middle sample.
        std::complex<double> phasor;
        double variance; ///< Of each part of the phasor, from what the fit leaves over.
    };

    void prepare(std::size_t length);
    /// Costs nothing if the frequency is unchanged.
    void tune(double cyclesPerSample);
    Result operator()(ConstSamples samples) const;

    std::size_t length() const { return even_.size(); }
    double middle() const { return double(length() - 1) / 2; }

private:
    /// About the middle, the cosine (less its mean), the sine and a level are orthogonal.
    std::vector<float> even_, odd_;
    double cycles_ = -1;
    /// One over the energy of each, over the length, and over what the fit leaves free.
    double perEven_ = 1, perOdd_ = 1, perSample_ = 1, perFreedom_ = 1;
};

struct Burst : ToneFit::Result {
    double time; ///< Of the middle of the gate, in samples from the start of the signal.

    /// Without the part that noise adds to it.
    double amplitude() const { return std::sqrt(std::max(0.0, std::norm(phasor) - variance)); }
};

/// Measures the colour burst on each ordinary line.
class BurstGate {
public:
    /// Inside the burst of every system, clear of its edges.
    static constexpr Seconds opens = 5.95_us, closes = 7.55_us;

    void prepare(Hertz rate);
    /// Feeds one span of `block`. Gives the burst when the gate has just closed.
    std::optional<Burst> measure(const LineSpan& span, ConstSamples block, Hertz subcarrier);
    /// The same, as U + jV against the axes of a subcarrier reference.
    std::optional<std::complex<double>> demodulate(const LineSpan& span, ConstSamples block,
                                                   ConstIqSamples reference, Hertz subcarrier);

private:
    Gate gate_;
    ToneFit fit_;
};

/// The peak amplitude that the standard gives the burst: 3/7 of white from peak to peak in PAL, and
/// 40 IRE in NTSC.
constexpr Volts burstAmplitude(const TvSystem& system) {
    return system.coding == ColourCoding::pal ? system.levels.white * (3.0 / 14) : system.levels.syncDepth / 2;
}

constexpr bool hasBurst(const TvSystem& system) {
    return system.coding == ColourCoding::pal || system.coding == ColourCoding::ntsc;
}

/// The system that a `system` cable holds at one sample.
inline const TvSystem& systemAt(const WaveView& cable, std::size_t index) {
    return describe(systemFrom(cable[index]));
}

} // namespace jungle
