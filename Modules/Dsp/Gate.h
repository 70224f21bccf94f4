#pragma once

#include "Dsp/Timing.h"

#include <vector>

namespace jungle {

inline float meanOf(ConstSamples samples) {
    return kernel::sum(samples) / float(samples.size());
}

/// Collects the same stretch of every line (a porch, the burst), however the blocks cut it.
class Gate {
public:
    void prepare(Seconds longest, Hertz rate) { store_.assign(std::size_t(longest * rate) + 2, 0.0F); }

    /// Feeds one span of `block`. True when the gate has just closed; `samples()` then holds the stretch.
    bool collect(const LineSpan& span, ConstSamples block, Seconds from, Seconds to) {
        if (span.startsLine)
            size_ = 0;
        const Stretch inside = span.between(from, to);
        const std::size_t count = std::min(inside.size(), store_.size() - size_);
        if (size_ == 0)
            first_ = span.position + std::int64_t(inside.begin);
        copy(block.subspan(inside.begin, count), Samples(store_).subspan(size_));
        size_ += count;
        return size_ > 0 && span.reaches(to);
    }

    /// The same with no copy where it can: gives the stretch as the gate closes, to be used at once.
    ConstSamples glimpse(const LineSpan& span, ConstSamples block, Seconds from, Seconds to) {
        const std::int64_t begin = span.indexAt(from), end = span.indexAt(to);
        if (begin < std::int64_t(span.begin) || end > std::int64_t(span.end) || end <= begin) {
            const bool touches = end > std::int64_t(span.begin) || span.startsLine;
            return touches && collect(span, block, from, to) ? samples() : ConstSamples{};
        }
        size_ = 0;
        first_ = span.position + begin;
        return block.subspan(std::size_t(begin), std::min(std::size_t(end - begin), store_.size()));
    }

    ConstSamples samples() const { return {store_.data(), size_}; }
    float mean() const { return meanOf(samples()); }
    /// The position of the first sample in the signal.
    std::int64_t first() const { return first_; }

private:
    std::vector<float> store_;
    std::size_t size_ = 0;
    std::int64_t first_ = 0;
};

/// Calls `visit(Stretch, float value)` for each run of a control signal that holds one value.
template <class Visit>
void forEachRun(const WaveView& control, Visit visit) {
    if (control.sampled()) {
        const ConstSamples levels = control.samples();
        for (std::size_t begin = 0; begin < levels.size();) {
            const std::size_t end = begin + 1 + kernel::findOtherThan(levels.subspan(begin + 1), levels[begin]);
            visit(Stretch{begin, end}, levels[begin]);
            begin = end;
        }
        return;
    }
    control.forEachPiece([&](Stretch piece, const WaveRun& run) {
        if (run.flat())
            return void(visit(piece, run.level));
        for (std::size_t i = piece.begin; i < piece.end; ++i)
            visit(Stretch{i, i + 1}, run.at(i));
    });
}

} // namespace jungle
