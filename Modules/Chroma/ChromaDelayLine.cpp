#include "Dsp/BurstGate.h"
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

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        for (History& history : past_)
            history.prepare(std::size_t(100.0_us * setup.rate) + 1, setup.maxBlock);
    }

    void process(std::size_t count) override {
        const std::array<Samples, 2> windows{past_[0].extend(count), past_[1].extend(count)};
        const std::size_t depth = past_[0].depth();
        kernel::mix(blueIn.samples(), 1, secamBlue.samples(), 1, 0, windows[0].subspan(depth));
        kernel::mix(redIn.samples(), 1, secamRed.samples(), 1, 0, windows[1].subspan(depth));
        lines_.split(timing.timing(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                coding_ = systemAt(system.samples(), span.begin).coding;
            const float earlier = delayedShare();
            const float direct = earlier == 0.5F ? 0.5F : 1;
            const std::size_t back = std::min(depth, std::size_t(span.line.period + 0.499));
            for (std::size_t c = 0; c < 2; ++c)
                kernel::mix(span.of(windows[c].subspan(depth)), direct, span.of(windows[c].subspan(depth - back)),
                            earlier, 0, span.of(c == 0 ? blueOut.samples() : redOut.samples()));
        });
    }

private:
    float delayedShare() const {
        if (mode() == Mode::off)
            return 0;
        if (coding_ == ColourCoding::secam)
            return 1;
        return mode() == Mode::always || (mode() == Mode::bySystem && coding_ == ColourCoding::pal) ? 0.5F : 0;
    }

    LineTracker lines_;
    std::array<History, 2> past_;
    ColourCoding coding_ = ColourCoding::none;
};

const Registration<ChromaDelayLine> registration{"chroma-delay-line", Family::chroma,
                                                 "The baseband 1H delay line of PAL and SECAM"};

} // namespace
} // namespace jungle
