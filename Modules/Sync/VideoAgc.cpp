#include "Dsp/BurstGate.h"
#include "Dsp/Convolution.h"
#include "Dsp/LevelGate.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// The brightest patch of the picture. Patches are averaged down the screen, so noise and colour do not count.
class PeakWhite {
public:
    static constexpr Seconds from = 12.0_us, to = 60.0_us;

    void addLine(ConstSamples active, double scale) {
        const std::size_t width = active.size() / patches_.size();
        peak_ *= 1 - 1.0 / 60000; // a few seconds
        if (width == 0)
            return;
        std::array<float, patchCount> sums;
        kernel::sumPatches(active, width, sums);
        const double perSample = scale / double(width);
        for (std::size_t i = 0; i < patchCount; ++i) {
            const double level = sums[i] * perSample;
            patches_[i] += (std::clamp(std::isfinite(level) ? level : 0, 0.0, 10.0) - patches_[i]) * (1.0 / 12);
            peak_ = std::max(peak_, patches_[i]);
        }
    }

    void forget() { *this = {}; }
    double peak() const { return peak_; }

private:
    static constexpr std::size_t patchCount = 16;

    std::array<double, patchCount> patches_{};
    double peak_ = 0;
};

class VideoAgc final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Video with blanking clamped at 0"};
    Input timing{*this, "timing", Signal::timing, "Keys the measurements"};
    Input system{*this, "system", Signal::control, "Gives the standard's levels", Need::optional};
    Output out{*this, "out", Signal::video, "Video at the standard's 1 V"};
    Parameter syncDepth{*this,  "sync-depth", 0,
                        {0, 2}, Unit::volts,  "Depth that the sync is brought to; 0 is the standard's"};
    Toggle guard{*this, "crushed-sync-guard", true,
                 "Go by the burst and peak white when they show that the sync has been compressed"};
    Readout gain{*this, "gain", Unit::decibels, "Present gain"};
    Readout crushed{*this, "crushed", Unit::lamp, "The sync is too small for the rest of the signal"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        tipGate_.prepare(LevelGate::syncTip, setup.rate);
        burstGate_.prepare(setup.rate);
        activeGate_.prepare(PeakWhite::to - PeakWhite::from, setup.rate);
        depth_ = SteadyLevel(slowestGain);
        white_ = {};
        burstRatio_ = 0;
        gain_ = 1;
    }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                setGain(*(system_ = &systemAt(system.wave(), span.begin)));
            measure(span);
            kernel::scale(span.of(in.samples()), float(gain_), 0, span.of(out.samples()));
        });
        gain.set(toDecibels(gain_));
    }

private:
    static constexpr double slowestGain = 1.0 / 400;

    double syncGain(const TvSystem& standard) const {
        return (syncDepth() > 0 ? syncDepth() : standard.levels.syncDepth.value) / depth_.level();
    }

    void measure(const LineSpan& span) {
        const auto tip = tipGate_.measure(span, in.samples());
        const auto burst = burstGate_.measure(span, in.samples(), system_->subcarrier);
        const ConstSamples active =
            guard() ? activeGate_.glimpse(span, in.samples(), PeakWhite::from, PeakWhite::to) : ConstSamples{};
        // The lines above the picture may carry copy-protection pulses, which are meant to upset an AGC.
        if (!span.line.lineLocked || !span.line.ordinary() || span.line.row < float(span.line.scan().topRow))
            return;
        // When the signal goes, the flywheel stays locked for a while; the gain must not soar meanwhile.
        constexpr int outlastsFlywheel = 40;
        if (tip)
            faintLines_ = *tip < -0.2 * depth_.level() ? 0 : faintLines_ + 1;
        if (tip && (faintLines_ == 0 || faintLines_ > outlastsFlywheel)) {
            const double before = depth_.level();
            // Whatever was measured across a step in gain says nothing about the signal's proportions.
            if (std::abs(depth_.add(-*tip) - before) > 0.05 * before)
                white_.forget();
        }
        if (depth_.level() <= 0)
            return;
        if (burst) {
            const double ratio = burst->amplitude() * syncGain(*system_) / burstAmplitude(*system_).value;
            burstRatio_ += (std::min(ratio, 10.0) - burstRatio_) / 128;
        }
        if (!active.empty())
            white_.addLine(active, syncGain(*system_) / system_->levels.white.value);
    }

    /// How much larger the signal is than its sync says. A large burst alone may be only a tilted channel,
    /// and a high white alone only a bright picture, so it takes both, or one by a wide margin.
    double excess(const TvSystem& standard) const {
        const double white = white_.peak();
        if (!hasBurst(standard))
            return white > 1.12 ? white : 1;
        const bool agreed = white > 1.04 && burstRatio_ > 1.04;
        return agreed || burstRatio_ > 1.7 ? std::max(white, white > 0.9 * burstRatio_ ? 1 : burstRatio_) : 1;
    }

    void setGain(const TvSystem& standard) {
        if (!(depth_.level() > 1e-15))
            return;
        const double surplus = guard() ? excess(standard) : 1;
        gain_ = syncGain(standard) / surplus;
        crushed.set(surplus > 1);
    }

    LineTracker lines_;
    LevelGate tipGate_;
    BurstGate burstGate_;
    Gate activeGate_;
    SteadyLevel depth_{slowestGain};
    PeakWhite white_;
    const TvSystem* system_ = &describe(System::unknown);
    double burstRatio_ = 0, gain_ = 1;
    int faintLines_ = 0;
};

const Registration<VideoAgc> registration{"video-agc", Family::sync,
                                          "Brings composite video to its standard level, by the depth of its sync"};

} // namespace
} // namespace jungle
