#pragma once

#include "Dsp/Units.h"

#include <concepts>
#include <cstdint>
#include <optional>

namespace jungle {

/// Samples `begin` up to `end` of a block.
struct Stretch {
    std::size_t begin = 0, end = 0;

    std::size_t size() const { return end - begin; }
    bool empty() const { return end == begin; }
    template <class Span>
    Span of(Span block) const {
        return block.subspan(begin, size());
    }
};

/// A straight stretch of a signal, from where the run before it ends.
struct WaveRun {
    std::int32_t end = 0;
    std::int32_t origin = 0; ///< The sample at which it is at `level`. Cutting a run up changes none of its values.
    float level = 0, slope = 0;

    bool flat() const { return slope == 0; }
    float at(std::size_t index) const {
        return float(level + double(slope) * double(std::ptrdiff_t(index) - origin));
    }
    /// Writes its samples from `first` on.
    void expand(std::size_t first, Samples out) const;
};

/// A stretch of one channel, as samples or as runs. Timing, the system and most controls change once a line or
/// less, and travel as runs.
class WaveView {
public:
    WaveView() = default;
    /// From a span or a vector of samples.
    template <std::convertible_to<ConstSamples> Block>
    WaveView(const Block& block) : samples_(ConstSamples(block).data()), size_(ConstSamples(block).size()) {}
    WaveView(const float* samples, std::size_t count) : samples_(samples), size_(count) {}
    /// `part` of the block that the runs cover.
    WaveView(const WaveRun* runs, Stretch part) : runs_(runs), first_(part.begin), size_(part.size()) {
        if (size_ > 0)
            runs_ = runAt(0);
    }

    std::size_t size() const { return size_; }
    bool sampled() const { return runs_ == nullptr; }
    /// Only if it is `sampled`.
    ConstSamples samples() const { return {samples_, size_}; }

    float operator[](std::size_t index) const {
        return sampled() ? samples_[index] : runAt(index)->at(first_ + index);
    }
    WaveView subspan(std::size_t begin, std::size_t count) const {
        return sampled() ? WaveView(samples().subspan(begin, count))
                         : WaveView(runs_, {first_ + begin, first_ + begin + count});
    }
    WaveView subspan(std::size_t begin) const { return subspan(begin, size_ - begin); }

    /// Its one value, if it is one flat run. Samples that happen to be equal are not searched for.
    std::optional<float> level() const {
        const bool steady = !sampled() && size_ > 0 && runs_->flat() && std::size_t(runs_->end) >= first_ + size_;
        return steady ? std::optional(runs_->level) : std::nullopt;
    }

    /// Unless it is `sampled`: calls `visit(Stretch, const WaveRun&)` for each run, both counted from its own
    /// start.
    template <class Visit>
    void forEachPiece(Visit visit) const {
        const auto shift = std::int32_t(first_);
        std::size_t begin = 0;
        for (const WaveRun* run = runs_; begin < size_; ++run) {
            const std::size_t end = std::min(std::size_t(run->end - shift), size_);
            visit(Stretch{begin, end}, WaveRun{std::int32_t(end), run->origin - shift, run->level, run->slope});
            begin = end;
        }
    }

    /// To the start of `out`.
    void expand(Samples out) const;
    double sum() const;

    /// As the kernels of these names.
    std::size_t findAbove(float threshold) const;
    std::size_t findBelow(float threshold) const;
    std::size_t findDrop() const;
    std::size_t findWild(float bound) const;

private:
    const WaveRun* runAt(std::size_t index) const {
        const WaveRun* run = runs_;
        while (std::size_t(run->end) <= first_ + index)
            ++run;
        return run;
    }

    template <class Match>
    std::size_t find(Match match) const;

    const float* samples_ = nullptr;
    const WaveRun* runs_ = nullptr;
    std::size_t first_ = 0, size_ = 0;
};

} // namespace jungle
