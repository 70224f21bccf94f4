#pragma once

#include "Dsp/Arithmetic.h"
#include "Dsp/Convolution.h"
#include "Dsp/Tracking.h"
#include "Dsp/Units.h"

namespace jungle {

/// Finds the sync tip and depth with no help from the time base, so that any gain and offset will do.
/// It looks at half a line at a time; the lowest point of three such windows is a sync tip, and the back
/// porch is a fixed time after it.
class SyncLevels {
public:
    static constexpr Seconds probeSpacing = 0.5_us;
    static constexpr std::size_t probesPerWindow = 64;

    /// Takes the low-passed signal at each probe. After the last of a window, the levels suit the
    /// window before it.
    void add(float level) {
        probes_[2 + filled_] = std::isfinite(level) ? level : tip_ + depth_;
        if (++filled_ < probesPerWindow)
            return;
        smooth();
        if (++windows_ >= 3)
            judge();
        std::copy(means_.begin() + probesPerWindow, means_.end(), means_.begin());
        filled_ = 0;
    }

    /// How many more probes end the window.
    std::size_t wanted() const { return probesPerWindow - filled_; }

    void restart() { filled_ = windows_ = 0; }
    float tip() const { return tip_; }
    float depth() const { return depth_; }
    bool found() const { return depth_ > 1e-5F * std::abs(tip_) + 1e-12F; }

private:
    /// Turns the latest window's probes into means of three. The last has to wait for the next window.
    void smooth() {
        const Samples latest = Samples(means_).subspan(2 * probesPerWindow - 1, probesPerWindow);
        kernel::correlate(probes_, std::array{1.0F / 3, 1.0F / 3, 1.0F / 3}, latest);
        std::copy_n(probes_.end() - 2, 2, probes_.begin());
    }

    std::size_t lowestOf(std::size_t from, std::size_t to) const {
        const ConstSamples levels = ConstSamples(means_).subspan(from, to - from);
        const float least = kernel::extremes(levels).lowest;
        return from + kernel::findBelow(levels, std::nextafter(least, std::numeric_limits<float>::infinity())) %
                          levels.size();
    }

    void judge() {
        // The same pulse a line away may be a little lower, so the search stops short of it.
        constexpr std::size_t searched = 44;
        constexpr std::size_t tipToPorch = 10;
        const std::size_t lowest = lowestOf(probesPerWindow - searched, 2 * probesPerWindow + searched);
        if ((lowest < probesPerWindow || lowest >= 2 * probesPerWindow) && ++idle_ < 4)
            return;
        idle_ = 0;
        // The median passes over broad pulses, which have no porch, and copy-protection pulses.
        const float height = means_[lowest + tipToPorch] - means_[lowest];
        depth_ = depths_.add(height);
        if (height > 0.3F * depth_)
            tip_ = tips_.add(means_[lowest]);
    }

    std::array<float, probesPerWindow + 2> probes_{};
    std::array<float, 3 * probesPerWindow> means_{};
    std::size_t filled_ = 0, windows_ = 0, idle_ = 0;
    RunningMedian<31> depths_;
    RunningMedian<3> tips_;
    float tip_ = 0, depth_ = 0;
};

} // namespace jungle
