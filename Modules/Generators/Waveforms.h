#pragma once

#include "Dsp/Phasors.h"
#include "Dsp/Timing.h"

namespace jungle {

/// Adds the part of a pulse that falls in `span`. Its edges pass half height at exactly `from` and `to`.
inline void addPulse(const LineSpan& span, Samples block, Seconds from, Seconds to, double height, Seconds edge) {
    const Stretch flat = span.between(from + edge / 2, to - edge / 2);
    kernel::scale(flat.of(block), 1, float(height), flat.of(block));
    for (const Seconds middle : {from, to}) {
        const Stretch slope = span.between(middle - edge / 2, middle + edge / 2);
        for (std::size_t i = slope.begin; i < slope.end; ++i) {
            const Seconds time = (double(span.position) + double(i) - span.line.start) / span.rate;
            const double x = 0.5 + (middle == from ? time - from : to - time) / edge;
            block[i] += float(height * x * x * (3 - 2 * x));
        }
    }
}

/// An oscillator whose frequency is a signal.
class FmOscillator {
public:
    /// Turns each sample of `signal` from cycles a sample into the phase, in turns, that they add up to.
    void integrate(Samples signal) {
        for (std::size_t done = 0; done < signal.size(); done += 64) {
            for (float& sample : signal.subspan(done, std::min<std::size_t>(64, signal.size() - done))) {
                phase_ += sample;
                sample = float(phase_ - double(std::int64_t(std::abs(phase_) < 1e9 ? phase_ : 0)));
            }
            phase_ = std::isfinite(phase_) ? phase_ - std::floor(phase_) : 0;
        }
    }

private:
    double phase_ = 0;
};

} // namespace jungle
