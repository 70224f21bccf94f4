// Stages that make one signal out of several.
#include "Dsp/Synthesis.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

template <Signal Carried>
class Mixer final : public Stage {
public:
    Input a{*this, "a", Carried, "First signal"};
    Input b{*this, "b", Carried, "Second signal"};
    Input c{*this, "c", Carried, "Third signal", Need::optional};
    Output out{*this, "out", Carried, "The weighted sum"};
    Parameter gainA{*this, "gain-a", 1, {-100, 100}, Unit::none, "Weight of a; negative subtracts"};
    Parameter gainB{*this, "gain-b", 1, {-100, 100}, Unit::none, "Weight of b"};
    Parameter gainC{*this, "gain-c", 1, {-100, 100}, Unit::none, "Weight of c"};

    void process(std::size_t) override {
        for (std::size_t k = 0; k < channelCount(Carried); ++k)
            if (const auto x = a.wave(k).level(), y = b.wave(k).level(), z = c.wave(k).level(); x && y && z)
                out.pen(k).hold(float(*x * gainA() + *y * gainB() + *z * gainC()));
            else
                kernel::mix(a[k], gainA.asFloat(), b[k], gainB.asFloat(), c[k], gainC.asFloat(), out[k]);
    }
};

class Multiplier final : public Stage {
public:
    Input a{*this, "a", Signal::video, "Signal"};
    Input b{*this, "b", Signal::video, "What multiplies it"};
    Output out{*this, "out", Signal::video, "a × (b + bias) × gain"};
    Parameter gain{*this, "gain", 1, {-1000, 1000}, Unit::none, "Scales the product"};
    Parameter bias{*this, "bias", 0, {-10, 10}, Unit::volts, "Added to b: 0 for a ring modulator, 1 for AM"};

    void process(std::size_t) override {
        kernel::scale(b.samples(), 1, bias.asFloat(), out.samples());
        kernel::multiply(a.samples(), out.samples(), gain.asFloat(), out.samples());
    }
};

template <Signal Carried>
class Switch final : public Stage {
public:
    enum class Position { select, a, b };

    Input a{*this, "a", Carried, "Passed while select is at or below the threshold"};
    Input b{*this, "b", Carried, "Passed while select is above it"};
    Input select{*this, "select", Signal::control, "Throws the switch, sample by sample", Need::optional};
    Output out{*this, "out", Carried, "a or b"};
    Choice<Position> setting{
        *this, "position", Position::select, {"select", "a", "b"}, "Follow the select input, or stay on one side"};
    Parameter threshold{*this, "threshold", 0.5, {-10, 10}, Unit::volts, "Level of select at which it throws"};

    double costPerSample() const override { return select.connected() ? 0.2 : 0; }

    void process(std::size_t) override {
        if (setting() != Position::select)
            return out.pass(setting() == Position::a ? a : b);
        if (const auto level = select.wave().level())
            return out.pass(*level > threshold.asFloat() ? b : a);
        for (std::size_t c = 0; c < channelCount(Carried); ++c)
            kernel::choose(select.samples(), threshold.asFloat(), b[c], a[c], out[c]);
    }
};

class Comparator final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Signal"};
    Input reference{*this, "reference", Signal::video, "What it is compared with", Need::optional};
    Output out{*this, "out", Signal::control, "High while in is above reference + threshold"};
    Parameter threshold{*this, "threshold", 0, {-10, 10}, Unit::volts, "Added to the reference"};
    Parameter high{*this, "high", 1, {-10, 10}, Unit::volts, "Output above the threshold"};
    Parameter low{*this, "low", 0, {-10, 10}, Unit::volts, "Output at or below it"};

    void process(std::size_t) override {
        kernel::mix(in.samples(), 1, reference.samples(), -1, 0, out.samples());
        kernel::slice(out.samples(), threshold.asFloat(), high.asFloat(), low.asFloat(), out.samples());
    }
};

const Registration<Mixer<Signal::video>> mixer{"mixer", Family::utility,
                                               "Adds up to three signals, each with its own gain"};
const Registration<Mixer<Signal::iq>> iqMixer{"mixer-iq", Family::utility, "Adds radio signals together"};
const Registration<Multiplier> multiplier{"multiplier", Family::utility, "Multiplies two signals"};
const Registration<Switch<Signal::video>> single{
    "switch", Family::utility, "Passes one of two signals", {"position"}};
const Registration<Switch<Signal::rgb>> triple{
    "switch-rgb", Family::utility, "Passes one of two RGB signals", {"position"}};
const Registration<Comparator> comparator{"comparator", Family::utility, "Slices a signal into two levels"};

} // namespace
} // namespace jungle
