#pragma once

#include "Dsp/Arithmetic.h"
#include "Dsp/Convolution.h"
#include "Dsp/Tracking.h"
#include "Dsp/Units.h"

namespace jungle {

/// Finds the sync tip and depth with no help from the time base, so that any gain and offset will do.
/// It looks at half a line at a time; the lowest point of three such windows is a sync tip, and the back
/// porch is a fixed time after it. Where a source has picture in place of that porch, the depth is to its black.
class SyncLevels {
public:
    static constexpr Seconds probeSpacing = 0.5_us;
    static constexpr std::size_t probesPerWindow = 64;

    /// Takes the low-passed signal at each probe. After the last of a window, the levels suit the
    /// window before it.
    void add(float level) { add(ConstSamples{&level, 1}); }
    /// No more than are `wanted`.
    void add(ConstSamples levels) {
        for (std::size_t i = 0, first = 2 + filled_; i < levels.size(); ++i)
            probes_[first + i] = levels[i];
        filled_ += levels.size();
        if (filled_ < probesPerWindow)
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
        constexpr float infinite = std::numeric_limits<float>::infinity();
        for (std::size_t i = kernel::findWild(probes_, infinite); i < probes_.size(); ++i)
            probes_[i] = std::isfinite(probes_[i]) ? probes_[i] : tip_ + depth_;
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
        const float porch = depths_.add(toShoulder(lowest, height));
        if (lowest >= probesPerWindow && lowest < 2 * probesPerWindow)
            lookForInk(lowest, std::min(height, porch));
        // White is 3.3 times as far from the tip as black is. A black that is lost in the noise is of no use.
        if (inkHeld_ > 0)
            inkHeld_ = porch < 4.5F * ink_ && scatter_ < ink_ / 4 ? inkHeld_ - 1 : 0;
        depth_ = inkHeld_ > 0 ? std::min(porch, ink_) : porch;
        if (height > 0.3F * depth_) {
            scatter_ += (std::min(std::abs(means_[lowest] - tip_), porch) - scatter_) / 32;
            tip_ = tips_.add(means_[lowest]);
        }
    }

    /// How far above its tip the pulse is this many probes wide.
    float heightAtWidth(std::size_t lowest, std::size_t width) const {
        float level = std::numeric_limits<float>::max();
        for (std::size_t left = lowest - width; left <= lowest; ++left)
            level = std::min(level, std::max(means_[left], means_[left + width]));
        return level - means_[lowest];
    }

    /// Porches too short to read still show as shoulders on the pulse, which is then 6 us wide well below `height`.
    /// Black is 0.3 of the way to white, and a pulse has a flat tip; any other dip is left as wide as it is.
    float toShoulder(std::size_t lowest, float height) const {
        const float shoulder = heightAtWidth(lowest, 12);
        const bool found =
            shoulder < 0.75F * height && shoulder > 0.22F * height && heightAtWidth(lowest, 4) < 0.1F * shoulder;
        return found ? shoulder / 0.75F : height;
    }

    /// Picture that lies between the tip and the slicing level, on several lines, shows that the porch is not
    /// black.
    void lookForInk(std::size_t lowest, float porch) {
        // Clear of this pulse and of any half a line away. A stretch of 3 us is longer than copy protection's
        // pulses.
        constexpr std::size_t nearest = 16, reach = 42, stretch = 6;
        constexpr int fewestLines = 3, heldLines = 60000;
        const float tip = means_[lowest], slice = tip + 0.55F * porch;
        float darkest = slice;
        for (const std::size_t first : {lowest - nearest - reach, lowest + nearest}) {
            const ConstSamples side = ConstSamples(means_).subspan(first, reach);
            for (std::size_t i = kernel::findBelow(side, slice); i + stretch < reach; ++i)
                darkest = std::min(darkest, std::max({side[i], side[i + stretch / 2], side[i + stretch]}));
        }
        const float ink = darkest - tip;
        inkLines_ = darkest < slice && ink > 0.15F * porch && porch - ink > 8 * scatter_ ? inkLines_ + 1 : 0;
        if (inkLines_ < fewestLines)
            return;
        inkLines_ = fewestLines;
        ink_ = inkHeld_ == 0 ? ink : ink_ + (ink - ink_) / (ink < ink_ ? 16 : 256);
        inkHeld_ = heldLines;
    }

    std::array<float, probesPerWindow + 2> probes_{};
    std::array<float, 3 * probesPerWindow> means_{};
    std::size_t filled_ = 0, windows_ = 0, idle_ = 0;
    RunningMedian<31> depths_;
    RunningMedian<3> tips_;
    float tip_ = 0, depth_ = 0;
    float ink_ = 0, scatter_ = 0; ///< Black's height in the picture, and the tip's change from line to line.
    int inkLines_ = 0, inkHeld_ = 0;
};

} // namespace jungle
