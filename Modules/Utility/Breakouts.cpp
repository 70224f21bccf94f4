// Stages that take a cable of several channels apart, and put one together.
#include "Node/Registry.h"

namespace jungle {
namespace {

void carry(ConstSamples from, Samples to) {
    copy(from, to);
}

class RgbSplit final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "Three channels"};
    Output red{*this, "r", Signal::video, "Red"};
    Output green{*this, "g", Signal::video, "Green"};
    Output blue{*this, "b", Signal::video, "Blue"};

    void process(std::size_t) override {
        carry(in[0], red.samples());
        carry(in[1], green.samples());
        carry(in[2], blue.samples());
    }
};

class RgbJoin final : public Stage {
public:
    Input red{*this, "r", Signal::video, "Red"};
    Input green{*this, "g", Signal::video, "Green"};
    Input blue{*this, "b", Signal::video, "Blue"};
    Output out{*this, "out", Signal::rgb, "Three channels"};

    void process(std::size_t) override {
        carry(red.samples(), out[0]);
        carry(green.samples(), out[1]);
        carry(blue.samples(), out[2]);
    }
};

class IqSplit final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "Complex signal"};
    Output inPhase{*this, "i", Signal::video, "Its real part"};
    Output quadrature{*this, "q", Signal::video, "Its imaginary part"};

    void process(std::size_t) override {
        carry(in[0], inPhase.samples());
        carry(in[1], quadrature.samples());
    }
};

class IqJoin final : public Stage {
public:
    Input inPhase{*this, "i", Signal::video, "Real part"};
    Input quadrature{*this, "q", Signal::video, "Imaginary part; leave it open for a real IF", Need::optional};
    Output out{*this, "out", Signal::iq, "Complex signal"};

    void process(std::size_t) override {
        carry(inPhase.samples(), out[0]);
        carry(quadrature.samples(), out[1]);
    }
};

const Registration<RgbSplit> rgbSplit{"rgb-split", Family::utility, "Takes an RGB cable apart"};
const Registration<RgbJoin> rgbJoin{"rgb-join", Family::utility, "Makes an RGB cable of three signals"};
const Registration<IqSplit> iqSplit{"iq-split", Family::utility, "Takes an IQ cable apart"};
const Registration<IqJoin> iqJoin{"iq-join", Family::utility, "Makes an IQ cable of two signals"};

} // namespace
} // namespace jungle
