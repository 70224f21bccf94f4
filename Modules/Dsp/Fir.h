#pragma once

#include "Dsp/Convolution.h"
#include "Dsp/History.h"

namespace jungle {

/// A streaming FIR filter. Its taps can be redrawn while it runs; their number is fixed.
class Fir {
public:
    void prepare(std::size_t tapCount, std::size_t maxBlock) {
        reversed_.assign(tapCount, 0.0F);
        history_.prepare(tapCount - 1, maxBlock);
    }

    /// Takes the impulse response, as long as was prepared.
    void setTaps(ConstSamples taps) { std::ranges::reverse_copy(taps, reversed_.begin()); }

    /// Lets `draw(Samples)` write the impulse response in place.
    template <class Draw>
    void design(Draw draw) {
        draw(Samples{reversed_});
        std::ranges::reverse(reversed_);
    }

    /// `out` may be `in`.
    void process(ConstSamples in, Samples out) {
        if (in.data() == out.data())
            return kernel::correlate(history_.push(in), reversed_, out);
        history_.slide(in, [&](ConstSamples window, std::size_t first) {
            kernel::correlate(window, reversed_, out.subspan(first, window.size() - history_.depth()));
        });
    }

    /// The same in two steps, which saves a copy: the caller writes the input where `open` says.
    Samples open(std::size_t count) { return (opened_ = history_.extend(count)).last(count); }
    void close(Samples out) const { kernel::correlate(opened_, reversed_, out); }

    void clear() { history_.clear(); }

    /// Samples to the centre tap: the delay of every design in FilterDesign.h.
    std::size_t delay() const { return reversed_.size() / 2; }

private:
    std::vector<float> reversed_;
    History history_;
    Samples opened_;
};

} // namespace jungle
