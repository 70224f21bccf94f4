#pragma once

#include "Dsp/Units.h"

#include <complex>
#include <memory>
#include <optional>
#include <vector>

struct fftplan_s;

namespace jungle {

/// The acquisition aid of the vision detector. A set sweeps its oscillator until it meets the carrier;
/// this looks at the whole range at once, a quarter of a millisecond at a time.
class CarrierFinder {
public:
    void prepare(Hertz rate);
    void restart() { filled_ = 0; }
    /// Takes as much of `in` as the look still needs.
    void add(ConstIqSamples in);
    bool full() const { return filled_ == time_.size(); }
    /// The strongest line within `range` of 0 Hz, if it stands clear of the noise. Starts the next look.
    std::optional<Hertz> find(Hertz range);
    Hertz resolution() const { return rate_ / double(time_.size()); }

private:
    Hertz rate_;
    std::vector<std::complex<float>> time_, bins_;
    std::vector<float> window_;
    std::shared_ptr<fftplan_s> plan_;
    std::size_t filled_ = 0;
};

} // namespace jungle
