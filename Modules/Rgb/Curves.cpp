// The stages that bend the grey scale.
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class DynamicColour final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Output out{*this, "out", Signal::rgb, "With cooler whites"};
    Toggle enabled{*this, "enabled", true, "Off passes the signal unchanged"};
    Parameter red{*this, "red", 97, {50, 150}, Unit::percent, "The gain of red in white"};
    Parameter blue{*this, "blue", 106, {50, 150}, Unit::percent, "The gain of blue in white"};
    Parameter onset{*this, "onset", 60, {0, 99}, Unit::percent, "It starts when all three colours are above this"};

    void prepare(const Setup& setup) override { whiteness_.prepare(setup.maxBlock); }

    void process(std::size_t count) override {
        for (std::size_t c = 0; c < 3; ++c)
            copy(in[c], out[c]);
        if (!enabled())
            return;
        const Samples whiteness = whiteness_(count);
        kernel::minimum(in[0], in[1], whiteness);
        kernel::minimum(whiteness, in[2], whiteness);
        kernel::transition(whiteness, float(onset() * ire), float(peakWhite.value), whiteness);
        tint(in[0], whiteness, red, out[0]);
        tint(in[2], whiteness, blue, out[2]);
    }

private:
    static void tint(ConstSamples colour, ConstSamples whiteness, const Parameter& percent, Samples tinted) {
        kernel::multiply(colour, whiteness, percent.asFloat() / 100 - 1, tinted);
        kernel::mix(colour, 1, tinted, 1, 0, tinted);
    }

    Workspace whiteness_;
};

/// Two straight segments that meet at the knee, as a pair of differential amplifiers gives.
class Gamma final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Output out{*this, "out", Signal::rgb, "With its greys lifted; black and white stay"};
    Parameter lift{*this, "lift", 0, {-30, 50}, Unit::percent, "Of white, at the knee"};
    Parameter knee{*this, "knee", 40, {5, 95}, Unit::percent, "The input that is lifted most"};

    void prepare(const Setup& setup) override { segment_.prepare(setup.maxBlock); }

    void process(std::size_t count) override {
        const auto corner = float(knee() * ire), height = float(lift() * ire);
        const Samples segment = segment_(count);
        for (std::size_t c = 0; c < 3; ++c) {
            if (height == 0) {
                copy(in[c], out[c]);
                continue;
            }
            kernel::transition(in[c], 0, corner, segment);
            kernel::mix(in[c], 1, segment, height, 0, out[c]);
            kernel::transition(in[c], corner, float(peakWhite.value), segment);
            kernel::mix(out[c], 1, segment, -height, 0, out[c]);
        }
    }

private:
    Workspace segment_;
};

const Registration<DynamicColour> dynamicColour{"dynamic-colour", Family::rgb,
                                                "Raises the colour temperature of bright whites only"};
const Registration<Gamma> gammaCorrection{"gamma", Family::rgb, "Lifts the middle of the grey scale"};

} // namespace
} // namespace jungle
