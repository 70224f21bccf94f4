#pragma once

#include "Dsp/History.h"

#include <utility>

namespace jungle {

/// Holds a signal back, so that a time base can study what is still to come. Times are in samples from its start.
class LookAhead {
public:
    void prepare(std::size_t length, std::size_t maxBlock) {
        past_.prepare(length, maxBlock);
        rewind();
    }
    void rewind() {
        past_.clear();
        fresh_ = true;
    }

    /// True for the first block since `prepare` or `rewind`.
    bool push(ConstSamples block, std::int64_t position) {
        window_ = past_.push(block);
        origin_ = position - std::int64_t(length());
        return std::exchange(fresh_, false);
    }

    std::size_t length() const { return past_.depth(); }
    /// The block that is due, followed by what is to come.
    ConstSamples window() const { return window_; }
    double timeOf(std::size_t index) const { return double(origin_ + std::int64_t(index)); }
    /// `first` is a whole number, within the window.
    ConstSamples from(double first, double count) const {
        return window_.subspan(std::size_t(std::int64_t(first) - origin_), std::size_t(count));
    }

private:
    History past_;
    ConstSamples window_;
    std::int64_t origin_ = 0;
    bool fresh_ = true;
};

} // namespace jungle
