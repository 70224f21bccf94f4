#include "Node/Registry.h"

namespace jungle {
namespace {

class Gain final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Any single signal"};
    Output out{*this, "out", Signal::video, "in × gain + offset"};
    Parameter gain{*this, "gain", 1, {-1e6, 1e6}, Unit::none, "Negative inverts"};
    Parameter offset{*this, "offset", 0, {-100, 100}, Unit::volts, "Added after the gain"};

    double costPerSample() const override { return 0.1; }

    void process(std::size_t) override { out.scale(in, gain.asFloat(), offset.asFloat()); }
};

const Registration<Gain> registration{"gain", Family::utility, "Scales a signal and shifts its level"};

} // namespace
} // namespace jungle
