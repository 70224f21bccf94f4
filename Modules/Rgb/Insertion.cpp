// Putting other pictures over the decoded one.
#include "Dsp/Gate.h"
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// A comparator changes over between this far below its threshold and as far above.
constexpr float softness = 0.1F;

/// 1 where a switching input is above its threshold.
void compare(ConstSamples in, float threshold, Samples out) {
    kernel::transition(in, threshold - softness, threshold + softness, out);
}

bool staysLow(const Input& in, float threshold) {
    return in.wave().findAbove(threshold - softness) == in.wave().size();
}

/// Three coupling capacitors, each charged on the back porch. What one line measures holds for the next.
class PorchClamp {
public:
    void prepare(Hertz rate) {
        for (Gate& porch : porches_)
            porch.prepare(porchEnd - porchStart, rate);
        measured_ = applied_ = {};
    }

    void follow(const LineSpan& span, const Input& pins) {
        if (span.startsLine)
            applied_ = measured_;
        for (std::size_t c = 0; c < 3; ++c)
            if (porches_[c].collect(span, pins[c], porchStart, porchEnd))
                measured_[c] = porches_[c].mean();
    }

    float pedestal(std::size_t colour) const { return applied_[colour]; }

private:
    static constexpr Seconds porchStart = 5.6_us, porchEnd = 7.8_us;

    std::array<Gate, 3> porches_;
    std::array<float, 3> measured_{}, applied_{};
};

class RgbSwitch final : public Stage {
public:
    enum class Fill { none, black, blue, white };

    Input in{*this, "in", Signal::rgb, "The decoded picture"};
    Input external{*this, "external", Signal::rgb, "Another picture; unplugged, it is black", Need::optional};
    Input ys{*this, "ys", Signal::control, "Fast blanking: high chooses the external picture", Need::optional};
    Input ym{*this, "ym", Signal::control, "Half tone: high dims the decoded picture", Need::optional};
    Input timing{*this, "timing", Signal::timing, "Clamps the external picture on the back porch", Need::optional};
    Output out{*this, "out", Signal::rgb, "The two together"};
    Toggle ysEnabled{*this, "ys-enabled", true, "Off ignores YS"};
    Parameter ysThreshold{*this, "ys-threshold", 0.7, {0.1, 12}, Unit::volts, "Where YS switches"};
    Parameter ymThreshold{*this, "ym-threshold", 0.7, {0.1, 12}, Unit::volts, "Where YM switches"};
    Parameter ymGain{*this, "ym-gain", -6, {-60, 0}, Unit::decibels, "Of the decoded picture under YM"};
    Parameter externalGain{*this, "external-gain", 0, {-20, 20}, Unit::decibels, "Of the external picture"};
    Parameter externalBlack{*this,   "external-black", 0,
                            {-1, 1}, Unit::volts,      "Its black, against the decoded one's"};
    Choice<Fill> fill{
        *this, "fill", Fill::none, {"none", "black", "blue", "white"}, "Replaces the decoded picture"};
    Parameter fillLevel{*this, "fill-level", 60, {0, 100}, Unit::percent, "Of a blue or white fill"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        clamp_.prepare(setup.rate);
        share_.prepare(setup.maxBlock);
        clamped_.prepare(setup.maxBlock);
    }

    double costPerSample() const override { return ys.connected() || ym.connected() ? 0.6 : 0; }

    void process(std::size_t count) override {
        if (fill() == Fill::none)
            out.pass(in);
        for (std::size_t c = 0; c < 3 && fill() != Fill::none; ++c)
            out.pen(c).hold(fill() == Fill::white || (fill() == Fill::blue && c == 2) ? float(fillLevel() * ire)
                                                                                      : 0);
        if (!staysLow(ym, ymThreshold.asFloat()))
            dim(share_(count));
        if (ys.connected())
            insert(share_(count));
    }

private:
    void dim(Samples gain) {
        compare(ym.samples(), ymThreshold.asFloat(), gain);
        kernel::scale(gain, ymGain.gain() - 1, 1, gain);
        for (std::size_t c = 0; c < 3; ++c)
            kernel::multiply(out[c], gain, 1, out[c]);
    }

    void insert(Samples share) {
        const bool inserts = ysEnabled() && !staysLow(ys, ysThreshold.asFloat());
        if (inserts)
            compare(ys.samples(), ysThreshold.asFloat(), share);
        const float gain = externalGain.gain();
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (timing.connected())
                clamp_.follow(span, external);
            for (std::size_t c = 0; c < 3 && inserts; ++c) {
                const Samples clamped = clamped_(span.size());
                kernel::scale(span.of(external[c]), gain, externalBlack.asFloat() - gain * clamp_.pedestal(c),
                              clamped);
                kernel::blend(span.of(out[c]), clamped, span.of(share), span.of(out[c]));
            }
        });
    }

    LineTracker lines_;
    PorchClamp clamp_;
    Workspace share_, clamped_;
};

class Osd final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Input characters{*this, "characters", Signal::rgb, "Logic levels from a character generator", Need::optional};
    Output out{*this, "out", Signal::rgb, "With the characters on it"};
    Parameter level{*this, "level", 90, {0, 150}, Unit::percent, "Of white, for a full input"};
    Parameter halfThreshold{*this,     "half-threshold", 1.5,
                            {0.1, 12}, Unit::volts,      "An input above this gives half the level"};
    Parameter fullThreshold{*this,     "full-threshold", 3.5,
                            {0.1, 12}, Unit::volts,      "An input above this gives all of it"};
    Toggle opaque{*this, "opaque", false, "A character hides the picture; otherwise it is added"};
    Input timing{*this, "timing", Signal::timing, "Clamps inputs that are coupled by capacitors, on the back porch",
                 Need::optional};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        clamp_.prepare(setup.rate);
        lit_.prepare(setup.maxBlock);
    }

    double costPerSample() const override { return characters.connected() ? 1 : 0; }

    void process(std::size_t count) override {
        out.pass(in);
        if (!characters.connected())
            return;
        if (!timing.connected())
            return write({0, count});
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            clamp_.follow(span, characters);
            write(span);
        });
    }

private:
    void write(Stretch part) {
        const Samples lit = lit_(part.size());
        const auto slice = [&](std::size_t c, const Parameter& threshold) {
            compare(part.of(characters[c]), threshold.asFloat() + clamp_.pedestal(c), lit);
        };
        for (std::size_t c = 0; c < 3 && opaque(); ++c) {
            slice(c, halfThreshold);
            for (std::size_t hidden = 0; hidden < 3; ++hidden)
                kernel::fade(part.of(out[hidden]), 0, lit, part.of(out[hidden]));
        }
        for (std::size_t c = 0; c < 3; ++c)
            for (const Parameter* threshold : {&halfThreshold, &fullThreshold}) {
                slice(c, *threshold);
                kernel::mix(part.of(out[c]), 1, lit, float(level() * ire / 2), 0, part.of(out[c]));
            }
    }

    LineTracker lines_;
    PorchClamp clamp_;
    Workspace lit_;
};

const Registration<RgbSwitch> rgbSwitch{
    "rgb-switch", Family::rgb, "Inserts external RGB under YS, and dims the picture under YM", {"external-gain"}};
const Registration<Osd> osd{"osd", Family::rgb, "Adds an on-screen display from digital R, G and B", {"level"}};

} // namespace
} // namespace jungle
