#include "Node/Registry.h"

namespace jungle {
namespace {

class Sandcastle final : public Stage {
public:
    Input timing{*this, "timing", Signal::timing, "Line and field timing"};
    Output out{*this, "out", Signal::control, "Burst key on top of line and field blanking"};
    Parameter keyLevel{*this, "key-level", 5, {0, 12}, Unit::volts, "During the burst key"};
    Parameter lineLevel{*this, "line-level", 2.5, {0, 12}, Unit::volts, "During line blanking"};
    Parameter fieldLevel{*this, "field-level", 2.5, {0, 12}, Unit::volts, "During field blanking"};
    Parameter lowLevel{*this, "low-level", 0, {0, 12}, Unit::volts, "During the picture"};
    Parameter keyStart{*this, "key-start", 5.2e-6, {0, 12e-6}, Unit::seconds, "From the sync edge"};
    Parameter keyWidth{*this, "key-width", 3.6e-6, {0, 8e-6}, Unit::seconds, "Of the burst key"};
    Parameter blankLead{*this,     "blank-lead",  1.5e-6,
                        {0, 8e-6}, Unit::seconds, "Line blanking starts this long before the sync edge"};
    Parameter blankEnd{*this, "blank-end", 10.5e-6, {0, 20e-6}, Unit::seconds, "From the sync edge"};

    void prepare(const Setup& setup) override { lines_.prepare(setup.rate); }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            const ScanLine& line = span.line;
            const bool fieldBlanking = line.row < float(line.scan().topRow) || line.row > line.fieldLines - 3;
            const Stretch key = span.between(keyStart.seconds(), keyStart.seconds() + keyWidth.seconds());
            const Stretch picture = span.between(blankEnd.seconds(), line.period / rate() - blankLead.seconds());
            std::array edges{key.begin, key.end, picture.begin, picture.end, span.end};
            std::ranges::sort(edges);
            for (std::size_t begin = span.begin; const std::size_t end : edges) {
                const auto inside = [&](Stretch part) { return begin >= part.begin && begin < part.end; };
                const Parameter& level = inside(key)        ? keyLevel
                                         : !inside(picture) ? lineLevel
                                         : fieldBlanking    ? fieldLevel
                                                            : lowLevel;
                Stretch{begin, end}.of(out.pen()).hold(level.asFloat());
                begin = end;
            }
        });
    }

private:
    LineTracker lines_;
};

const Registration<Sandcastle> registration{
    "sandcastle",
    Family::sync,
    "The stepped pulse that times the clamps, the burst gate and blanking in a set",
    {"key-level"}};

} // namespace
} // namespace jungle
