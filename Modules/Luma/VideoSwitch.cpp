// The way in to the luma channel: choosing a source, and bringing it to scale.
#include "Node/Registry.h"

namespace jungle {
namespace {

class VideoSwitch final : public Stage {
public:
    enum class Source { a, b, c };

    Input a{*this, "a", Signal::video, "First source"};
    Input b{*this, "b", Signal::video, "Second source"};
    Input c{*this, "c", Signal::video, "Third source"};
    Output out{*this, "out", Signal::video, "The chosen source"};
    Choice<Source> source{*this, "source", Source::a, {"a", "b", "c"}, "Which input passes"};
    Parameter gain{*this, "gain", 0, {-20, 20}, Unit::decibels, "Of the output amplifier"};
    Toggle clamp{*this, "clamp", true, "Holds the sync tips at one level, as a diode after a capacitor does"};
    Parameter tipLevel{*this, "tip-level", -0.3, {-12, 12}, Unit::volts, "Where the clamp puts the sync tips"};

    void prepare(const Setup& setup) override {
        window_ = std::max<std::int64_t>(1, std::llround(window * setup.rate));
        tip_.reset();
        rewind();
    }

    void rewind() override { lowest_ = std::numeric_limits<float>::max(); }

    void process(std::size_t count) override {
        const ConstSamples in = (source() == Source::a ? a : source() == Source::b ? b : c).samples();
        for (std::size_t begin = 0; begin < count;) {
            const auto left = std::size_t(window_ - (position() + std::int64_t(begin)) % window_);
            const Stretch part{begin, std::min(count, begin + left)};
            const float shift = clamp() ? tipLevel.asFloat() - tip_.value_or(usualTip) * gain.gain() : 0;
            kernel::scale(part.of(in), gain.gain(), shift, part.of(out.samples()));
            lowest_ = std::min(lowest_, kernel::extremes(part.of(in)).lowest);
            if (part.size() == left)
                followTip();
            begin = part.end;
        }
    }

private:
    /// Two lines, so that there is always a sync pulse in it.
    static constexpr Seconds window = 128.0_us;
    static constexpr float usualTip = -0.3F, sharePerWindow = 0.03F;

    void followTip() {
        tip_ = std::lerp(tip_.value_or(lowest_), lowest_, sharePerWindow);
        rewind();
    }

    std::int64_t window_ = 1;
    std::optional<float> tip_;
    float lowest_ = 0;
};

class SubContrast final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma or composite, with blanking at 0"};
    Output out{*this, "out", Signal::video, "With white at 0.7 V"};
    Parameter gain{*this, "gain", 0, {-40, 20}, Unit::decibels, "Trims luma against chroma"};
    Parameter white{*this, "white", peakWhite.value, {0.1, 10}, Unit::volts, "The input's nominal white"};

    void process(std::size_t) override { out.scale(in, gain.gain() * float(peakWhite.value / white()), 0); }
};

const Registration<VideoSwitch> videoSwitch{
    "video-switch", Family::luma, "Chooses a source, clamps its sync tips and amplifies it", {"source"}};
const Registration<SubContrast> subContrast{"sub-contrast", Family::luma, "Sets the gain of luma alone", {"gain"}};

} // namespace
} // namespace jungle
