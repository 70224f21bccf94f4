#pragma once

#include "Dsp/Oscillator.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace jungle {

/// Moves a complex signal in frequency, at half the cost of an oscillator and a product. One cell of the oscillator
/// is kept, and is turned to the phase at which each cell begins. Cells are counted from the last change of
/// frequency, so blocks do not matter.
class Mixer {
public:
    /// The phase carries on.
    void setShift(Hertz shift, Hertz rate) {
        const double turns = shift / rate;
        if (turnsPerSample_ == turns)
            return;
        turnsPerSample_ = turns;
        cellStart_.skip(std::exchange(filled_, 0));
        cellStart_.setFrequency(shift, rate);
        Oscillator fromZero = cellStart_;
        fromZero.setPhase(0);
        fromZero.generate({re_, im_});
    }

    /// True while it would change nothing.
    bool idle() const { return turnsPerSample_ == 0.0 && cellStart_.phase() == 0; }

    /// `out` may be `in`.
    void process(ConstIqSamples in, IqSamples out) {
        for (std::size_t done = 0; done < out.size();) {
            const std::size_t count = std::min(out.size() - done, cell - filled_);
            if (filled_ == 0)
                turn_ = phasorAt(cellStart_.phase());
            kernel::multiply(in.subspan(done, count), ConstIqSamples{re_, im_}.subspan(filled_, count), turn_,
                             out.subspan(done, count));
            done += count;
            filled_ = (filled_ + count) % cell;
            if (filled_ == 0)
                cellStart_.skip(cell);
        }
    }

    void rewind() {
        cellStart_.setPhase(0);
        filled_ = 0;
    }

private:
    static constexpr std::size_t cell = 1024;

    std::array<float, cell> re_{}, im_{};
    std::optional<double> turnsPerSample_;
    Oscillator cellStart_;
    std::complex<float> turn_;
    std::size_t filled_ = 0;
};

} // namespace jungle
