// The two detectors that compare the burst with the subcarrier reference: one on each of its axes.
#include "Chroma/StripeGuard.h"
#include "Dsp/BurstGate.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class BurstDetector : public Stage {
public:
    Input in{*this, "in", Signal::video, "Chroma, after the ACC"};
    Input reference{*this, "reference", Signal::iq, "From the burst APC"};
    Input timing{*this, "timing", Signal::timing, "Keys the burst"};
    Input system{*this, "system", Signal::control, "The colour system", Need::optional};

    void prepare(const Setup& setup) final {
        lines_.prepare(setup.rate);
        gate_.prepare(setup.rate);
        reset();
    }

protected:
    /// Fills `out` with the level that `startLine` gives each line.
    void detect(const WavePen& out) {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                level_ = startLine(*(system_ = &systemAt(system.wave(), span.begin)));
            const auto burst = gate_.demodulate(span, in.samples(), reference.iq(), system_->subcarrier);
            if (burst)
                add(*burst / burstAmplitude(*system_).value, *system_);
            listen(span, *system_);
            span.of(out).hold(level_);
        });
    }

private:
    virtual void reset() = 0;
    virtual void listen(const LineSpan&, const TvSystem&) {}
    virtual float startLine(const TvSystem& standard) = 0;
    /// Takes the burst as U + jV, where 1 is the standard's amplitude.
    virtual void add(std::complex<double> burst, const TvSystem& standard) = 0;

    LineTracker lines_;
    BurstGate gate_;
    const TvSystem* system_ = &describe(System::unknown);
    float level_ = 0;
};

class PalIdent final : public BurstDetector {
public:
    Output vSwitch{*this, "switch", Signal::control, "The sign of V on this line; always 1 outside PAL"};
    Toggle correct{*this, "correct", true, "Put the flip-flop right when it disagrees with the burst"};
    Readout ident{*this, "ident", Unit::lamp, "The burst swings in step with the flip-flop"};

    void process(std::size_t) override {
        detect(vSwitch.pen());
        ident.set(agreement_ > 0.3);
    }

    void rewind() override { reset(); }

private:
    void reset() override {
        agreement_ = 0;
        guard_ = {};
    }

    float startLine(const TvSystem& standard) override {
        sign_ = standard.coding == ColourCoding::pal ? -sign_ : 1;
        return sign_;
    }

    void add(std::complex<double> burst, const TvSystem&) override {
        const double swing = sign_ * burst.imag() / (sizeOf(burst) + 0.01);
        if (!guard_.admits(swing < 0))
            return;
        agreement_ += (swing - agreement_) / 6;
        if (agreement_ < -0.15 && correct()) {
            sign_ = -sign_;
            agreement_ = -agreement_;
        }
    }

    StripeGuard guard_;
    float sign_ = 1;
    double agreement_ = 0;
};

class ColourKiller final : public BurstDetector {
public:
    enum class Mode { automatic, colour, kill };

    Output pass{*this, "colour", Signal::control, "1 lets the colour through; 0 kills it"};
    Choice<Mode> mode{
        *this, "mode", Mode::automatic, {"auto", "colour", "kill"}, "Go by the burst, or force either state"};
    Parameter threshold{
        *this,    "threshold",    -14,
        {-60, 0}, Unit::decibels, "Weakest burst that counts, against the standard's, after the ACC"};
    Parameter hysteresis{*this, "hysteresis", 2, {0, 12}, Unit::decibels, "Between turning off and turning on"};
    Readout colour{*this, "colour", Unit::lamp, "Colour is let through"};

    void update() override {
        lostBelow_ = fromDecibels(threshold() - hysteresis() / 2);
        foundAbove_ = fromDecibels(threshold() + hysteresis() / 2);
    }

    void process(std::size_t) override { detect(pass.pen()); }

private:
    void reset() override {
        inPhase_ = size_ = 0;
        residues_ = {};
        guard_ = {};
        for (Gate& gate : quietGates_)
            gate.prepare(quietLength, rate());
        counted_ = 4;
        seen_ = false;
    }

    float startLine(const TvSystem& standard) override {
        const double needed = seen_ ? lostBelow_ : foundAbove_;
        seen_ = inPhase_ > needed && inPhase_ > (seen_ ? 0.35 : 0.5) * size_ &&
                std::min(residues_[0], residues_[1]) < (seen_ ? 0.6 : 0.5) * inPhase_;
        // A SECAM decoder has a killer of its own.
        const bool found = hasBurst(standard) ? seen_ : standard.coding == ColourCoding::secam;
        const bool on = mode() == Mode::automatic ? found : mode() == Mode::colour;
        colour.set(on);
        return on ? 1 : 0;
    }

    void add(std::complex<double> burst, const TvSystem& standard) override {
        burst /= std::max(1.0, sizeOf(burst) / 2); // an impulse must not outweigh many lines
        const double swing = standard.coding == ColourCoding::pal ? std::numbers::sqrt2 : 1;
        if (!guard_.admits(-burst.real() * swing < 0.5 * inPhase_))
            return;
        const double lines = counted_ = std::min(counted_ + 1, 64.0);
        inPhase_ += (-burst.real() * swing - inPhase_) / lines;
        size_ += (sizeOf(burst) - size_) / lines;
    }

    /// Whatever is on the chroma where there should be none, such as a stray carrier, would show as false
    /// colour. A disc's pilot is only on the sync tip and a long burst only after the usual one, so the
    /// quieter of the two places counts.
    void listen(const LineSpan& span, const TvSystem& standard) override {
        constexpr std::array starts{1.9_us, 8.4_us};
        for (std::size_t i = 0; i < starts.size(); ++i)
            if (const ConstSamples chroma =
                    quietGates_[i].glimpse(span, in.samples(), starts[i], starts[i] + quietLength);
                !chroma.empty() && span.line.ordinary()) {
                const double amplitude = std::sqrt(2 * kernel::dot(chroma, chroma) / double(chroma.size())) /
                                         burstAmplitude(standard).value;
                residues_[i] += ((amplitude < 2 ? amplitude : 2) - residues_[i]) / 64;
            }
    }

    static constexpr Seconds quietLength = 0.7_us;
    std::array<Gate, 2> quietGates_;
    std::array<double, 2> residues_{};
    StripeGuard guard_;
    double inPhase_ = 0, size_ = 0, counted_ = 4, lostBelow_ = 0, foundAbove_ = 0;
    bool seen_ = false;
};

const Registration<PalIdent> ident{"pal-ident", Family::chroma, "The PAL flip-flop, phased by the swinging burst"};
const Registration<ColourKiller> killer{"colour-killer",
                                        Family::chroma,
                                        "Turns the colour off unless the oscillator is locked to a burst",
                                        {"threshold"}};

} // namespace
} // namespace jungle
