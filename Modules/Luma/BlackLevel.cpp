// The circuits that move black with the picture's content. They leave the porches alone, so that a later
// clamp does not undo their work.
#include "Dsp/Convolution.h"
#include "Dsp/Gate.h"
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// The circuits act a little beyond the picture's edges, and measure well inside them.
constexpr Seconds actingMargin = 0.5_us, measuringMargin = -1.5_us;

class BlackPeak final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma, with blanking at 0"};
    Input timing{*this, "timing", Signal::timing, "Tells picture from blanking"};
    Output hold{*this, "hold", Signal::control, "The voltage on the hold capacitor"};
    Parameter rest{*this, "rest", 0, {-12, 12}, Unit::volts, "The output when the picture reaches black"};
    Parameter gain{*this,       "gain",     10,
                   {-100, 100}, Unit::none, "Output for each volt that the darkest part is above black"};
    Parameter swing{*this, "swing", 3, {0, 12}, Unit::volts, "The furthest that the output moves"};
    Parameter release{*this, "release", 0.2, {0.001, 10}, Unit::seconds, "How slowly it forgets a dark scene"};
    Readout darkest{*this, "darkest", Unit::volts, "The held black peak"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(1 / scan625.lineRate, setup.rate);
        held_.reset();
        lockedAtOpening_ = locked_ = false;
        rewind();
    }

    void rewind() override { inField_.reset(); }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (opensField(span))
                closeField(span.line);
            const ScanStandard& scan = span.line.scan();
            const Seconds from = scan.activeStart - measuringMargin;
            const Seconds to = scan.activeStart + scan.activeLength + measuringMargin;
            if (carriesPicture(span.line))
                measure(gate_.glimpse(span, in.samples(), from, to));
            const double moved = std::clamp(gain() * held_.value_or(0), -swing(), swing());
            span.of(hold.pen()).hold(float(rest() + moved));
        });
    }

private:
    /// Anything narrower, such as noise or an undershoot, does not count as black.
    static constexpr Seconds smallestArea = 2.0_us;

    void measure(ConstSamples line) {
        const auto area = std::size_t(smallestArea * rate()) + 1;
        std::array<float, 32> store;
        const Samples sums = Samples(store).first(std::min(store.size(), line.size() / area));
        if (sums.empty())
            return;
        kernel::sumPatches(line, area, sums);
        const double level = std::max(0.0F, std::ranges::min(sums) / float(area));
        inField_ = std::min(inField_.value_or(level), level);
    }

    void closeField(const LineLabel& line) {
        if (const auto peak = std::exchange(inField_, std::nullopt)) {
            // Until the fields are locked, their blanking passes for picture, and is not worth holding.
            const bool trusted = std::exchange(locked_, std::exchange(lockedAtOpening_, line.fieldLocked));
            const double share = trusted ? settlingShare(fieldPeriod(line), release.seconds()) : 1;
            held_ = std::min(*peak, std::lerp(held_.value_or(*peak), *peak, share));
            darkest.set(*held_);
        }
    }

    LineTracker lines_;
    Gate gate_;
    std::optional<double> inField_, held_;
    bool lockedAtOpening_ = false, locked_ = false; ///< Of the field being measured, and of the one held.
};

class BlackStretch final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma, with blanking at 0"};
    Input timing{*this, "timing", Signal::timing, "Tells picture from blanking"};
    Input hold{*this, "hold", Signal::control, "From black-peak; unplugged, the stretch is full", Need::optional};
    Input kneeControl{*this, "knee-control", Signal::control, "A voltage that moves the knee", Need::optional};
    Output out{*this, "out", Signal::video, "Steeper below the knee"};
    Toggle enabled{*this, "enabled", true, "Off passes the signal unchanged"};
    Parameter knee{*this, "knee", 40, {0, 100}, Unit::percent, "Of white; nothing brighter is changed"};
    Parameter depth{*this, "depth", 35, {0, 200}, Unit::percent, "The most gain that is added below the knee"};
    Parameter holdOff{*this, "hold-off", 0, {-12, 12}, Unit::volts, "The hold voltage that gives no stretch"};
    Parameter holdFull{*this, "hold-full", 0.75, {-12, 12}, Unit::volts, "The one that gives the whole depth"};
    Parameter kneeCentre{*this, "knee-centre", 0, {-12, 12}, Unit::volts, "The knee control that moves nothing"};
    Parameter kneeSlope{*this, "knee-slope", -5, {-100, 100}, Unit::percent, "For each volt of knee control"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        below_.prepare(setup.maxBlock);
        share_.prepare(setup.maxBlock);
    }

    void process(std::size_t count) override {
        out.pass(in);
        const float gain = enabled() ? depth.asFloat() / 100 : 0;
        const float share = gain != 0 ? findPull(below_(count)) : 0;
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (const Stretch part = activePart(span, actingMargin); share != 0)
                kernel::mix(part.of(in.samples()), 1, part.of(below_(count)), gain * share, 0,
                            part.of(out.samples()));
        });
    }

private:
    /// Writes how far the picture is below the knee, and returns the share of that which the hold calls for.
    float findPull(Samples pull) {
        float share = 1;
        const auto held = hold.wave().level();
        if (held && hold.connected())
            kernel::transition({&*held, 1}, holdOff.asFloat(), holdFull.asFloat(), {&share, 1});
        if (share == 0)
            return 0;
        const auto perVolt = float(kneeControl.connected() ? kneeSlope() * ire : 0);
        kernel::mix(in.samples(), 1, kneeControl.samples(), -perVolt, float(perVolt * kneeCentre() - knee() * ire),
                    pull);
        kernel::limit(pull, -float(peakWhite.value), 0, pull);
        if (!held && hold.connected()) {
            kernel::transition(hold.samples(), holdOff.asFloat(), holdFull.asFloat(), share_(pull.size()));
            kernel::multiply(pull, share_(pull.size()), 1, pull);
        }
        return share;
    }

    LineTracker lines_;
    Workspace below_, share_;
};

class DcTransmission final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma, with blanking at 0"};
    Input timing{*this, "timing", Signal::timing, "Tells picture from blanking"};
    Output out{*this, "out", Signal::video, "Lowered by a share of its mean"};
    Parameter ratio{*this,    "ratio",       100,
                    {0, 130}, Unit::percent, "Below 100, black sinks as the picture brightens"};
    Parameter timeConstant{*this, "time-constant", 0.05, {0.001, 10}, Unit::seconds, "Of the averaging"};
    Readout average{*this, "average", Unit::percent, "The average picture level"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        level_.reset();
        rewind();
    }

    void rewind() override { field_ = {}; }

    void process(std::size_t) override {
        out.pass(in);
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (opensField(span))
                closeField(span.line);
            if (carriesPicture(span.line))
                field_.add(activePart(span, measuringMargin).of(in.samples()));
            if (const auto shift = float((ratio() / 100 - 1) * level_.value_or(0)); shift != 0) {
                const Samples part = activePart(span, actingMargin).of(out.samples());
                kernel::scale(part, 1, shift, part);
            }
        });
    }

private:
    void closeField(const LineLabel& line) {
        if (const auto mean = field_.take()) {
            level_ =
                std::lerp(level_.value_or(*mean), *mean, settlingShare(fieldPeriod(line), timeConstant.seconds()));
            average.set(*level_ / ire);
        }
    }

    LineTracker lines_;
    Integrator field_;
    std::optional<double> level_;
};

const Registration<BlackPeak> blackPeak{
    "black-peak", Family::luma, "Holds the darkest level of the picture, to steer black-stretch", {"gain"}};
const Registration<BlackStretch> blackStretch{"black-stretch", Family::luma,
                                              "Pulls what lies below a knee towards black"};
const Registration<DcTransmission> dcTransmission{"dc-transmission", Family::luma,
                                                  "Passes only part of the picture's mean level"};

} // namespace
} // namespace jungle
