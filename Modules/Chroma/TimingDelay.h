#pragma once

#include "Dsp/Timing.h"

#include <vector>

namespace jungle {

/// Delays a timing cable and a system cable by frames, keeping a few numbers for each line.
class TimingDelay {
public:
    void prepare(std::size_t delay, std::size_t maxBlock, Hertz rate);
    void clear();
    void write(TimingSpan<const float> timing, ConstSamples system);
    /// After the `write` of the same block.
    void read(TimingSpan<float> timing, Samples system);

private:
    /// A stretch over which the sawtooth is straight and the rest is level.
    struct Run {
        std::int64_t begin = 0, length = 0;
        float firstPhase = 0, lastPhase = 0, label = 0, system = 0;
    };

    Run& run(std::size_t number) { return runs_[number % runs_.size()]; }

    std::vector<Run> runs_;
    std::int64_t delay_ = 0, shortest_ = 1, longest_ = 1;
    std::int64_t clock_ = 0; ///< Samples read.
    std::size_t written_ = 0, read_ = 0;
};

} // namespace jungle
