#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/Shaping.h"
#include "Dsp/SyncLevels.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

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
            if (!levels_.found() || levels_.depth() < smallest()) return kernel::fill(0, piece.of(sync.samples()));
            const float threshold = levels_.tip() + levels_.depth() * slice.asFloat() / 100;
            kernel::transition(piece.of(window), threshold + levels_.depth() / 2, threshold - levels_.depth() / 2, piece.of(sync.samples()));
        };
        for (;; ++probe_) {
            const auto index = std::size_t(std::int64_t(double(probe_) * spacing_) - taken_);
            if (index >= count)
                break;
            if (std::size_t(probe_) % SyncLevels::probesPerWindow == SyncLevels::probesPerWindow - 1)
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
    std::int64_t probe_ = 0;
    std::int64_t taken_ = 0;
};

const Registration<SyncSeparator> registration{"sync-separator", Family::sync,
                                               "Slices the sync pulses out of a video signal"};

} // namespace
} // namespace jungle
