#include "Dsp/BurstGate.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class ChromaDemodulator final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Chroma"};
    Input reference{*this, "reference", Signal::iq, "From the burst APC"};
    Input vSwitch{*this, "switch", Signal::control, "From the PAL ident", Need::optional};
    Input colour{*this, "colour", Signal::control, "From the colour killer", Need::optional};
    Input system{*this, "system", Signal::control, "Silences the outputs for SECAM", Need::optional};
    Output blue{*this, "b-y", Signal::video, "Blue colour difference"};
    Output red{*this, "r-y", Signal::video, "Red colour difference"};
    Parameter bandwidth{*this, "bandwidth", 1.3e6, {0.3e6, 3e6}, Unit::hertz, "Where the outputs are 6 dB down"};

    void prepare(const Setup& setup) override {
        for (Fir& filter : filters_)
            filter.prepare(tapsSpanning(1.3_us, setup.rate), setup.maxBlock);
        setLatency(filters_[0].delay());
    }

    void update() override {
        // At a low rate the detectors' second harmonic aliases down, and has to stay in the stop band.
        const Hertz alias{std::abs((rate() - 2 * palSubcarrier).value)};
        const Hertz cutOff = std::min(bandwidth.hertz(), std::max(alias - 1.6_MHz, 1.0_MHz));
        for (Fir& filter : filters_)
            filter.design([&](Samples taps) { designLowPass(taps, cutOff, rate(), 50); });
    }

    double costPerSample() const override { return 1.2; }

    void process(std::size_t count) override {
        detected_ = {filters_[0].open(count), filters_[1].open(count)};
        forEachRun(system.wave(), [&](Stretch run, float code) {
            const bool rests = describe(systemFrom(code)).coding == ColourCoding::secam;
            forEachLevel(colour, run, [&](Stretch piece, float gain) { mix(piece, rests ? 0 : gain); });
        });
        filters_[0].close(blue.samples());
        filters_[1].close(red.samples());
    }

private:
    /// A control with no cable is 1.
    template <class Visit>
    static void forEachLevel(const Input& control, Stretch within, Visit visit) {
        if (!control.connected())
            return visit(within, 1.0F);
        forEachRun(within.of(control.wave()), [&](Stretch run, float level) {
            visit(Stretch{within.begin + run.begin, within.begin + run.end}, level);
        });
    }

    void mix(Stretch piece, float gain) {
        kernel::multiply(piece.of(in.samples()), piece.of(reference[0]), gain * float(2 / uWeight),
                         piece.of(detected_[0]));
        forEachLevel(vSwitch, piece, [&](Stretch line, float sign) {
            kernel::multiply(line.of(in.samples()), line.of(reference[1]), gain * sign * float(-2 / vWeight),
                             line.of(detected_[1]));
        });
    }

    std::array<Fir, 2> filters_;
    std::array<Samples, 2> detected_;
};

const Registration<ChromaDemodulator> registration{"chroma-demodulator", Family::chroma,
                                                   "Synchronous detectors for PAL and NTSC"};

} // namespace
} // namespace jungle
