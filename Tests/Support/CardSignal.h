#pragma once

#include "Dsp/Arithmetic.h"
#include "Support/Programs.h"
#include "Support/Signals.h"

namespace jungle::test {

/// What a sound card records, made without any of the nodes.
struct CardSignal {
    Hertz rate;
    Trace left, right; ///< `right` is empty for a mono file.

    /// A carrier at `frequency(time)` hertz.
    static CardSignal swinging(Hertz rate, const std::function<double(Seconds)>& frequency,
                               Seconds length = 1500.0_ms);
    static CardSignal fm(Hertz rate, Hertz offset, Hertz deviation, Hertz tone = 1.0_kHz,
                         Seconds length = 1500.0_ms);

    CardSignal& unbalance(double decibels, double degrees, std::complex<double> dc);
    CardSignal& delayRight(int samples);
    CardSignal& resample(Hertz to);

    /// Writes a 16-bit WAV file, and returns its name.
    std::string save(const Scratch& scratch) const;
};

/// In decibels, unweighted, over the middle of the sound.
double sinad(const Trace& sound, Hertz tone, Hertz rate = 48.0_kHz);

} // namespace jungle::test
