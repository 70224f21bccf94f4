#pragma once

#include "Dsp/Timing.h"

#include <vector>

namespace jungle {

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
        std::copy_n(block.data() + inside.begin, count, store_.data() + size_);
        size_ += count;
        return size_ > 0 && span.reaches(to);
    }

    ConstSamples samples() const { return {store_.data(), size_}; }
    float mean() const { return kernel::sum(samples()) / float(size_); }
    /// The position of the first sample in the signal.
    std::int64_t first() const { return first_; }

private:
    std::vector<float> store_;
    std::size_t size_ = 0;
    std::int64_t first_ = 0;
};

/// Calls `visit(Stretch, float value)` for each run of a control signal that holds one value.
template <class Visit>
void forEachRun(ConstSamples control, Visit visit) {
    for (std::size_t begin = 0; begin < control.size();) {
        const std::size_t end = begin + 1 + kernel::findOtherThan(control.subspan(begin + 1), control[begin]);
        visit(Stretch{begin, end}, control[begin]);
        begin = end;
    }
}

} // namespace jungle
