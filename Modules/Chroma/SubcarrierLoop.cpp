#include "Chroma/SubcarrierLoop.h"

#include "Dsp/Phasors.h"

namespace jungle {
namespace {

/// The fit takes its noise to be white, but after the band-pass it lies in about this much spectrum.
constexpr Hertz noiseBand = 1.6_MHz;

} // namespace

void SubcarrierLoop::select(const TvSystem& system, Hertz rate) {
    const bool swinging = system.coding == ColourCoding::pal;
    if (system.subcarrier / rate == crystal_ && swinging == swinging_)
        return;
    *this = {};
    rate_ = rate;
    crystal_ = system.subcarrier / rate;
    swinging_ = swinging;
}

void SubcarrierLoop::rewind() {
    earlier_ = {};
    // Field blanking has no bursts, and the loop takes a while to lock.
    constexpr double mostOfIt = 0.6;
    if (averaging_ && averager_.lines() > mostOfIt * time_ * (scan625.lineRate / rate_)) {
        phase_ = phaseAt(0);
    } else {
        averager_ = {};
        averaging_ = false;
        sinceJump_ = 0;
    }
    time_ = 0;
}

void SubcarrierLoop::measureFrequency(const Sighting& now, const ScanLine& line, const Settings& settings) {
    // PAL's burst swings from line to line, so it is compared with the one before last.
    const Sighting& then = earlier_[swinging_ ? 1 : 0];
    const double apart = (swinging_ ? 2 : 1) * line.period;
    const auto turn = now.phasor * std::conj(then.phasor);
    if (std::abs(now.time - then.time - apart) > 0.02 * apart || !turns_.admits(turn, turn_, 1))
        return;
    // It is averaged for as long as the phase loop's own gain says that it has been steady.
    const double steady = std::max(2 / (gain_ * gain_), bursts_ / 4); // one jump of phase is no change of frequency
    bursts_ = std::min({bursts_ + 1, steady, settings.adaptive ? steady : 400.0});
    turn_ += (turn - turn_) / bursts_;

    // Bursts fix the frequency only to a multiple of their own rate. The truth is near the crystal (a
    // console, a VCR) or near the crystal scaled as the line rate is (a disc, a misstated sample rate).
    const double measured = std::arg(turn_) / twoPi / apart;
    const auto nearestTo = [&](double guess) { return guess + std::remainder(measured - guess, 1 / apart); };
    const double scaled = crystal_ * (rate_ / line.scan().lineRate / line.period - 1);
    const double present = nearestTo(offset_);
    const auto doubt = [&](double offset) { return std::min(std::abs(offset), std::abs(offset - scaled)); };
    double best = present;
    for (const double candidate : {nearestTo(0), nearestTo(scaled)})
        if (doubt(candidate) + 0.15 / apart < doubt(best))
            best = candidate;
    withinReach_ = std::abs(best) <= settings.pullIn / rate_;
    // While the phase is being averaged, that knows the frequency better.
    if (averaging_ && withinReach_ && best == present)
        trim_ -= best - offset_;
    offset_ = withinReach_ ? best : 0;
}

void SubcarrierLoop::add(const Burst& burst, const ScanLine& line, const Settings& settings) {
    const double size = sizeOf(burst.phasor);
    amplitude_ += (std::min(size, 4 * amplitude_ + 1e-3) - amplitude_) / 16;
    if (size < 0.25 * amplitude_ || size < 1e-12) {
        agreement_ -= agreement_ / 32;
        return;
    }
    phase_ = phaseAt(burst.time);
    phase_ -= std::floor(phase_);
    time_ = burst.time;

    const Sighting now{burst.phasor / size * phasorAt(-crystal_ * burst.time), burst.time};
    measureFrequency(now, line, settings);
    auto mean = now.phasor;
    const bool paired = now.time - earlier_[0].time < 1.5 * line.period;
    if (swinging_)
        mean += earlier_[0].phasor * phasorAt(offset_ * (now.time - earlier_[0].time));
    earlier_ = {now, earlier_[0]};
    if (swinging_ && !paired)
        return;

    // The burst lies on the negative B-Y axis. One that noise has nearly cancelled may point anywhere.
    const double error =
        std::arg(-mean * phasorAt(crystal_ * burst.time - phase_)) * std::min(1.0, 1.1 * size / amplitude_);
    const double noise = std::min(1.0, burst.variance / (size * size) * (rate_ / 2 / noiseBand));

    const double best = loop_.next(error, swinging_ ? noise / 2 : noise, settings.gain);
    gain_ = settings.adaptive ? best : settings.gain;
    // A jump is taken from one burst, noise and all, so the phase is then averaged afresh.
    if (gain_ == 1)
        sinceJump_ = 0;
    const double pullingIn = 4 / (++sinceJump_ + 3);
    const auto fit = settings.averaging && withinReach_ ? averager_.next(error, best, swinging_) : std::nullopt;
    averaging_ = fit.has_value();
    if (fit) {
        phase_ += fit->phase * error / twoPi;
        trim_ += fit->frequency * error / twoPi / line.period;
    } else if (withinReach_) {
        phase_ += std::max(gain_, pullingIn) * error / twoPi;
        // A slow loop would lag by what noise has left in the measured frequency, so that is integrated away.
        if (settings.adaptive)
            trim_ += (std::max(gain_, pullingIn) < 0.1 ? gain_ * gain_ / 4 * error / twoPi / line.period : 0) -
                     trim_ * gain_ / 32;
    }
    agreement_ += (std::cos(error) - agreement_) / 32;
}

} // namespace jungle
