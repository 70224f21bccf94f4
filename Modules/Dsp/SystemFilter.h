#pragma once

#include "Dsp/Fir.h"
#include "Dsp/Gate.h"

#include <optional>

namespace jungle {

/// An FIR filter that is redrawn, on the very sample, when a `system` cable changes.
class SystemFilter {
public:
    void prepare(std::size_t tapCount, std::size_t maxBlock) {
        fir_.prepare(tapCount, maxBlock);
        redesign();
    }

    void redesign() { designed_.reset(); }
    std::size_t delay() const { return fir_.delay(); }

    /// `draw(Samples taps, const TvSystem&)` writes the impulse response when it is needed.
    template <class Draw>
    void process(ConstSamples in, const WaveView& system, Samples out, Draw draw) {
        forEachRun(system, [&](Stretch run, float code) {
            if (designed_ != systemFrom(code)) {
                designed_ = systemFrom(code);
                fir_.design([&](Samples taps) { draw(taps, describe(*designed_)); });
            }
            fir_.process(run.of(in), run.of(out));
        });
    }

private:
    Fir fir_;
    std::optional<System> designed_;
};

} // namespace jungle
