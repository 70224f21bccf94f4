// The picture control, and the limiters that turn it down.
#include "Dsp/Gate.h"
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Node/Registry.h"
#include "Rgb/RgbKernels.h"

namespace jungle {
namespace {

class Contrast final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Input limit{*this, "limit", Signal::control, "ABL or ACL: a falling voltage turns the picture down",
                Need::optional};
    Output out{*this, "out", Signal::rgb, "Scaled about black"};
    Parameter gain{*this, "gain", 1, {0, 10}, Unit::none, "The picture control"};
    Parameter limitStart{*this, "limit-start", 9, {-12, 12}, Unit::volts, "The limit input acts below this"};
    Parameter limitSpan{*this, "limit-span", 6, {0, 12}, Unit::volts, "And does no more from this much lower"};
    Parameter limitSlope{*this, "limit-slope", 13, {0, 200}, Unit::percent, "Gain lost for each volt"};
    Parameter limitDimming{*this,   "limit-dimming", 0,
                           {0, 20}, Unit::percent,   "Brightness lost for each volt, of white"};

    void process(std::size_t count) override {
        // A feedback cable is silent until its first sample arrives, and that is no call to limit.
        const auto arrival =
            std::size_t(std::clamp<std::int64_t>(std::int64_t(limit.lag()) - position(), 0, std::int64_t(count)));
        turnDown({0, arrival}, false);
        turnDown({arrival, count}, limit.connected());
    }

private:
    void turnDown(Stretch part, bool limits) const {
        rgb::turnDown({part.of(in[0]), part.of(in[1]), part.of(in[2])},
                      {part.of(limit.control()), limitStart.asFloat(), limits ? limitSpan.asFloat() : 0,
                       gain.asFloat(), limitSlope.asFloat() / 100, float(limitDimming() * ire)},
                      {part.of(out[0]), part.of(out[1]), part.of(out[2])});
    }
};

/// A comparator that discharges a capacitor. It works on the mean of each field, so it cannot shade one.
class BeamLimiter final : public Stage {
public:
    Input in{*this, "in", Signal::control, "A voltage that falls as the beam current rises", Need::optional};
    Input timing{*this, "timing", Signal::timing, "Marks the fields"};
    Output out{*this, "out", Signal::control, "The filter capacitor, for the limit input of contrast"};
    Parameter threshold{*this, "threshold", 1.2, {-12, 12}, Unit::volts, "It acts when the input is below this"};
    Parameter rest{*this, "rest", 9, {0, 12}, Unit::volts, "The output while it does not act"};
    Parameter gain{*this, "gain", 4, {0, 100}, Unit::none, "The output's fall for each volt below the threshold"};
    Parameter timeConstant{*this, "time-constant", 0.5, {0.001, 10}, Unit::seconds, "Of the filter"};
    Readout limiting{*this, "limiting", Unit::lamp, "The beam current is being held down"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        fall_ = 0;
        rewind();
    }

    void rewind() override { field_ = {}; }

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (opensField(span))
                closeField(span.line);
            if (in.connected())
                field_.add(arrivedPart(span, in.lag()).of(in.wave()));
            span.of(out.pen()).hold(float(rest() - fall_));
        });
    }

private:
    void closeField(const LineLabel& line) {
        const double excess = std::max(0.0, threshold() - field_.take().value_or(threshold()));
        fall_ = std::lerp(fall_, gain() * excess, settlingShare(fieldPeriod(line), timeConstant.seconds()));
        fall_ = std::min(fall_, rest());
        limiting.set(excess > 0);
    }

    LineTracker lines_;
    Integrator field_;
    double fall_ = 0;
};

class PeakAcl final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture, after the picture control"};
    Input timing{*this, "timing", Signal::timing, "Tells picture from blanking"};
    Input insertion{*this, "insertion", Signal::control,
                    "Fast blanking: while it is high, the picture is neither measured nor turned down",
                    Need::optional};
    Output out{*this, "out", Signal::rgb, "Turned down until its peak is at the ceiling"};
    Toggle enabled{*this, "enabled", true, "Off passes the signal unchanged"};
    Parameter ceiling{*this, "ceiling", 120, {10, 400}, Unit::percent, "Of white"};
    Parameter release{*this, "release", 0.2, {0.001, 10}, Unit::seconds, "How slowly it forgets a peak"};
    Parameter smallestArea{*this,
                           "smallest-area",
                           0,
                           {0, 10e-6},
                           Unit::seconds,
                           "A peak must be this wide and six lines tall, so that overshoots pass; 0 takes any"};
    Parameter threshold{*this, "threshold", 0.7, {0.1, 12}, Unit::volts, "Of the insertion input"};
    Readout reduction{*this, "reduction", Unit::decibels, "The gain taken off"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(1 / scan625.lineRate, setup.rate);
        brightest_.prepare(setup.maxBlock);
        inserted_.prepare(setup.maxBlock);
        held_ = 0;
        rewind();
    }

    void rewind() override {
        inField_ = 0;
        recent_ = {};
    }

    void process(std::size_t count) override {
        const Samples brightest = brightest_(count), inserted = inserted_(count);
        kernel::maximum(in[0], in[1], brightest);
        kernel::maximum(brightest, in[2], brightest);
        if (insertion.connected()) {
            kernel::transition(insertion.samples(), 0.9F * threshold.asFloat(), 1.1F * threshold.asFloat(),
                               inserted);
            kernel::fade(brightest, 0, inserted, brightest);
        }
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (opensField(span)) {
                const double peak = std::exchange(inField_, 0);
                held_ = std::max(peak,
                                 std::lerp(held_, peak, settlingShare(fieldPeriod(span.line), release.seconds())));
                reduction.set(-toDecibels(gain()));
            }
            const ScanStandard& scan = span.line.scan();
            if (carriesPicture(span.line) && span.line.lineLocked &&
                gate_.collect(span, brightest, scan.activeStart, scan.activeStart + scan.activeLength))
                measure(gate_.samples());
            for (std::size_t c = 0; c < 3; ++c) {
                kernel::scale(span.of(in[c]), float(gain()), 0, span.of(out[c]));
                if (insertion.connected() && gain() < 1)
                    kernel::blend(span.of(out[c]), span.of(in[c]), span.of(inserted), span.of(out[c]));
            }
        });
    }

private:
    /// The first and last lines of a SECAM field can decode to any colour, and must not dim the whole picture.
    static constexpr std::size_t fewestLines = 6;

    void measure(ConstSamples line) {
        const float highest = kernel::extremes(line).highest;
        const auto area = std::size_t(smallestArea.seconds() * rate());
        if (area <= 1) {
            inField_ = std::max(inField_, highest);
            return;
        }
        float peak = 0;
        // No mean is higher than the highest sample, so most lines need no closer look.
        if (highest > std::max(inField_, float(ceiling() * ire)))
            for (std::size_t i = 0; i + area <= line.size(); i += area)
                peak = std::max(peak, kernel::sum(line.subspan(i, area)) / float(area));
        std::shift_left(recent_.begin(), recent_.end(), 1);
        recent_.back() = peak;
        inField_ = std::max(inField_, std::ranges::min(recent_));
    }

    double gain() const { return enabled() ? 1 / std::max(1.0, held_ / (ceiling() * ire)) : 1; }

    LineTracker lines_;
    Gate gate_;
    Workspace brightest_, inserted_;
    std::array<float, fewestLines> recent_{}; ///< The peaks of the last lines.
    float inField_ = 0;
    double held_ = 0;
};

const Registration<Contrast> contrast{
    "contrast", Family::rgb, "The picture control, with an input for ABL or ACL", {"gain"}};
const Registration<BeamLimiter> beamLimiter{
    "beam-limiter", Family::rgb, "ABL: compares the mean beam current with a limit", {"threshold"}};
const Registration<PeakAcl> peakAcl{"peak-acl", Family::rgb,
                                    "Lowers the contrast when the brightest point is too high"};

} // namespace
} // namespace jungle
