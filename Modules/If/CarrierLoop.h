#pragma once

#include "Dsp/Oscillator.h"

#include <array>
#include <complex>
#include <vector>

namespace jungle {

/// Locks an oscillator to the vision carrier. It steps once a cell of 16 us, on the cell's mean, and the
/// error is weighted by the carrier, so white and overmodulated stretches count for little.
class CarrierLoop {
public:
    struct Settings {
        Hertz bandwidth, captureRange;
    };

    void prepare(Hertz rate);
    void rewind();
    /// Turns `in` back by the carrier's phase. `out` must not overlap it.
    void process(ConstIqSamples in, IqSamples out, const Settings& settings);

    bool locked() const { return agreement_ > 0.7; }
    Hertz offset() const { return rate_ * frequency_; }
    Hertz meanOffset() const { return rate_ * meanFrequency_; }

private:
    void step(const Settings& settings);
    void search(std::complex<double> mean, const Settings& settings);

    Hertz rate_;
    Oscillator oscillator_;
    std::vector<float> re_, im_; ///< The cell so far.
    std::size_t filled_ = 0;
    double frequency_ = 0, meanFrequency_ = 0, size_ = 0, agreement_ = 0, cells_ = 0;
    /// The turn of the signal over a short lag, a longer one and a whole cell, while unlocked.
    std::array<std::complex<double>, 3> turns_;
    std::complex<double> lastMean_;
    int searched_ = 0;
};

} // namespace jungle
