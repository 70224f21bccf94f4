#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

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

class SyncSeparator final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video or luma, at any gain and offset"};
    Output sync{*this, "sync", Signal::control,
                "1 on the sync tip and 0 from blanking up; it crosses 0.5 between samples, at the edge"};
    Parameter slice{*this, "slice", 50, {10, 90}, Unit::percent, "Slicing level, from the tip towards blanking"};
    Parameter smallest{*this, "smallest", 0, {0, 2}, Unit::volts, "Sync shallower than this is ignored"};
    Readout depth{*this, "depth", Unit::volts, "From blanking to the sync tip"};

    void prepare(const Setup& setup) override {
        filter_.prepare(tapsSpanning(1.7_us, setup.rate), setup.maxBlock);
        filter_.design([&](Samples taps) { designLowPass(taps, 0.6_MHz, setup.rate, 45); });
        spacing_ = std::max(1.0, SyncLevels::probeSpacing * setup.rate);
        delay_.prepare(std::size_t(2 * SyncLevels::probesPerWindow * spacing_), setup.maxBlock);
        setLatency(filter_.delay() + delay_.depth());
        levels_ = {};
        rewind();
    }

    void process(std::size_t count) override {
        const Samples window = delay_.extend(count);
        const Samples smooth = window.subspan(delay_.depth());
        filter_.process(in.samples(), smooth);
        std::size_t done = 0;
        const auto sliceUpTo = [&](std::size_t end) {
            const Stretch piece{std::exchange(done, end), end};
            if (!levels_.found() || levels_.depth() < smallest())
                return;
            const float threshold = levels_.tip() + levels_.depth() * slice.asFloat() / 100;
            const Samples out = piece.of(sync.samples());
            kernel::scale(piece.of(window), -1 / levels_.depth(), 0.5F + threshold / levels_.depth(), out);
            kernel::limit(out, 0, 1, out);
        };
        for (;; ++probe_) {
            const auto index = std::size_t(std::int64_t(double(probe_) * spacing_) - taken_);
            if (index >= count)
                break;
            if (probe_ % SyncLevels::probesPerWindow == SyncLevels::probesPerWindow - 1)
                sliceUpTo(index);
            levels_.add(smooth[index]);
        }
        sliceUpTo(count);
        taken_ += std::int64_t(count);
        depth.set(levels_.depth());
    }

    void rewind() override {
        delay_.clear();
        levels_.restart();
        probe_ = 0;
        taken_ = 0;
    }

private:
    Fir filter_;
    History delay_;
    SyncLevels levels_;
    double spacing_ = 1;
    std::uint64_t probe_ = 0;
    std::int64_t taken_ = 0;
};

const Registration<SyncSeparator> registration{"sync-separator", Family::sync,
                                               "Slices the sync pulses out of a video signal"};

} // namespace
} // namespace jungle
