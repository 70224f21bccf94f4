#include "Node/Registry.h"

namespace jungle {
namespace {

/// While the cathodes are cold, AKB winds every black level up to its limit. Shown, that would flare as they warm.
class StartUp final : public Stage {
public:
    Input status{*this, "status", Signal::control, "From akb: high until its loop is stable"};
    Output pictureOff{*this, "picture-off", Signal::control,
                      "For rgb-output: stands for clearing the R, G and B switches"};
    Toggle enabled{*this, "enabled", true, "Off shows the picture at once, and so the flare"};
    Readout waiting{*this, "waiting", Unit::lamp, "The picture is being held back"};

    double costPerSample() const override { return 0.05; }

    void process(std::size_t count) override {
        pictureOff.scale(status, float(enabled()), 0);
        if (count == 0)
            return;
        const bool blanked = enabled() && status.wave()[count - 1] > 0.5F;
        waiting.set(blanked);
        complain(blanked ? "the picture is blanked, as AKB is not yet stable: a gun is cold or worn out, or its "
                           "reference pulse does not come back"
                         : nullptr);
    }
};

const Registration<StartUp> startUp{
    "start-up", Family::rgb, "A set's microcontroller at switch-on: no picture until AKB is stable", {"enabled"}};

} // namespace
} // namespace jungle
