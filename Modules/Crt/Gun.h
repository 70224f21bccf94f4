#pragma once

#include "Crt/GunKernels.h"
#include "Dsp/Arithmetic.h"
#include "Dsp/Shaping.h"
#include "Node/Stage.h"

namespace jungle {

/// One electron gun with its video amplifier. Drive and current are both 1 at nominal white.
class Gun {
public:
    Gun(Stage& owner, const std::string& colour)
        : cutOff_{owner,   colour + "-cut-off", 0,
                  {-2, 2}, Unit::volts,         "More input that the " + colour + " gun needs to light"},
          gain_{owner, colour + "-gain", 1, {0, 4}, Unit::none, "Of the " + colour + " gun's drive"},
          gamma_{owner, colour + "-gamma", 2.4, {1, 3.5}, Unit::none, "The " + colour + " gun's power law"},
          age_{owner,    colour + "-age", 0,
               {0, 100}, Unit::percent,   "Wear: moves the cut-off and weakens the cathode"},
          warmUp_{owner,   colour + "-warm-up", 0,
                  {0, 60}, Unit::seconds,       "From cold to full emission; 0 starts hot"} {}

    /// Sets the working point, for an input that goes from `black` up by `swing` to white.
    void bias(Volts black, Volts swing, Seconds sinceSwitchOn) {
        const double heat = warmUp_() > 0 ? std::min(1.0, sinceSwitchOn / warmUp_.seconds()) : 1;
        // A cathode emits nothing until it is about half way to its temperature.
        const double warm = std::max(0.0, 2 * heat - 1), wear = age_() / 100;
        const double shift = wornCutOff * wear + coldCutOff * (1 - warm);
        emission_ = float(warm * warm * (3 - 2 * warm) * (1 - wornLoss * wear));
        slope_ = float(gain_() / swing.value);
        offset_ = float(-slope_ * (black.value + cutOff_() + shift * swing.value));
    }

    void drive(ConstSamples volts, Samples out) const {
        if (volts.data() != out.data())
            return kernel::drive(volts, law(), out);
        kernel::scale(volts, slope_, offset_, out);
        kernel::limit(out, 0, hardestDrive, out);
    }

    /// The current, times `weight` and then raised to `encoding`. The two power laws make one.
    void emit(ConstSamples drive, Samples current, float weight = 1, float encoding = 1) const {
        if (const float exponent = gamma_.asFloat() * encoding; std::abs(exponent - 1) > 1e-6F) {
            kernel::power(drive, exponent, current);
            drive = current;
        }
        if (const float gain = emission_ * weight == 1 ? 1 : std::pow(emission_ * weight, encoding);
            gain != 1 || drive.data() != current.data())
            kernel::scale(drive, gain, 0, current);
    }

    kernel::PowerLaw law() const { return {slope_, offset_, hardestDrive, gamma_.asFloat(), emission_}; }
    void addCurrent(ConstSamples volts, Samples total) const { kernel::addPower(volts, law(), total); }

private:
    /// The shifts of cut-off are shares of the swing.
    static constexpr double wornCutOff = 0.25, wornLoss = 0.15, coldCutOff = 0.1;
    static constexpr float hardestDrive = 2;

    Parameter cutOff_, gain_, gamma_, age_, warmUp_;
    float slope_ = 1, offset_ = 0, emission_ = 1;
};

} // namespace jungle
