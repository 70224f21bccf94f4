#include "Chroma/BurstQueue.h"
#include "Dsp/LevelGate.h"
#include "Dsp/Oscillator.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

class BurstApc final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Chroma"};
    Input timing{*this, "timing", Signal::timing, "Keys the burst"};
    Input system{*this, "system", Signal::control, "Selects the crystal", Need::optional};
    Output reference{*this, "reference", Signal::iq, "The subcarrier, with I on the B-Y axis"};
    Parameter hue{*this,
                  "hue",
                  0,
                  {-180, 180},
                  Unit::degrees,
                  "Turns every colour this way round the vectorscope; PAL makes a loss of saturation of it"};
    Parameter pullIn{*this, "pull-in", 25e3, {0, 50e3}, Unit::hertz, "How far from the crystal it will lock"};
    Toggle adaptive{*this, "adaptive", true, "Follow the burst as closely as its noise allows"};
    Parameter gain{*this,     "gain",     0.1,
                   {0.01, 1}, Unit::none, "Share of each line's error that is corrected; the least, if adaptive"};
    Parameter crystalError{*this,          "crystal-error", 0,
                           {-10e3, 10e3},  Unit::hertz,     "How far the crystal is from the standard",
                           Change::rebuild};
    Toggle averaging{*this, "averaging", false,
                     "While the burst holds still, average it for up to a quarter of a second"};
    Readout lock{*this, "lock", Unit::lamp, "The oscillator is in phase with the burst"};
    Readout frequency{*this, "frequency", Unit::hertz, "Of the oscillator"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(setup.rate);
        loop_ = {};
        loop_.select(asFitted(*system_), setup.rate);
        lookAhead_ = std::size_t(longestLine * (BurstQueue::lookAheadLines + 1) * setup.rate) + 1;
        setLatency(lookAhead_);
        queue_ = {};
        knots_ = {};
    }

    double costPerSample() const override { return 0.7; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                select(systemAt(system.wave(), span.begin));
            const SplitSpan split(span, BurstGate::closes);
            oscillate(split.before);
            const auto burst = gate_.measure(span, in.samples(), system_->subcarrier);
            if (span.reaches(BurstGate::closes))
                if (const auto line =
                        queue_.push({span.line, span.line.lineLocked && !stopped() ? burst : std::nullopt}, loop_,
                                    {pullIn.hertz(), gain(), adaptive(), averaging()}))
                    addKnot(line->start + (BurstGate::opens + BurstGate::closes) / 2 * rate());
            oscillate(split.after);
        });
        lock.set(loop_.locked());
        frequency.set(loop_.frequency() * rate().value);
    }

    void rewind() override {
        loop_.rewind();
        queue_ = {};
        knots_ = {};
    }

private:
    static constexpr Seconds longestLine = 70.0_us;

    /// The oscillator at a burst. Running it from each to the next, and not on from the last, takes out
    /// the change of hue along a line that comes with time-base error.
    struct Knot {
        double time = 0, phase = 0, frequency = 0;
    };

    bool stopped() const { return system_->coding == ColourCoding::secam; }

    /// SECAM stops the loop, and its decoder takes the 4.43 MHz crystal as a reference.
    TvSystem asFitted(const TvSystem& standard) const {
        TvSystem fitted = stopped() ? describe(System::ntsc443) : standard;
        fitted.subcarrier = fitted.subcarrier + crystalError.hertz();
        return fitted;
    }

    void select(const TvSystem& standard) {
        if (standard.subcarrier != std::exchange(system_, &standard)->subcarrier)
            queue_.forgetBursts();
        loop_.select(asFitted(standard), rate());
    }

    void addKnot(double time) {
        const Knot next{time, loop_.phaseAt(time), loop_.frequency()};
        Knot& last = knots_.back();
        if (const double apart = time - last.time; apart > 1 && apart < longestLine * rate())
            last.frequency += std::remainder(next.phase - last.phase - last.frequency * apart, 1) / apart;
        std::shift_left(knots_.begin(), knots_.end(), 1);
        knots_.back() = next;
    }

    void oscillate(Stretch piece) {
        const double origin = double(position()) - double(lookAhead_);
        const auto upTo = [&](double time) {
            const auto end =
                std::size_t(std::clamp(std::ceil(time - origin), double(piece.begin), double(piece.end)));
            return Stretch{std::exchange(piece.begin, end), end};
        };
        const auto run = [&](const Knot& knot, Stretch part, double shift) {
            if (part.empty())
                return;
            Oscillator oscillator;
            oscillator.setFrequency(rate() * knot.frequency, rate());
            oscillator.setPhase(knot.phase + knot.frequency * (origin + double(part.begin) - knot.time) + shift);
            oscillator.spin(part.of(reference.iq()));
        };
        // The hue control spares the burst, so that the ident and the killer see the true axes.
        const double spared = 1.5_us * rate();
        for (std::size_t k = 0; k < knots_.size() && !piece.empty(); ++k) {
            if (hue() != 0)
                run(knots_[k], upTo(knots_[k].time + spared), 0);
            run(knots_[k], upTo(k + 1 < knots_.size() ? knots_[k + 1].time - spared : 1e18), -hue() / 360);
        }
    }

    std::array<Knot, 4> knots_;
    std::size_t lookAhead_ = 0;
    LineTracker lines_;
    BurstGate gate_;
    BurstQueue queue_;
    SubcarrierLoop loop_;
    const TvSystem* system_ = &describe(System::unknown);
};

const Registration<BurstApc> registration{
    "burst-apc", Family::chroma, "The crystal oscillator, locked in phase to the burst", {"hue"}};

} // namespace
} // namespace jungle
