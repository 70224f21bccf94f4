#pragma once

#include "Measure/Measurements.h"

namespace jungle {

/// A carrier's mean distance from 0 Hz, which an odd part of a cycle of its modulation does not move.
Hertz centreOf(ConstIqSamples carrier, Hertz rate);

/// The readings of a sound carrier that has been brought near to 0 Hz.
class SoundMeter {
public:
    /// How the sound is sent. Without a `fullDeviation` it is AM.
    struct Modulation {
        std::optional<Hertz> fullDeviation;
        Seconds deEmphasis;
    };

    SoundMeter(Measurements& result, Hertz rate, Modulation modulation)
        : result_(result), rate_(rate), modulation_(modulation) {}

    /// Peak deviation or modulation depth; THD and SINAD if the sound is a tone.
    void measureProgramme(ConstIqSamples carrier) const;
    /// What repeats at the field rate. Call it after `measureProgramme`, so that it can pass over the tone.
    void measureBuzz(ConstIqSamples carrier, Hertz fieldRate) const;

private:
    /// With full modulation at 1.
    std::vector<float> detect(ConstIqSamples carrier) const;
    double apertureLoss(Hertz frequency) const;
    /// The power gain from the detector to the listener.
    double weight(Hertz frequency) const;

    Measurements& result_;
    Hertz rate_;
    Modulation modulation_;
};

} // namespace jungle
