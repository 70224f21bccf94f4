#pragma once

#include "Dsp/Oscillator.h"
#include "If/CarrierFinder.h"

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

    /// A sideband can be in phase too, but it holds little of the power.
    bool locked() const { return agreement_ > 0.7 && size_ * size_ > 0.04 * power_; }
    Hertz meanOffset() const { return meanFrequency_; }

private:
    void step(const Settings& settings);
    void steer(std::complex<double> mean, const Settings& settings);
    void acquire(Hertz range);
    void jumpTo(Hertz frequency);

    Hertz rate_;
    Oscillator oscillator_;
    CarrierFinder finder_;
    std::vector<float> re_, im_; ///< The cell so far.
    std::size_t filled_ = 0;
    Hertz frequency_, meanFrequency_;
    /// Where the carrier was when the signal began: a drifting one is elsewhere by the time of a rewind.
    std::optional<Hertz> opening_;
    double size_ = 0, power_ = 0, agreement_ = 0;
    double cells_ = 0, lockedCells_ = 0; ///< Since the last jump.
};

} // namespace jungle
