// The bench's signal sources. Each runs at the rate of what it feeds.
#include "Dsp/Oscillator.h"
#include "Dsp/Synthesis.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class Constant final : public Stage {
public:
    Output out{*this, "out", Signal::control, "A steady level"};
    Parameter level{*this, "level", 0, {-100, 100}, Unit::volts, "The level"};

    void process(std::size_t) override { out.pen().hold(level.asFloat()); }
};

class FunctionGenerator final : public Stage {
public:
    enum class Shape { sine, triangle, sawtooth, square };

    Output out{*this, "out", Signal::video, "The waveform"};
    Choice<Shape> shape{*this,
                        "shape",
                        Shape::sine,
                        {"sine", "triangle", "sawtooth", "square"},
                        "Each rises through zero at phase 0. Only the sine is band-limited"};
    Parameter frequency{*this, "frequency", 1000, {0, 500e6}, Unit::hertz, "Cycles a second"};
    Parameter amplitude{*this, "amplitude", 0.5, {0, 100}, Unit::volts, "Peak"};
    Parameter offset{*this, "offset", 0, {-100, 100}, Unit::volts, "Level that it swings about"};
    Parameter phase{*this, "phase", 0, {-360, 360}, Unit::degrees, "At the start of the signal"};

    void prepare(const Setup& setup) override {
        cosine_.assign(setup.maxBlock, 0.0F);
        rewind();
    }

    void update() override { oscillator_.setFrequency(frequency.hertz(), rate()); }
    void rewind() override { oscillator_.setPhase(0); }

    void process(std::size_t count) override {
        const Samples wave = out.samples();
        const IqSamples phasor{Samples{cosine_}.first(count), wave};
        Oscillator shifted = oscillator_;
        shifted.shift(phase() / 360);
        shifted.generate(phasor);
        oscillator_.skip(count);
        if (shape() != Shape::sine) {
            kernel::angle(phasor, wave);
            shapeFromTurns(wave);
        }
        kernel::scale(wave, amplitude.asFloat(), offset.asFloat(), wave);
    }

private:
    void shapeFromTurns(Samples wave) const {
        static constexpr std::array triangle{0.0F, -1.0F, 0.0F, 1.0F, 0.0F};
        if (shape() == Shape::triangle)
            kernel::lookUp(wave, triangle, -0.5F, 0.5F, wave);
        else if (shape() == Shape::sawtooth)
            kernel::scale(wave, 2, 0, wave);
        else
            kernel::slice(wave, 0, 1, -1, wave);
    }

    Oscillator oscillator_;
    std::vector<float> cosine_;
};

class Noise final : public Stage {
public:
    Output out{*this, "out", Signal::video, "White Gaussian noise"};
    Parameter level{*this, "level", 0.05, {0, 10}, Unit::volts, "Root mean square, over the whole band"};
    WholeNumber seed{*this, "seed", 1, {0, 1e6}, Unit::none, "The same seed gives the same noise"};

    void prepare(const Setup& setup) override { unused_.assign(setup.maxBlock, 0.0F); }

    void process(std::size_t count) override {
        kernel::gaussianNoise(seed(), position(), level.asFloat(), {out.samples(), Samples{unused_}.first(count)});
    }

private:
    std::vector<float> unused_;
};

const Registration<Constant> constant{"constant", Family::utility, "A DC level"};
const Registration<FunctionGenerator> oscillator{
    "oscillator", Family::utility, "A function generator", {"frequency", "amplitude"}};
const Registration<Noise> noise{"noise", Family::utility, "A source of white noise", {"level"}};

} // namespace
} // namespace jungle
