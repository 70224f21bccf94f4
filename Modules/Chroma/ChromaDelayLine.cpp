#include "Dsp/BurstGate.h"
#include "Dsp/Convolution.h"
#include "Dsp/History.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class ChromaDelayLine final : public Stage {
public:
    enum class Mode { bySystem, off, always, secamOnly };

    Input blueIn{*this, "b-y", Signal::video, "From the PAL and NTSC demodulator"};
    Input redIn{*this, "r-y", Signal::video, "From the PAL and NTSC demodulator"};
    Input secamBlue{*this, "secam-b-y", Signal::video, "From the SECAM decoder; added to the first",
                    Need::optional};
    Input secamRed{*this, "secam-r-y", Signal::video, "From the SECAM decoder; added to the second",
                   Need::optional};
    Input timing{*this, "timing", Signal::timing, "Sets the length of the line"};
    Input system{*this, "system", Signal::control, "PAL averages two lines, SECAM adds them, and NTSC passes",
                 Need::optional};
    Output blueOut{*this, "b-y", Signal::video, "Blue colour difference"};
    Output redOut{*this, "r-y", Signal::video, "Red colour difference"};
    Choice<Mode> mode{
        *this, "mode", Mode::bySystem, {"auto", "off", "always", "secam-only"}, "When the delayed line is used"};

    Toggle centred{*this, "centred", false,
                   "Use lines above and below alike, so that the colour does not drop by half a line",
                   Change::rebuild};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        longest_ = std::size_t(68.0_us * setup.rate) + 1;
        setLatency(centred() ? 2 * longest_ : 0);
        for (History& history : past_)
            history.prepare(centred() ? 4 * longest_ : longest_, setup.maxBlock);
    }

    double costPerSample() const override { return 0.7; }

    void process(std::size_t count) override {
        const std::array<Samples, 2> windows{past_[0].extend(count), past_[1].extend(count)};
        add(blueIn, secamBlue, windows[0].last(count));
        add(redIn, secamRed, windows[1].last(count));
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                coding_ = systemAt(system.wave(), span.begin).coding;
            const auto line = std::min(longest_, std::size_t(span.line.period + 0.499));
            const std::size_t centre = past_[0].depth() - latency() + span.begin;
            combine(&windows[0][centre], line, span.of(blueOut.samples()));
            combine(&windows[1][centre], line, span.of(redOut.samples()));
        });
    }

private:
    /// One of the two decoders is usually at rest.
    static void add(const Input& first, const Input& second, Samples sum) {
        if (second.wave().level() == 0.0F)
            first.wave().expand(sum);
        else
            kernel::mix(first.samples(), 1, second.samples(), 1, 0, sum);
    }

    void combine(const float* centre, std::size_t line, Samples out) const {
        const auto filter = [&](std::size_t linesBack, std::initializer_list<float> taps) {
            kernel::correlateSpaced({centre - linesBack * line, out.size() + (taps.size() - 1) * line}, taps, line,
                                    out);
        };
        const float share = delayedShare();
        if (share == 0)
            filter(0, {1});
        else if (!centred())
            filter(1, {share, share});
        else if (coding_ == ColourCoding::secam)
            filter(1, {0.5F, 1, 0.5F});
        else // the flattest filter of five lines that cancels what alternates
            filter(2, {-1.0F / 16, 4.0F / 16, 10.0F / 16, 4.0F / 16, -1.0F / 16});
    }

    float delayedShare() const {
        if (mode() == Mode::off)
            return 0;
        if (coding_ == ColourCoding::secam)
            return 1;
        return mode() == Mode::always || (mode() == Mode::bySystem && coding_ == ColourCoding::pal) ? 0.5F : 0;
    }

    LineTracker lines_;
    std::array<History, 2> past_;
    std::size_t longest_ = 0;
    ColourCoding coding_ = ColourCoding::none;
};

const Registration<ChromaDelayLine> registration{"chroma-delay-line", Family::chroma,
                                                 "The baseband 1H delay line of PAL and SECAM"};

} // namespace
} // namespace jungle
