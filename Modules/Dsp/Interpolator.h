#pragma once

#include "Dsp/Units.h"

#include <vector>

namespace jungle {

/// Reads a signal between its samples, through a windowed sinc.
class Interpolator {
public:
    /// The filter reaches `reach` samples either side, and is 6 dB down at `cutOff` cycles a sample.
    void prepare(std::size_t reach, double cutOff = 0.5);

    /// out[i] = gain * in(place + i). `in` must hold `reach()` samples beyond each end of that stretch.
    void read(ConstSamples in, double place, float gain, Samples out);

    std::size_t reach() const { return taps_.size() / 2; }

private:
    static constexpr std::size_t phases = 32;
    std::vector<float> bank_; ///< `phases + 1` rows of taps, each a little later than the last.
    std::vector<float> taps_;
};

} // namespace jungle
