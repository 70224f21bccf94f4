#include "Dsp/Interpolator.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/Convolution.h"
#include "Dsp/FilterDesign.h"

namespace jungle {

void Interpolator::prepare(std::size_t reach, double cutOff) {
    const std::size_t width = 2 * reach;
    std::vector<float> prototype(width * phases + 1);
    designLowPass(prototype, Hertz{cutOff}, Hertz{phases}, 55);

    taps_.assign(width, 0.0F);
    bank_.assign((phases + 1) * width, 0.0F);
    for (std::size_t phase = 0; phase <= phases; ++phase) {
        const Samples row{&bank_[phase * width], width};
        for (std::size_t k = 0; k < width; ++k)
            row[k] = prototype[(k + 1) * phases - phase];
        // Unity at DC in every row, or a level would flicker with the fraction.
        kernel::scale(row, 1 / kernel::sum(row), 0, row);
    }
}

void Interpolator::read(ConstSamples in, double place, float gain, Samples out) {
    const auto whole = std::size_t(place);
    const double phase = (place - double(whole)) * phases;
    const auto late = float(phase - std::floor(phase));
    const ConstSamples rows = ConstSamples{bank_}.subspan(std::size_t(phase) * taps_.size());
    kernel::mix(rows, gain * (1 - late), rows.subspan(taps_.size()), gain * late, 0, taps_);
    kernel::correlate(in.subspan(whole + 1 - reach()), taps_, out);
}

} // namespace jungle
