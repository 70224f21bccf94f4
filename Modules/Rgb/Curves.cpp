// The stages that bend the grey scale.
#include "Dsp/Picture.h"
#include "Node/Registry.h"
#include "Rgb/RgbKernels.h"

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

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        if (!enabled())
            return out.pass(in);
        out.pass(in, 1, 1);
        rgb::tintWhites(
            {in[0], in[1], in[2]},
            {float(onset() * ire), float(peakWhite.value), red.asFloat() / 100 - 1, blue.asFloat() / 100 - 1},
            out[0], out[2]);
    }
};

/// Two straight segments that meet at the knee, as a pair of differential amplifiers gives.
class Gamma final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Output out{*this, "out", Signal::rgb, "With its greys lifted; black and white stay"};
    Parameter lift{*this, "lift", 0, {-30, 50}, Unit::percent, "Of white, at the knee"};
    Parameter knee{*this, "knee", 40, {5, 95}, Unit::percent, "The input that is lifted most"};

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        if (lift() == 0)
            return out.pass(in);
        for (std::size_t c = 0; c < 3; ++c)
            rgb::bend(in[c], {float(knee() * ire), float(peakWhite.value), float(lift() * ire)}, out[c]);
    }
};

const Registration<DynamicColour> dynamicColour{"dynamic-colour", Family::rgb,
                                                "Raises the colour temperature of bright whites only"};
const Registration<Gamma> gammaCorrection{"gamma", Family::rgb, "Lifts the middle of the grey scale"};

} // namespace
} // namespace jungle
