#pragma once

#include "Dsp/History.h"
#include "Dsp/Interpolator.h"

namespace jungle {

/// A delay line that can be tapped anywhere, also between samples.
class VariableDelay {
public:
    /// Every tap is this many samples later than it asks to be.
    static constexpr std::size_t latency = 12;

    /// `longest` is in samples.
    void prepare(double longest, std::size_t maxBlock) {
        longest_ = longest;
        history_.prepare(std::size_t(longest) + 2 * latency + 1, maxBlock);
        interpolator_.prepare(latency);
    }

    void push(ConstSamples block) { window_ = history_.push(block); }

    /// Reads the last block, from its sample `first` on, `delay` samples late.
    void tap(double delay, float gain, Samples out, std::size_t first = 0) {
        const auto now = double(history_.depth() + first - latency);
        interpolator_.read(window_, now - std::clamp(delay, 0.0, longest_), gain, out);
    }

    void clear() { history_.clear(); }

private:
    History history_;
    Interpolator interpolator_;
    ConstSamples window_;
    double longest_ = 0;
};

} // namespace jungle
