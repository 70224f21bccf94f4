#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/Gate.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// A Gaussian low-pass that costs only a copy while it is wide open.
class Softener {
public:
    void prepare(Seconds longest, const Setup& setup) {
        taps_.assign(tapsSpanning(longest, setup.rate), 0.0F);
        history_.prepare(taps_.size() - 1, setup.maxBlock);
        reach_ = 0;
    }

    /// The standard deviation of the impulse response, in samples.
    void set(double spread) {
        reach_ = spread < 0.3 ? 0 : std::min(delay(), std::size_t(3 * spread + 1));
        for (std::size_t k = 0; k <= 2 * reach_ && reach_ > 0; ++k)
            taps_[k] = float(std::exp(-0.5 * std::pow((double(k) - double(reach_)) / spread, 2)));
        kernel::scale(taps(), 1 / std::max(1.0F, kernel::sum(taps())), 0, taps());
    }

    void process(ConstSamples in, Samples out) {
        history_.slide(in, [&](ConstSamples window, std::size_t first) {
            const Samples part = out.subspan(first, window.size() - history_.depth());
            if (reach_ == 0)
                copy(window.subspan(delay(), part.size()), part);
            else
                kernel::correlate(window.subspan(delay() - reach_), taps(), part);
        });
    }

    std::size_t delay() const { return taps_.size() / 2; }

private:
    Samples taps() { return {taps_.data(), 2 * reach_ + 1}; }

    std::vector<float> taps_;
    History history_;
    std::size_t reach_ = 0;
};

/// Blends each line with the one above, which has been blended in its turn.
class LineBlender {
public:
    void prepare(const Setup& setup) { past_.prepare(std::size_t(68.0_us * setup.rate) + 1, setup.maxBlock); }

    void process(Samples signal, double period, float share) {
        const std::size_t line = std::clamp<std::size_t>(std::size_t(std::llround(period)), 1, past_.depth());
        for (Samples rest = signal; !rest.empty();) {
            const Samples piece = rest.first(std::min(line, rest.size()));
            const Samples window = past_.extend(piece.size());
            kernel::mix(piece, 1 - share, window.subspan(past_.depth() - line), share, 0, piece);
            copy(piece, window.last(piece.size()));
            rest = rest.subspan(piece.size());
        }
    }

private:
    History past_;
};

class SnowFilter final : public Stage {
public:
    Input lumaIn{*this, "y", Signal::video, "Luma; the noise is measured on its back porch"};
    Input blueIn{*this, "b-y", Signal::video, "Blue colour difference"};
    Input redIn{*this, "r-y", Signal::video, "Red colour difference"};
    Input timing{*this, "timing", Signal::timing, "Keys the measurement"};
    Output lumaOut{*this, "y", Signal::video, "Luma"};
    Output blueOut{*this, "b-y", Signal::video, "Blue colour difference"};
    Output redOut{*this, "r-y", Signal::video, "Red colour difference"};
    Parameter onset{*this,   "onset",        28,
                    {0, 60}, Unit::decibels, "Signal-to-noise ratio below which the picture is softened"};
    Readout signalToNoise{*this, "signal-to-noise", Unit::decibels, "White against the rms noise of the luma"};

    void prepare(const Setup& setup) override {
        for (Softener& softener : softeners_)
            softener.prepare(3.6_us, setup);
        setLatency(softeners_[0].delay());
        for (LineBlender& blender : blenders_)
            blender.prepare(setup);
        lines_.prepare(setup.rate);
        porch_.prepare(porchTo - porchFrom, setup.rate);
        powers_ = {};
        power_ = measured_ = spread_ = 0;
    }

    void update() override { harmlessPower_ = std::pow(peakWhite.value / onset.gain(), 2); }

    void process(std::size_t count) override {
        done_ = 0;
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                adjust(span.begin);
            if (const ConstSamples porch = porch_.glimpse(span, lumaIn.samples(), porchFrom, porchTo);
                !porch.empty() && span.line.lineLocked && span.line.ordinary())
                measure(porch);
            // Noise that clips at black and white would wash the colours out.
            if (const auto share = float(std::min(0.6, spread_ / 200e-9 - 0.2)); share > 0) {
                softenUpTo(span.end);
                blenders_[0].process(span.of(blueOut.samples()), span.line.period, share);
                blenders_[1].process(span.of(redOut.samples()), span.line.period, share);
            }
        });
        softenUpTo(count);
        signalToNoise.set(ratio());
    }

private:
    /// The sync tip would be quieter, but discs put a pilot tone on it and overloads clip it.
    static constexpr Seconds porchFrom = 6.0_us, porchTo = 8.6_us;

    double ratio() const { return toDecibels(peakWhite.value / std::sqrt(power_ + 1e-10)); }

    void measure(ConstSamples porch) {
        const auto count = float(porch.size());
        const float mean = kernel::sum(porch) / count;
        const float power = kernel::dot(porch, porch) / count - mean * mean;
        if (std::isfinite(power))
            power_ += (powers_.add(std::clamp(power, 0.0F, 0.1F)) - power_) /
                      (measured_ = std::min(measured_ + 1, 256.0));
    }

    void softenUpTo(std::size_t end) {
        const Stretch piece{std::exchange(done_, end), end};
        softeners_[0].process(piece.of(lumaIn.samples()), piece.of(lumaOut.samples()));
        softeners_[1].process(piece.of(blueIn.samples()), piece.of(blueOut.samples()));
        softeners_[2].process(piece.of(redIn.samples()), piece.of(redOut.samples()));
    }

    void adjust(std::size_t from) {
        if (spread_ == 0 && power_ < harmlessPower_)
            return;
        // Steps of 5 ns, so that the taps are seldom redrawn.
        const double wanted = std::round(std::clamp((onset() - ratio()) / 12, 0.0, 1.3) * 32) * 5e-9;
        if (std::abs(wanted - spread_) < 7e-9 && (wanted > 0 || spread_ == 0))
            return;
        softenUpTo(from);
        spread_ = wanted;
        softeners_[0].set(Seconds{spread_} * rate());
        for (std::size_t c = 1; c < 3; ++c)
            softeners_[c].set(Seconds{4 * spread_} * rate());
    }

    std::array<Softener, 3> softeners_;
    std::array<LineBlender, 2> blenders_;
    LineTracker lines_;
    Gate porch_;
    RunningMedian<3> powers_;
    std::size_t done_ = 0;
    double power_ = 0, measured_ = 0, spread_ = 0, harmlessPower_ = 0;
};

const Registration<SnowFilter> registration{
    "snow-filter", Family::luma, "Trades sharpness for less noise, as far as a weak signal calls for it"};

} // namespace
} // namespace jungle
