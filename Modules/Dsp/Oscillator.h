#pragma once

#include "Dsp/Phasors.h"

namespace jungle {

/// A complex oscillator on an integer phase accumulator, so that it is the same for any block length.
class Oscillator {
public:
    void setFrequency(Hertz frequency, Hertz rate) { step_ = toCounter(frequency / rate); }
    void setPhase(double turns) { phase_ = toCounter(turns); }
    void shift(double turns) { phase_ += toCounter(turns); }

    /// The phase of the next sample, from 0 to 1.
    double phase() const { return phase_ * 0x1p-32; }

    void generate(IqSamples out) {
        kernel::oscillate(phase_, step_, out);
        skip(out.size());
    }
    /// The same to rounding, and faster.
    void spin(IqSamples out) {
        kernel::spin(phase_, step_, out);
        skip(out.size());
    }
    void skip(std::size_t count) { phase_ += step_ * std::uint32_t(count); }

private:
    static std::uint32_t toCounter(double turns) {
        if (!(std::abs(turns) < 0x1p52))
            return 0;
        return std::uint32_t(std::llrint((turns - double(std::int64_t(turns))) * 0x1p32));
    }

    std::uint32_t phase_ = 0;
    std::uint32_t step_ = 0;
};

} // namespace jungle
