// The luma delay line, and the two circuits that work from its taps.
#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/Gate.h"
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// Samples either side that a tap between samples draws on.
constexpr std::size_t tapReach = 6;

std::size_t tapsReaching(Seconds time, Hertz rate) {
    return 2 * (std::size_t(std::ceil(time * rate)) + tapReach) + 1;
}

/// Adds a tap `delay` samples after the middle one.
void addTap(Samples taps, double delay, double weight) {
    std::array<float, 2 * tapReach + 1> between{};
    const double whole = std::round(delay);
    designLowPass(between, Hertz{0.5}, Hertz{1}, 45, delay - whole);
    const std::size_t undelayed = taps.size() / 2 - tapReach;
    const Samples place = taps.subspan(std::size_t(double(undelayed) + whole), between.size());
    kernel::mix(place, 1, between, float(weight), 0, place);
}

class YDelay final : public Stage {
public:
    static constexpr Seconds earliest = -0.5_us, latest = 1.5_us;

    Input in{*this, "in", Signal::video, "Luma"};
    Output out{*this, "out", Signal::video, "Delayed"};
    Parameter delay{
        *this, "delay", 0, {earliest.value, latest.value}, Unit::seconds, "Against chroma; 0 lines them up"};
    Parameter bandwidth{*this, "bandwidth", 100e6, {0.5e6, 100e6}, Unit::hertz, "Where the line is 3 dB down"};

    void prepare(const Setup& setup) override {
        taps_.assign(tapsReaching(0.25_us, setup.rate), 0.0F);
        lead_ = std::size_t(std::ceil(-earliest * setup.rate));
        past_.prepare(lead_ + std::size_t(std::ceil(latest * setup.rate)) + taps_.size(), setup.maxBlock);
        setLatency(lead_ + taps_.size() / 2);
    }

    void update() override {
        const double whole = std::round(delay.seconds() * rate());
        const Seconds fraction = delay.seconds() - whole / rate();
        back_ = std::size_t(double(lead_) + whole) + taps_.size() - 1;
        designResponse(Samples{taps_}, rate(), [&](Hertz f) {
            const double butterworth = 1 / std::sqrt(1 + std::pow(f / bandwidth.hertz(), 4));
            return std::polar(butterworth, -twoPi * (fraction * f));
        });
        kernel::scale(taps_, 1 / kernel::sum(taps_), 0, taps_);
        std::ranges::reverse(taps_);
    }

    void rewind() override { past_.clear(); }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 0.6; }

    void process(std::size_t) override {
        kernel::correlate(past_.push(in.samples()).subspan(past_.depth() - back_), taps_, out.samples());
    }

private:
    History past_;
    std::vector<float> taps_;
    std::size_t lead_ = 0, back_ = 0;
};

/// Subtracts the signal a little before and a little after from the signal now.
class Sharpness final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma"};
    Input control{*this, "control", Signal::control, "A voltage that adds to the gain", Need::optional};
    Output out{*this, "out", Signal::video, "Sharpened or softened"};
    Parameter gain{*this, "gain", 0, {-20, 20}, Unit::decibels, "At the peak; below 0 softens"};
    Parameter frequency{*this, "frequency", 3e6, {0.5e6, 10e6}, Unit::hertz, "Of the peak", Change::rebuild};
    Parameter preshoot{*this,    "preshoot",    50,
                       {0, 100}, Unit::percent, "The share before an edge; the rest overshoots"};
    Parameter controlCentre{*this,     "control-centre", 0,
                            {-12, 12}, Unit::volts,      "The control voltage that adds nothing"};
    Parameter controlSlope{*this, "control-slope", 6, {-40, 40}, Unit::decibels, "For each volt of control"};

    void prepare(const Setup& setup) override {
        detail_.prepare(tapsReaching(tapSpacing(), setup.rate), setup.maxBlock);
        direct_.prepare(detail_.delay(), setup.maxBlock);
        setLatency(detail_.delay());
    }

    void update() override {
        detail_.design([&](Samples taps) {
            const double spacing = tapSpacing() * rate(), before = preshoot() / 100;
            kernel::fill(0, taps);
            addTap(taps, 0, 0.5);
            addTap(taps, -spacing, -0.5 * before);
            addTap(taps, spacing, -0.5 * (1 - before));
        });
    }

    void rewind() override {
        detail_.clear();
        direct_.clear();
    }

    double costPerSample() const override { return 0.6; }

    void process(std::size_t) override {
        const ConstSamples direct = direct_.push(in.samples());
        detail_.process(in.samples(), out.samples());
        forEachRun(control.wave(), [&](Stretch run, float volts) {
            const double added = control.connected() ? controlSlope() * (volts - controlCentre()) : 0;
            const auto boost = float(fromDecibels(std::clamp(gain() + added, -40.0, 20.0)) - 1);
            kernel::mix(run.of(direct), 1, run.of(out.samples()), boost, 0, run.of(out.samples()));
        });
    }

private:
    Seconds tapSpacing() const { return 0.5 / frequency.hertz(); }

    Fir detail_;
    History direct_;
};

class VelocityModulation final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma"};
    Input mute{*this, "mute", Signal::control, "Above 0.7 V it stops the output, as under a caption",
               Need::optional};
    Output out{*this, "out", Signal::video, "The slope of luma, for the coil on the tube's neck"};
    Toggle enabled{*this, "enabled", true, "Off leaves only the level"};
    Parameter gain{*this, "gain", 0, {-20, 30}, Unit::decibels, "At 3 MHz, where it peaks"};
    Parameter limit{*this, "limit", 1, {0, 10}, Unit::volts, "The largest swing either way"};
    Parameter level{*this, "level", 0, {-12, 12}, Unit::volts, "The output at rest"};
    Parameter advance{
        *this, "advance", 200e-9, {0, 1e-6}, Unit::seconds, "Makes up for the coil's amplifier", Change::rebuild};

    void prepare(const Setup& setup) override {
        slope_.prepare(tapsReaching(advance.seconds() + quarterCycle, setup.rate), setup.maxBlock);
        mute_.prepare(slope_.delay(), setup.maxBlock);
        share_.prepare(setup.maxBlock);
        setLatency(slope_.delay());
    }

    void update() override {
        slope_.design([&](Samples taps) {
            kernel::fill(0, taps);
            addTap(taps, (-advance.seconds() - quarterCycle) * rate(), gain.gain() / 2);
            addTap(taps, (-advance.seconds() + quarterCycle) * rate(), -gain.gain() / 2);
        });
    }

    void rewind() override {
        slope_.clear();
        mute_.clear();
    }

    double costPerSample() const override { return 0.6; }

    void process(std::size_t count) override {
        const float swing = enabled() ? limit.asFloat() : 0;
        slope_.process(in.samples(), out.samples());
        kernel::limit(out.samples(), -swing, swing, out.samples());
        if (mute.connected()) {
            kernel::transition(mute_.push(mute.samples()), 0.6F, 0.8F, share_(count));
            kernel::fade(out.samples(), 0, share_(count), out.samples());
        }
        kernel::scale(out.samples(), 1, level.asFloat(), out.samples());
    }

private:
    static constexpr Seconds quarterCycle = 0.25 / 3.0_MHz;

    Fir slope_;
    History mute_;
    Workspace share_;
};

const Registration<YDelay> yDelay{
    "y-delay", Family::luma, "The luma delay line, with its loss of bandwidth", {"delay"}};
const Registration<Sharpness> sharpness{
    "sharpness", Family::luma, "Delay-line aperture correction, with preshoot and overshoot", {"gain"}};
const Registration<VelocityModulation> velocityModulation{
    "velocity-modulation", Family::luma, "Differentiates luma for scan velocity modulation", {"gain"}};

} // namespace
} // namespace jungle
