#include "Chroma/SecamEdges.h"
#include "Dsp/BurstGate.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/Phasors.h"
#include "Dsp/Picture.h"
#include "Dsp/SecamBell.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

/// The bell, the limiter and the discriminator: chroma in, its frequency in hertz out.
class SecamDiscriminator {
public:
    void prepare(const Setup& setup) {
        bell_.prepare(setup.maxBlock);
        bell_.set(secamBell(setup.rate));

        std::vector<float> re(tapsSpanning(1.8_us, setup.rate));
        std::vector<float> im(re.size());
        designResponse(
            IqSamples{re, im}, setup.rate,
            [](Hertz f) { return std::abs((f - 4.33_MHz).value) < 1.25e6 ? 1.0 : 0.0; }, 5);
        for (std::size_t c = 0; c < 2; ++c) {
            analytic_[c].prepare(re.size(), setup.maxBlock);
            analytic_[c].setTaps(c == 0 ? re : im);
            carrier_[c].prepare(1, setup.maxBlock);
            turn_[c].resize(setup.maxBlock);
        }
        rate_ = setup.rate;
    }

    void process(ConstSamples in, Samples hertz) {
        const std::size_t count = in.size();
        bell_.process(in, hertz);
        const IqSamples carrier{carrier_[0].extend(count), carrier_[1].extend(count)};
        analytic_[0].process(hertz, carrier.re.subspan(1));
        analytic_[1].process(hertz, carrier.im.subspan(1));
        // Taking only the angle is the limiter.
        const IqSamples turn = IqSamples{turn_[0], turn_[1]}.subspan(0, count);
        kernel::multiplyConjugate(carrier.subspan(1, count), carrier.subspan(0, count), turn);
        kernel::angle(turn, hertz);
        kernel::scale(hertz, float(rate_.value), 0, hertz);
    }

    /// Puts `rest` wherever there was no subcarrier to measure. The last call began at `start` in the block.
    void squelch(Stretch part, std::size_t start, Samples block, Hertz rest) const {
        constexpr float faintest = 0.01F * 0.01F;
        for (std::size_t i = part.begin; i < part.end; ++i)
            if (std::abs(turn_[0][i - start]) + std::abs(turn_[1][i - start]) < faintest)
                block[i] = float(rest.value);
    }

    std::size_t delay() const { return analytic_[0].delay(); }

private:
    RecursiveFilter bell_;
    std::array<Fir, 2> analytic_;
    std::array<History, 2> carrier_;
    std::array<std::vector<float>, 2> turn_;
    Hertz rate_;
};

class SecamDecoder final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video or chroma"};
    Input timing{*this, "timing", Signal::timing, "Keys the ident and the blanking"};
    Input system{*this, "system", Signal::control, "It rests unless this says SECAM, or has no cable",
                 Need::optional};
    Output blue{*this, "b-y", Signal::video, "Blue colour difference on its lines, and 0 between"};
    Output red{*this, "r-y", Signal::video, "Red colour difference on its lines, and 0 between"};
    Parameter bandwidth{*this, "bandwidth", 1.2e6, {0.3e6, 2e6}, Unit::hertz, "Where the outputs are 6 dB down"};
    Toggle restoreEdges{*this, "restore-edges", false,
                        "Put back what the transmitter's limiter takes from strong colour edges"};
    Readout ident{*this, "ident", Unit::lamp, "The two rest frequencies alternate on the back porch"};

    void prepare(const Setup& setup) override {
        discriminator_.prepare(setup);
        lines_.prepare(setup.rate);
        porch_.prepare(porchTo - porchFrom, setup.rate);
        edges_.prepare(setup.rate);
        hertz_.resize(setup.maxBlock);
        deEmphasis_.prepare(setup.maxBlock);
        deEmphasis_.set(Biquad::fromAnalogue({1, 1.0 / 3, 0}, {1, 1, 0}, secam::emphasisCorner, setup.rate));
        for (Fir& filter : filters_)
            filter.prepare(tapsSpanning(1.3_us, setup.rate), setup.maxBlock);
        setLatency(discriminator_.delay() + filters_[0].delay());
        agreement_ = 0;
    }

    void update() override {
        for (Fir& filter : filters_)
            filter.design([&](Samples taps) { designLowPass(taps, bandwidth.hertz(), rate(), 50); });
    }

    void process(std::size_t) override {
        blue.silence();
        red.silence();
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine) {
                redLine_ = !redLine_;
                awake_ = !system.connected() || systemAt(system.wave(), span.begin).coding == ColourCoding::secam;
            }
            if (awake_)
                decode(span);
        });
        ident.set(awake_ && identified());
    }

    void rewind() override { unproven_ = true; }

private:
    /// The subcarrier starts at 5.6 us, and the bell takes a while to ring up.
    static constexpr Seconds porchFrom = 7.4_us, porchTo = 9.4_us;

    bool identified() const { return agreement_ > 0.3; }

    void decode(const LineSpan& span) {
        const Seconds late = double(discriminator_.delay()) / rate();
        const Samples signal = span.of(Samples(hertz_));
        discriminator_.process(span.of(in.samples()), signal);
        const bool measured = porch_.collect(span, hertz_, porchFrom + late, porchTo + late);

        // The limiter turns the gaps in the subcarrier into full-scale noise, so they are blanked.
        const Stretch picture = span.between(porchTo + late, span.line.period / rate() - 1.4_us + late);
        kernel::fill(0, Stretch{span.begin, picture.begin}.of(Samples(hertz_)));
        kernel::fill(0, Stretch{picture.end, span.end}.of(Samples(hertz_)));
        if (measured && span.line.lineLocked && span.line.row >= float(span.line.scan().topRow) &&
            span.line.ordinary())
            identify(Hertz{porch_.mean()});
        const Hertz rest = redLine_ ? secam::redRest : secam::blueRest;
        // The subcarrier starts and stops part way along the outer lines, and the delay line shows the one above.
        if (!carriesPicture(span.line))
            discriminator_.squelch(picture, span.begin, hertz_, rest);
        const double perHertz =
            identified() ? peakWhite.value / (redLine_ ? secam::redDeviation : secam::blueDeviation).value : 0;
        const Samples deviation = picture.of(Samples(hertz_));
        // Well outside the real swing, or clipped noise would pull the strongest colours towards grey.
        kernel::limit(deviation, 2.8e6F, 5.9e6F, deviation);
        if (span.startsLine || measured)
            edges_.startLine(rest);
        if (restoreEdges())
            edges_.restore(deviation);
        kernel::scale(deviation, float(perHertz), float(-rest.value * perHertz), deviation);
        deEmphasis_.process(signal, signal);
        copy(deviation, picture.of(redLine_ ? red.samples() : blue.samples()));
        filters_[0].process(span.of(blue.samples()), span.of(blue.samples()));
        filters_[1].process(span.of(red.samples()), span.of(red.samples()));
    }

    void identify(Hertz porch) {
        const Hertz apart = secam::redRest - secam::blueRest;
        const double lean = (porch - secam::blueRest) / apart * 2 - 1; // -1 on a blue line, 1 on a red
        const double vote = std::abs(lean) < 3 ? std::clamp(redLine_ ? lean : -lean, -1.0, 1.0) : 0;
        against_ += (vote - against_) / 3;
        if (against_ < -0.4 || (std::exchange(unproven_, false) && vote < 0)) {
            redLine_ = !redLine_;
            against_ = 0.4;
        }
        agreement_ += (vote - agreement_) / 32;
    }

    SecamDiscriminator discriminator_;
    LineTracker lines_;
    Gate porch_;
    SecamEdges edges_;
    std::vector<float> hertz_;
    RecursiveFilter deEmphasis_;
    std::array<Fir, 2> filters_;
    double agreement_ = 0, against_ = 0; ///< With the flip-flop: slowly for the killer, and quickly to correct it.
    bool redLine_ = false, awake_ = false, unproven_ = true;
};

const Registration<SecamDecoder> registration{"secam-decoder", Family::chroma,
                                              "Bell filter, limiter, FM discriminator, de-emphasis and line ident"};

} // namespace
} // namespace jungle
