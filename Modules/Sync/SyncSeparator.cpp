#include "Dsp/FilterDesign.h"
#include "Dsp/History.h"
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
        length_ = tapsSpanning(1.7_us, setup.rate);
        taps_.assign((length_ + widestVector - 1) / widestVector * widestVector, 0.0F);
        designLowPass(Samples(taps_).last(length_), 0.6_MHz, setup.rate, 45);
        spacing_ = std::uint64_t(std::ldexp(std::max(1.0, SyncLevels::probeSpacing * setup.rate), fractionBits));
        delay_ = std::size_t(probesAhead * spacing_ >> fractionBits);
        past_.prepare(delay_ + taps_.size() - 1, setup.maxBlock);
        places_.resize(std::size_t((std::uint64_t(setup.maxBlock) << fractionBits) / spacing_) + 1);
        probes_.prepare(probesAhead + 1, places_.size());
        setLatency(length_ / 2 + delay_);
        levels_ = {};
        rewind();
    }

    double costPerSample() const override { return 0.7; }

    /// The low-pass filter is worked out at each probe, and for every sample only where a probe is low.
    void process(std::size_t count) override {
        window_ = past_.push(in.samples());
        const std::size_t found = placeProbes(count);
        const Samples probes = probes_.extend(found), fresh = probes.last(found);
        kernel::correlateAt(window_.subspan(delay_), taps_, places_, fresh);

        done_ = 0;
        for (std::size_t k = 0; k < found;) {
            // A cell begins at the last probe of a window, where the levels change.
            const std::size_t toCell = (levels_.wanted() - 1) % probesPerCell;
            const std::size_t taken = std::clamp<std::size_t>(toCell, 1, found - k);
            if (levels_.wanted() == 1)
                sliceUpTo(places_[k]);
            levels_.add(fresh.subspan(k, taken));
            if (toCell == 0 && dips(&probes[k]) != dipping_) {
                sliceUpTo(places_[k]);
                dipping_ = !dipping_;
            }
            k += taken;
        }
        sliceUpTo(count);
        depth.set(levels_.depth());
    }

    void rewind() override {
        past_.clear();
        probes_.clear();
        levels_.restart();
        next_ = 0;
        dipping_ = true;
    }

private:
    static constexpr std::size_t widestVector = 16, probesAhead = 2 * SyncLevels::probesPerWindow,
                                 probesPerCell = 8;
    /// Of the depth: more than the filtered signal can sag between two probes.
    static constexpr float sag = 0.1F;

    std::size_t placeProbes(std::size_t count) {
        const std::uint64_t end = std::uint64_t(count) << fractionBits, spacing = spacing_;
        std::size_t found = 0;
        std::uint64_t next = next_;
        for (; next < end; next += spacing)
            places_[found++] = std::uint32_t(next >> fractionBits);
        next_ = next - end;
        return found;
    }

    /// Where the output leaves 0.
    float top() const { return levels_.tip() + levels_.depth() * (slice.asFloat() / 100 + 0.5F); }

    bool dips(const float* around) const {
        float lowest = around[0];
#pragma GCC unroll 16
        for (std::size_t k = 1; k < probesPerCell + 3; ++k)
            lowest = std::min(lowest, around[k]);
        return !(lowest > top() + sag * levels_.depth());
    }

    void sliceUpTo(std::size_t end) {
        const Stretch piece{std::exchange(done_, end), end};
        if (piece.empty() || !sync.heard())
            return;
        if (!dipping_ || !levels_.found() || levels_.depth() < smallest())
            return piece.of(sync.pen()).hold(0);
        const Samples sliced = piece.of(sync.samples());
        kernel::correlate(window_.subspan(piece.begin + taps_.size() - length_), ConstSamples(taps_).last(length_),
                          sliced);
        kernel::transition(sliced, top(), top() - levels_.depth(), sliced);
    }

    std::vector<float> taps_; ///< With zeros in front, to fill whole vectors.
    History past_, probes_;
    ConstSamples window_;
    std::vector<std::uint32_t> places_;
    SyncLevels levels_;
    std::size_t length_ = 1, delay_ = 0, done_ = 0;
    /// The step between probes and the place of the next in the block, in fixed point.
    static constexpr unsigned fractionBits = 32;
    std::uint64_t spacing_ = 1, next_ = 0;
    bool dipping_ = true;
};

const Registration<SyncSeparator> registration{
    "sync-separator", Family::sync, "Slices the sync pulses out of a video signal", {"slice"}};

} // namespace
} // namespace jungle
