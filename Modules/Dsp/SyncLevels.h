#pragma once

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
        probes_[2 * probesPerWindow + filled_] = std::isfinite(level) ? level : tip_ + depth_;
        if (++filled_ < probesPerWindow)
            return;
        if (++windows_ >= 3)
            judge();
        std::copy(probes_.begin() + probesPerWindow, probes_.end(), probes_.begin());
        filled_ = 0;
    }

    void restart() { filled_ = windows_ = 0; }
    float tip() const { return tip_; }
    float depth() const { return depth_; }
    bool found() const { return depth_ > 1e-5F * std::abs(tip_) + 1e-12F; }

private:
    float around(std::size_t i) const { return (probes_[i - 1] + probes_[i] + probes_[i + 1]) / 3; }

    std::size_t lowestOf(std::size_t from, std::size_t to) const {
        std::size_t lowest = from;
        float least = around(from);
        for (std::size_t i = from; i < to; ++i)
            if (const float level = around(i); level < least) {
                least = level;
                lowest = i;
            }
        return lowest;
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
        const float height = around(lowest + tipToPorch) - around(lowest);
        depth_ = depths_.add(height);
        if (height > 0.3F * depth_)
            tip_ = tips_.add(around(lowest));
    }

    std::array<float, 3 * probesPerWindow> probes_{};
    std::size_t filled_ = 0, windows_ = 0, idle_ = 0;
    RunningMedian<31> depths_;
    RunningMedian<3> tips_;
    float tip_ = 0, depth_ = 0;
};

} // namespace jungle
