#pragma once

#include "Chroma/PhaseAverager.h"
#include "Chroma/StripeGuard.h"
#include "Dsp/BurstGate.h"
#include "Dsp/Tracking.h"

namespace jungle {

/// Recovers the subcarrier from the bursts. The turn of the burst from line to line gives its frequency,
/// so the phase loop has nothing to pull in.
class SubcarrierLoop {
public:
    struct Settings {
        Hertz pullIn;
        double gain = 0.1;
        bool adaptive = true;
        bool averaging = false; ///< Go below `gain` while the phase holds still.
    };

    /// Starts afresh if the subcarrier or the coding has changed.
    void select(const TvSystem& system, Hertz rate);
    void add(const Burst& burst, const ScanLine& line, const Settings& settings);
    /// The signal starts again: the frequency still holds, and the phase if it has held still throughout.
    void rewind();

    /// The phase of the B-Y axis at a sample, in turns.
    double phaseAt(double time) const { return phase_ + frequency() * (time - time_); }
    /// In cycles a sample.
    double frequency() const { return crystal_ + offset_ + trim_; }
    double offset() const { return offset_; }
    bool locked() const { return agreement_ > 0.6; }

private:
    struct Sighting {
        std::complex<double> phasor; ///< Against the crystal, of unit length.
        double time = -1e18;
    };

    void measureFrequency(const Sighting& now, const ScanLine& line, const Settings& settings);

    Hertz rate_;
    bool swinging_ = false, withinReach_ = true;
    double crystal_ = 0, offset_ = 0, trim_ = 0, phase_ = 0, time_ = 0;
    std::array<Sighting, 2> earlier_;
    std::complex<double> turn_;
    StripeFilter turns_;
    LoopGain loop_;
    PhaseAverager averager_;
    bool averaging_ = false;
    double amplitude_ = 0, gain_ = 1, agreement_ = 0, bursts_ = 0, sinceJump_ = 0;
};

} // namespace jungle
