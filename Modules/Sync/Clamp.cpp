#include "Dsp/LevelGate.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"
#include "Sync/BlackFinder.h"

namespace jungle {
namespace {

class Clamp final : public Stage {
public:
    enum class Key { backPorch, syncTip };

    Input in{*this, "in", Signal::video, "Video at any offset"};
    Input timing{*this, "timing", Signal::timing, "Keys the clamp"};
    Output out{*this, "out", Signal::video, "Video with its DC restored"};
    Choice<Key> key{
        *this,          "key", Key::backPorch, {"back-porch", "sync-tip"}, "The part of the line that is held",
        Change::rebuild};
    Parameter level{*this, "level", 0, {-12, 12}, Unit::volts, "Where that part is held"};
    Toggle findBlack{*this, "find-black", true,
                     "When there is picture on the back porch, as from a ZX81, find black and hold that instead"};
    Readout offset{*this, "offset", Unit::volts, "Level of that part at the input"};
    Readout noPorch{*this, "no-porch", Unit::lamp, "The back porch is not black, and black has been found"};

    void prepare(const Setup& setup) override {
        window_ = key() == Key::backPorch ? LevelGate::backPorch : LevelGate::syncTip;
        gate_.prepare(window_, setup.rate);
        tipGate_.prepare(LevelGate::syncTip, setup.rate);
        if (key() == Key::backPorch)
            finder_.prepare(setup.rate);
        lines_.prepare(setup.rate);
        held_ = LevelFollower(slowestGain);
    }

    void process(std::size_t) override {
        const auto shift = [&](Stretch piece) {
            kernel::scale(piece.of(in.samples()), 1, float(level() - held_.level()), piece.of(out.samples()));
        };
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            const SplitSpan split(span, window_.to);
            shift(split.before);
            // Until the key is in the right place, its readings are not worth averaging.
            if (span.startsLine && !span.line.lineLocked)
                held_.restart();
            const bool keyed = span.line.ordinary() || span.line.fieldLines == 0;
            if (const auto measured = measure(span); measured && keyed)
                held_.add(*measured);
            shift(split.after);
        });
        offset.set(held_.level());
        noPorch.set(finding() && finder_.depth());
    }

    void rewind() override { finder_.rewind(); }

private:
    static constexpr double slowestGain = 1.0 / 24;

    bool finding() const { return findBlack() && key() == Key::backPorch; }

    /// Gives the level to hold when the key has just ended.
    std::optional<double> measure(const LineSpan& span) {
        const auto keyed = gate_.measure(span, in.samples());
        if (!finding())
            return keyed;
        finder_.add(span, in.samples());
        if (!finder_.depth())
            return keyed;
        tip_ = tipGate_.measure(span, in.samples()).value_or(tip_);
        return keyed ? std::optional(tip_ + *finder_.depth()) : std::nullopt;
    }

    LevelGate::Window window_;
    LineTracker lines_;
    LevelGate gate_, tipGate_;
    BlackFinder finder_;
    double tip_ = 0;
    LevelFollower held_{slowestGain};
};

const Registration<Clamp> registration{
    "clamp",
    Family::sync,
    "Holds the back porch or the sync tip at a set level, which removes hum and tilt",
    {"level"}};

} // namespace
} // namespace jungle
