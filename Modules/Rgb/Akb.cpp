#include "Dsp/Picture.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// The mean of a signal between two of its samples, gathered as the blocks pass.
class Sampler {
public:
    void open(double from, double to) { *this = {std::llround(from), std::llround(to)}; }

    /// Gives the mean from the block in which the window closes.
    std::optional<double> feed(ConstSamples block, std::int64_t position) {
        const auto inside = [&](std::int64_t sample) {
            return std::size_t(std::clamp<std::int64_t>(sample - position, 0, std::ssize(block)));
        };
        mean_.add(Stretch{inside(from_), inside(to_)}.of(block));
        return to_ <= position + std::ssize(block) ? mean_.take() : std::nullopt;
    }

    Sampler() = default;

private:
    Sampler(std::int64_t from, std::int64_t to) : from_(from), to_(to) {}

    std::int64_t from_ = 0, to_ = 0;
    Integrator mean_;
};

/// The loop round one gun.
struct Servo {
    Servo(Stage& owner, const std::string& colour)
        : hold{owner, colour + "-hold", Signal::control, "The sample-and-hold capacitor of " + colour},
          target{owner,     colour + "-target", 1,
                 {0.01, 5}, Unit::volts,        "The return wanted from the " + colour + " pulse"},
          measured{owner, colour + "-return", Unit::volts, "The last return from the " + colour + " pulse"} {}

    Output hold;
    Parameter target;
    Readout measured;
    Sampler sampler;
    double charge = 0, applied = 0; ///< From rest.
    double error = 1;               ///< As a share of the target.
};

/// Tells a loop that is still waiting for its tube from one that is only following a change.
class StartUpWatch {
public:
    /// Once in each field.
    void note(bool gunIsDark, bool stable) {
        darkFields_ = gunIsDark ? darkFields_ + 1 : 0;
        stableFields_ = stable ? std::min(stableFields_ + 1, fieldsToTrust) : 0;
        if (darkFields_ > (trusted_ ? fieldsToDoubt : 0)) {
            starting_ = true;
            darkFields_ = 0;
        } else if (stableFields_ >= (starting_ ? fieldsToTrust : 1)) {
            starting_ = false;
            trusted_ = true;
        }
    }

    bool starting() const { return starting_; }

private:
    /// A warming gun's return passes through the target on its way up, in fewer fields than the first. A hot one
    /// whose cut-off has jumped is found again in fewer than the second.
    static constexpr int fieldsToTrust = 6, fieldsToDoubt = 12;

    int darkFields_ = 0, stableFields_ = 0;
    bool starting_ = false, trusted_ = false;
};

class Akb final : public Stage {
public:
    enum class Order { rgb, bgr };

    Input timing{*this, "timing", Signal::timing, "Counts the lines"};
    Input cathode{*this, "cathode", Signal::control, "The tube's cathode current, by a feedback cable",
                  Need::optional};
    Output pulses{*this, "pulses", Signal::control,
                  "For rgb-output: 1, 2 or 3 on the lines of the R, G and B pulses"};
    Toggle enabled{*this, "enabled", true, "Off stops the pulses, and leaves the holds at rest"};
    WholeNumber firstLine{*this,   "first-line", 16,
                          {8, 40}, Unit::lines,  "Of the three, from the start of field sync"};
    Choice<Order> order{*this, "order", Order::rgb, {"rgb", "bgr"}, "Of the pulses"};
    Parameter rest{*this, "rest", 0, {-12, 12}, Unit::volts, "Where the holds start"};
    Parameter swing{*this, "swing", 2, {0, 12}, Unit::volts, "How far they can go either way"};
    Parameter step{*this,   "step",      0.1,
                   {-2, 2}, Unit::volts, "A hold's move in a field with no return; its sign is the loop's"};
    std::array<Servo, 3> servos{{{*this, "red"}, {*this, "green"}, {*this, "blue"}}};
    Readout stable{*this, "stable", Unit::lamp, "All three returns are near their targets"};
    Output starting{*this, "starting", Signal::control,
                    "High from when a gun gives no current, as a cold one does, until the loop is stable again"};
    Readout settled{*this, "settled", Unit::lamp, "The holds have stopped moving, or there is no loop"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        for (Servo& servo : servos) {
            servo.charge = servo.applied = 0;
            servo.error = 1;
        }
        dark_ = 0;
        watch_ = {};
        rewind();
    }

    void rewind() override {
        clamp_ = {};
        sampled_ = 0;
        for (Servo& servo : servos)
            servo.sampler = {};
    }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                startLine(span.line);
            const auto colour = pulseOn(span.line);
            span.of(pulses.pen()).hold(colour ? float(*colour + 1) : 0);
            span.of(starting.pen()).hold(float(closed() && watch_.starting()));
            const ConstSamples returned = span.of(cathode.samples());
            const std::int64_t first = position() + std::int64_t(span.begin);
            dark_ = clamp_.feed(returned, first).value_or(dark_);
            for (Servo& servo : servos) {
                if (const auto level = servo.sampler.feed(returned, first))
                    correct(servo, *level - dark_);
                span.of(servo.hold.pen()).hold(float(rest() + (enabled() ? servo.applied : 0)));
            }
        });
        stable.set(enabled() && worstError() < tolerance);
        settled.set(!closed() || (!watch_.starting() && worstError() < restingError));
    }

private:
    static constexpr Seconds sampleFrom = 20.0_us, sampleTo = 50.0_us;
    /// Of a return, as shares of its target. The last leaves black within 0.002 of the swing.
    static constexpr double tolerance = 0.25, noCurrent = 0.98, restingError = 0.04;

    bool closed() const { return enabled() && cathode.connected(); }
    double worstError() const {
        return std::max({std::abs(servos[0].error), std::abs(servos[1].error), std::abs(servos[2].error)});
    }

    std::optional<std::size_t> pulseOn(const LineLabel& line) const {
        const int index = int(line.row) - firstLine();
        if (!enabled() || index < 0 || index > 2)
            return std::nullopt;
        return order() == Order::rgb ? index : 2 - index;
    }

    void startLine(const ScanLine& line) {
        const auto sample = [&](Sampler& sampler) {
            const double start = line.start + double(cathode.lag());
            sampler.open(start + sampleFrom * rate(), start + sampleTo * rate());
        };
        // The line before the pulses is blanked, and gives the level of no current.
        if (int(line.row) == firstLine() - 1)
            sample(clamp_);
        if (const auto colour = pulseOn(line))
            sample(servos[*colour].sampler);
        // The return is a cable's length late, so a correction waits for field blanking, where it cannot show.
        if (!line.startsField())
            return;
        for (Servo& servo : servos)
            servo.applied = servo.charge;
        if (std::exchange(sampled_, 0) >= servos.size())
            watch_.note(std::ranges::any_of(servos, [](const Servo& servo) { return servo.error > noCurrent; }),
                        worstError() < tolerance);
    }

    void correct(Servo& servo, double level) {
        ++sampled_;
        servo.measured.set(level);
        servo.error = std::clamp(1 - level / servo.target(), -1.0, 1.0);
        if (cathode.connected())
            servo.charge = std::clamp(servo.charge + step() * servo.error, -swing(), swing());
    }

    LineTracker lines_;
    Sampler clamp_;
    StartUpWatch watch_;
    std::size_t sampled_ = 0; ///< Returns in this field.
    double dark_ = 0;
};

const Registration<Akb> registration{
    "akb", Family::rgb, "Automatic cut-off: servoes each gun's black level on its cathode current", {"enabled"}};

} // namespace
} // namespace jungle
