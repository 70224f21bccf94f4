#include "Chroma/StripeGuard.h"
#include "Dsp/BurstGate.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class Acc final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Chroma"};
    Input timing{*this, "timing", Signal::timing, "Keys the burst"};
    Input system{*this, "system", Signal::control, "Gives the subcarrier and the standard's burst", Need::optional};
    Output out{*this, "out", Signal::video, "Chroma with the standard's burst amplitude"};
    Parameter most{*this,     "most-gain",    20,
                   {-20, 40}, Unit::decibels, "A weaker burst than this can restore stays weak"};
    Parameter least{*this, "least-gain", -20, {-40, 20}, Unit::decibels, "The other end of the range"};
    Parameter tolerance{*this,
                        "tolerance",
                        0,
                        {0, 20},
                        Unit::percent,
                        "A burst up to this much too large is put down to the encoder, and the gain left at 1"};
    Readout gain{*this, "gain", Unit::decibels, "Present gain"};
    Readout burst{*this, "burst", Unit::volts, "At the input, from peak to peak"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(setup.rate);

        amplitude_ = SteadyLevel(slowestGain);
        stripes_ = {};
        gain_ = 1;
    }

    void update() override {
        least_ = least.gain();
        most_ = most.gain();
    }

    void process(std::size_t) override {
        const bool passing = gain_ == 1;
        if (passing)
            out.pass(in);
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine) {
                system_ = &systemAt(system.wave(), span.begin);
                gain_ = wantedGain();
            }
            const auto measured = gate_.measure(span, in.samples(), system_->subcarrier);

            if (measured && span.line.lineLocked)
                follow(measured->amplitude());
            if (!passing || gain_ != 1)
                kernel::scale(span.of(in.samples()), float(gain_), 0, span.of(out.samples()));
        });
        gain.set(toDecibels(gain_));
        burst.set(2 * amplitude_.level());
    }

private:
    static constexpr double slowestGain = 1.0 / 400;

    void follow(double amplitude) {
        // A stripe only ever weakens the burst. Anything else may be a step of the gain ahead, and must not wait.
        constexpr double weakened = 0.9;
        const double level = amplitude_.level();
        if (stripes_.admits(amplitude, level, level) || amplitude > weakened * level)
            amplitude_.add(amplitude);
    }

    double wantedGain() const {
        if (!amplitude_.primed() || system_->coding == ColourCoding::secam)
            return 1;
        double size = amplitude_.level() / burstAmplitude(*system_).value;
        // Past the tolerance the correction returns steeply, but with no step.
        if (size > 1)
            size = std::clamp(1 + 4 * (size - 1 - tolerance() / 100), 1.0, size);
        return std::min<double>(std::max<double>(1 / std::max(size, 1e-6), least_), most_);
    }

    LineTracker lines_;
    BurstGate gate_;
    SteadyLevel amplitude_{slowestGain};
    StripeFilter stripes_;
    const TvSystem* system_ = &describe(System::unknown);
    double gain_ = 1, least_ = 1, most_ = 1;
};

const Registration<Acc> registration{
    "acc", Family::chroma, "Automatic colour control: sets the chroma's gain by its burst", {"most-gain"}};

} // namespace
} // namespace jungle
