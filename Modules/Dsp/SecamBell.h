#pragma once

#include "Dsp/RecursiveFilter.h"
#include "Dsp/Standards.h"

namespace jungle {

namespace secam {
/// A transmitter holds the subcarrier between these.
inline constexpr Hertz lowestFrequency = 3.9_MHz, highestFrequency = 4.756_MHz;
} // namespace secam

/// The receiver's bell, with unity gain at its centre.
inline Biquad secamBell(Hertz rate) {
    // The bilinear transform narrows a resonance this near half the rate; a lower Q restores it.
    const double omega = twoPi * std::min(secam::bellCentre / rate, 0.48);
    const double inner = secam::bellQ * std::sin(omega) / omega;
    const double outer = secam::bellOuterQ * std::sin(omega) / omega;
    return Biquad::fromAnalogue({outer, 1, outer}, {inner, 1, inner}, secam::bellCentre, rate);
}

/// The transmitter's, which the bell undoes.
inline Biquad secamAntiBell(Hertz rate) {
    const Biquad bell = secamBell(rate);
    return {1 / bell.b0, bell.a1 / bell.b0, bell.a2 / bell.b0, bell.b1 / bell.b0, bell.b2 / bell.b0};
}

} // namespace jungle
