// What happens to a signal on its way to the set. All but the last work on RF.
#include "Dsp/Oscillator.h"
#include "Dsp/Synthesis.h"
#include "Dsp/VariableDelay.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class Impairment : public Stage {
public:
    Input in{*this, "in", Signal::iq, "RF"};
    Output out{*this, "out", Signal::iq, "RF, impaired"};

protected:
    /// A unit phasor in `out`, whose phase depends only on the position in the signal.
    void oscillate(Hertz frequency) {
        Oscillator oscillator;
        oscillator.setFrequency(frequency, rate());
        oscillator.skip(std::size_t(position()));
        oscillator.generate(out.iq());
    }

    void addToInput(float gain) {
        for (std::size_t c = 0; c < 2; ++c)
            kernel::mix(in[c], 1, out[c], gain, 0, out[c]);
    }
};

class Snow final : public Impairment {
public:
    Parameter level{*this, "level", -30, {-120, 20}, Unit::decibels, "Noise in 5 MHz, against a carrier of 0.7"};

    void process(std::size_t) override {
        kernel::gaussianNoise(1, position(), float(0.7 * level.gain() * std::sqrt(rate() / 5.0_MHz / 2)), out.iq());
        addToInput(1);
    }
};

class Mistuning final : public Impairment {
public:
    Parameter offset{*this, "offset", 100e3, {-10e6, 10e6}, Unit::hertz, "Moves the whole channel"};

    void process(std::size_t) override {
        oscillate(offset.hertz());
        kernel::multiply(in.iq(), out.iq(), out.iq());
    }
};

class CoChannel final : public Impairment {
public:
    Parameter level{*this, "level", -30, {-120, 0}, Unit::decibels, "Against a carrier of 0.7"};
    Parameter frequency{*this, "frequency", 10.4e3, {-1e9, 1e9}, Unit::hertz, "Of the other station's carrier"};

    void process(std::size_t) override {
        oscillate(frequency.hertz());
        addToInput(0.7F * level.gain());
    }
};

class Hum final : public Impairment {
public:
    Parameter depth{*this, "depth", 10, {0, 100}, Unit::percent, "Modulation of the carrier"};
    Parameter frequency{*this, "frequency", 50.5, {1, 1000}, Unit::hertz, "Of the mains"};

    void process(std::size_t) override {
        oscillate(frequency.hertz());
        kernel::scale(out[1], depth.asFloat() / 100, 1, out[1]);
        kernel::multiply(in[0], out[1], 1, out[0]);
        kernel::multiply(in[1], out[1], 1, out[1]);
    }
};

class Ghost final : public Impairment {
public:
    Parameter level{*this, "level", -14, {-120, 0}, Unit::decibels, "Of the echo"};
    Parameter delay{*this, "delay", 1.5e-6, {0, 40e-6}, Unit::seconds, "Of the echo"};
    Parameter phase{*this, "phase", 0, {-180, 180}, Unit::degrees, "Of its carrier; 180 gives a negative ghost"};

    void prepare(const Setup& setup) override {
        for (VariableDelay& line : lines_)
            line.prepare(40.0_us * setup.rate, setup.maxBlock);
        echo_.resize(setup.maxBlock);
        setLatency(VariableDelay::latency);
    }

    void process(std::size_t count) override {
        for (std::size_t c = 0; c < 2; ++c) {
            lines_[c].push(in[c]);
            lines_[c].tap(0, 1, out[c]);
        }
        const Samples echo(echo_.data(), count);
        for (std::size_t c = 0; c < 2; ++c) {
            lines_[c].tap(delay.seconds() * rate(), level.gain(), echo);
            kernel::mix(out[c], 1, echo, float(std::cos(radians(phase()))), 0, out[c]);
            kernel::mix(out[1 - c], 1, echo, float(std::sin(radians(c == 0 ? phase() : -phase()))), 0, out[1 - c]);
        }
    }

private:
    std::array<VariableDelay, 2> lines_;
    std::vector<float> echo_;
};

class TimeBaseError final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video"};
    Output out{*this, "out", Signal::video, "The same, early and late by turns"};
    Parameter amount{*this, "amount", 1e-6, {0, 20e-6}, Unit::seconds, "Peak error"};
    Parameter frequency{*this, "frequency", 30, {0.1, 500}, Unit::hertz, "Of the drum or the disc"};

    void prepare(const Setup& setup) override {
        middle_ = std::ceil(20.0_us * setup.rate);
        line_.prepare(2 * middle_, setup.maxBlock);
        setLatency(VariableDelay::latency + std::size_t(middle_));
    }

    void process(std::size_t count) override {
        constexpr std::int64_t cell = 64;
        line_.push(in.samples());
        for (std::size_t done = 0; done < count;) {
            const std::int64_t now = position() + std::int64_t(done);
            const Stretch piece{done, std::min(count, done + std::size_t(cell - now % cell))};
            const double error = amount.seconds() * rate() *
                                 std::sin(twoPi * (frequency.hertz() / rate()) * double(now - now % cell));
            line_.tap(middle_ + error, 1, piece.of(out.samples()), done);
            done = piece.end;
        }
    }

private:
    VariableDelay line_;
    double middle_ = 0;
};

const Registration<Snow> snow{"snow", Family::channel, "The noise of a weak signal"};
const Registration<Mistuning> mistuning{"mistuning", Family::channel, "Shifts a channel off its frequency"};
const Registration<CoChannel> coChannel{"co-channel", Family::channel,
                                        "A distant station's carrier, which draws Venetian blinds"};
const Registration<Hum> hum{"hum", Family::channel, "Mains hum on the carrier"};
const Registration<Ghost> ghost{"ghost", Family::channel, "An echo off a hill or a building"};
const Registration<TimeBaseError> timeBase{"time-base-error", Family::channel, "The wow of a tape or a disc"};

} // namespace
} // namespace jungle
