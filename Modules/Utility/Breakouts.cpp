// Stages that take a cable of several channels apart, and put one together.
#include "Node/Registry.h"

namespace jungle {
namespace {

class RgbSplit final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "Three channels"};
    Output red{*this, "r", Signal::video, "Red"};
    Output green{*this, "g", Signal::video, "Green"};
    Output blue{*this, "b", Signal::video, "Blue"};

    bool passesEveryChannel() const override { return true; }

    void process(std::size_t) override {
        red.pass(in, 0);
        green.pass(in, 1);
        blue.pass(in, 2);
    }
};

class RgbJoin final : public Stage {
public:
    Input red{*this, "r", Signal::video, "Red"};
    Input green{*this, "g", Signal::video, "Green"};
    Input blue{*this, "b", Signal::video, "Blue"};
    Output out{*this, "out", Signal::rgb, "Three channels"};

    bool passesEveryChannel() const override { return true; }

    void process(std::size_t) override {
        out.pass(red, 0, 0);
        out.pass(green, 0, 1);
        out.pass(blue, 0, 2);
    }
};

class IqSplit final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "Complex signal"};
    Output inPhase{*this, "i", Signal::video, "Its real part"};
    Output quadrature{*this, "q", Signal::video, "Its imaginary part"};

    bool passesEveryChannel() const override { return true; }

    void process(std::size_t) override {
        inPhase.pass(in, 0);
        quadrature.pass(in, 1);
    }
};

class IqJoin final : public Stage {
public:
    Input inPhase{*this, "i", Signal::video, "Real part"};
    Input quadrature{*this, "q", Signal::video, "Imaginary part; leave it open for a real IF", Need::optional};
    Output out{*this, "out", Signal::iq, "Complex signal"};

    bool passesEveryChannel() const override { return true; }

    void process(std::size_t) override {
        out.pass(inPhase, 0, 0);
        out.pass(quadrature, 0, 1);
    }
};

const Registration<RgbSplit> rgbSplit{"rgb-split", Family::utility, "Takes an RGB cable apart"};
const Registration<RgbJoin> rgbJoin{"rgb-join", Family::utility, "Makes an RGB cable of three signals"};
const Registration<IqSplit> iqSplit{"iq-split", Family::utility, "Takes an IQ cable apart"};
const Registration<IqJoin> iqJoin{"iq-join", Family::utility, "Makes an IQ cable of two signals"};

} // namespace
} // namespace jungle
