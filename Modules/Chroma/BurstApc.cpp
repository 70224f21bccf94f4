#include "Chroma/SubcarrierLoop.h"
#include "Dsp/LevelGate.h"
#include "Dsp/Oscillator.h"
#include "Node/Registry.h"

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
    Readout lock{*this, "lock", Unit::lamp, "The oscillator is in phase with the burst"};
    Readout frequency{*this, "frequency", Unit::hertz, "Of the oscillator"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(setup.rate);
        loop_ = {};
        loop_.select(*system_, setup.rate);
    }

    void process(std::size_t) override {
        lines_.split(timing.timing(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                loop_.select(*(system_ = &systemAt(system.samples(), span.begin)), rate());
            // The hue control spares the burst, so that the ident and the killer see the true axes.
            const SplitSpan split(span, BurstGate::closes);
            oscillate(split.before, 0);
            if (const auto burst = gate_.measure(span, in.samples(), system_->subcarrier);
                burst && span.line.lineLocked)
                loop_.add(*burst, span.line, {pullIn.hertz(), gain(), adaptive()});
            oscillate(split.after, -hue() / 360);
        });
        lock.set(loop_.locked());
        frequency.set(loop_.frequency() * rate().value);
    }

    void rewind() override { loop_.rewind(); }

private:
    void oscillate(Stretch piece, double shift) {
        Oscillator oscillator;
        oscillator.setFrequency(rate() * loop_.frequency(), rate());
        oscillator.setPhase(loop_.phaseAt(double(position()) + double(piece.begin)) + shift);
        oscillator.generate(piece.of(reference.iq()));
    }

    LineTracker lines_;
    BurstGate gate_;
    SubcarrierLoop loop_;
    const TvSystem* system_ = &describe(System::unknown);
};

const Registration<BurstApc> registration{"burst-apc", Family::chroma,
                                          "The crystal oscillator, locked in phase to the burst"};

} // namespace
} // namespace jungle
