#include "Dsp/Convolution.h"
#include "Dsp/Fir.h"
#include "Dsp/History.h"
#include "Dsp/Phasors.h"
#include "Dsp/SyncLevels.h"
#include "If/Modulation.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

/// Keyed from the envelope itself, so it works before there is any sync to lock to.
class IfAgc final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF"};
    Output out{*this, "out", Signal::iq, "IF with a peak carrier of 1"};
    Output rfAgc{*this, "rf-agc", Signal::control,
                 "For the tuner: high for full gain, and falling above the take-over point"};
    Modulation modulation{*this};
    Parameter most{*this,       "most-gain",    160,
                   {-160, 160}, Unit::decibels, "A weaker signal than this can restore stays weak"};
    Parameter least{*this, "least-gain", -160, {-160, 160}, Unit::decibels, "The other end of the range"};
    Parameter takeOver{*this,       "take-over",    -20,
                       {-160, 160}, Unit::decibels, "Input level at which the RF AGC starts to act"};
    Parameter rfSpan{*this, "rf-span", 6, {0.1, 60}, Unit::decibels, "Further rise that takes it to 0 V"};
    Parameter rfHigh{*this, "rf-high", 9, {0, 12}, Unit::volts, "RF AGC for a weak signal"};
    Parameter unkeyedPeak{
        *this,  "unkeyed-peak", 0,
        {0, 2}, Unit::none,     "Where positive modulation with no sync has its peak held; 0 always keys on black"};
    Readout level{*this, "level", Unit::decibels, "Peak carrier at the input"};

    void prepare(const Setup& setup) override {
        spacing_ = std::max<std::size_t>(1, std::size_t(std::lround(SyncLevels::probeSpacing * setup.rate)));
        envelope_.prepare(spacing_, setup.maxBlock);
        box_.assign(spacing_, 1 / float(spacing_));
        means_.resize(setup.maxBlock);
        for (Fir& filter : soundFilters_) {
            filter.prepare((spacing_ + 1) / 2, setup.maxBlock);
            filter.design([](Samples taps) { kernel::fill(1 / float(taps.size()), taps); });
        }
        levels_ = {};
        peak_ = SteadyLevel(slowestGain);
        gain_ = 1;
        duty_ = 0;
        rewind();
    }

    double costPerSample() const override { return 1.7; }

    void process(std::size_t count) override {
        const Samples window = envelope_.extend(count);
        // The sound carrier would swell the envelope by a tenth. The output is free until it is amplified into.
        soundFilters_[0].process(in[0], out[0]);
        soundFilters_[1].process(in[1], out[1]);
        kernel::magnitude(out.iq(), window.last(count));
        std::size_t done = 0;
        const auto amplifyUpTo = [&](std::size_t end) {
            const Stretch piece{done, end};
            kernel::scale(piece.of(in[0]), gain_, 0, piece.of(out[0]));
            kernel::scale(piece.of(in[1]), gain_, 0, piece.of(out[1]));
            piece.of(rfAgc.pen()).hold(rf_);
            done = end;
        };
        kernel::correlate(window, box_, {means_.data(), count});
        const float toVideo = modulation.positive() ? 1.0F : -1.0F;
        for (; next_ < count; next_ += spacing_) {
            const float probe = means_[next_];
            levels_.add(probe * toVideo);
            mean_ += std::isfinite(probe) ? probe : 0;
            highest_ = std::max(highest_, probe);
            belowSlice_ += probe < levels_.tip() + levels_.depth() / 2 ? 1 : 0;
            if (++probes_ % probesPerStep == 0) {
                amplifyUpTo(next_);
                adjust();
            }
        }
        amplifyUpTo(count);
        next_ -= count;
    }

    void rewind() override {
        next_ = spacing_;
        probes_ = 0;
        mean_ = 0;
        highest_ = 0;
        belowSlice_ = 0;
        levels_.restart();
    }

private:
    static constexpr double slowestGain = 1.0 / 300;
    static constexpr std::size_t probesPerStep = 2 * SyncLevels::probesPerWindow;
    /// Sync is below its slicing level for 7 % of a line, and a sine wave for a third of the time.
    static constexpr double mostSyncDuty = 0.24;
    /// The duty is averaged over this many lines, so that field sync does not pass for the lack of any.
    static constexpr double dutyLines = 48;

    /// The level is renewed every third line. Small steps are spread over those, or the loops further on would take
    /// them for noise, and be slow to follow a carrier that swings up and down the Nyquist slope.
    void glideTo(float gain) {
        constexpr float smallStep = 0.2F, share = 1.0F / 3;
        gain_ = std::abs(gain - gain_) < smallStep * gain_ ? std::lerp(gain_, gain, share) : gain;
    }

    /// The peak that the black level implies; or the real one, if what is taken for sync lasts too long to be.
    double positivePeak() {
        duty_ += (double(std::exchange(belowSlice_, 0)) / double(probesPerStep) - duty_) / dutyLines;
        const double highest = std::exchange(highest_, 0.0F);
        return unkeyedPeak() > 0 && duty_ > mostSyncDuty
                   ? highest / unkeyedPeak()
                   : (levels_.tip() + levels_.depth()) / modulation.blanking();
    }

    void adjust() {
        // A bare carrier has no sync to key on, and is taken as the peak.
        const double mean = std::exchange(mean_, 0) / double(probesPerStep);
        const bool keyed = levels_.depth() > 0.02 * mean && levels_.tip() != 0;
        const double whitePeak = positivePeak();
        const double keyedPeak = modulation.positive() ? whitePeak : -levels_.tip();
        if (probes_ <= probesPerStep)
            return;
        const double peak = std::max(peak_.add(keyed ? keyedPeak : mean), 1e-12);
        if (peak_.primed())
            glideTo(std::min(std::max(float(1 / peak), least.gain()), most.gain()));
        level.set(toDecibels(peak));
        rf_ = float(rfHigh() * std::clamp(1 - (level.get() - takeOver()) / rfSpan(), 0.0, 1.0));
    }

    std::array<Fir, 2> soundFilters_;
    History envelope_;
    std::vector<float> box_, means_;
    SyncLevels levels_;
    SteadyLevel peak_{slowestGain};
    std::size_t spacing_ = 1, next_ = 0, probes_ = 0, belowSlice_ = 0;
    double mean_ = 0, duty_ = 0;
    float highest_ = 0, gain_ = 1, rf_ = 0;
};

const Registration<IfAgc> registration{"if-agc",
                                       Family::intermediate,
                                       "Keyed AGC: holds the sync tip, or black for positive modulation",
                                       {"take-over"}};

} // namespace
} // namespace jungle
