#pragma once

#include "Dsp/Gate.h"

#include <optional>

namespace jungle {

/// Measures the level of one stretch of each line, under a window that rejects any subcarrier on it.
class LevelGate {
public:
    struct Window {
        Seconds from, to;
    };
    static constexpr Window syncTip{0.6_us, 4.1_us}, backPorch{5.3_us, 8.7_us};

    void prepare(Window window, Hertz rate) {
        window_ = window;
        gate_.prepare(window.to - window.from, rate);
        weights_.resize(std::max<std::size_t>(1, std::size_t((window.to - window.from) * rate)));
        for (std::size_t i = 0; i < weights_.size(); ++i)
            weights_[i] = float(1 - std::cos(twoPi * (double(i) + 0.5) / double(weights_.size())));
        kernel::scale(weights_, 1 / kernel::sum(weights_), 0, weights_);
    }

    /// Feeds one span of `block`. Gives the level when the gate has just closed.
    std::optional<double> measure(const LineSpan& span, ConstSamples block) {
        const ConstSamples keyed = gate_.glimpse(span, block, window_.from, window_.to);
        if (keyed.size() < weights_.size())
            return std::nullopt;
        const double level = kernel::dot(weights_, keyed);
        return std::isfinite(level) ? std::optional(level) : std::nullopt;
    }

private:
    Window window_;
    Gate gate_;
    std::vector<float> weights_;
};

/// A span cut at a time in its line, for a stage that measures before it and acts on the result after.
struct SplitSpan {
    Stretch before, after;

    SplitSpan(const LineSpan& span, Seconds time)
        : before{span.begin,
                 std::size_t(std::clamp(span.indexAt(time), std::int64_t(span.begin), std::int64_t(span.end)))},
          after{before.end, span.end} {}
};

} // namespace jungle
