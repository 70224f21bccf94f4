#include "Crt/Spot.h"

#include "Crt/BeamProfile.h"
#include "Dsp/Arithmetic.h"
#include "Dsp/Convolution.h"

#include <algorithm>

namespace jungle {

void Spot::prepare(std::size_t maxWidth) {
    // No beam is taken to stray by more than this part of the width.
    constexpr std::size_t strayPart = 32;
    margin_ = blurReach + maxWidth / strayPart;
    padded_.assign(maxWidth + 2 * margin_, 0.0F);
    shifts_.assign(padded_.size(), 0.0F);
}

void Spot::begin(std::size_t width, const ScreenLook& look) {
    convergence_ = look.convergence;
    std::fill_n(padded_.data() + margin_ + width, margin_, 0.0F);
    constexpr float deviationsThatCount = 3.5F;
    const float sigma = look.scanLines > 0 ? look.blur / halfHeightWidth : 0;
    reach_ = std::min(blurReach, std::size_t(deviationsThatCount * sigma));
    if (reach_ == 0)
        return;
    const Samples taps = Samples(blurTaps_).first(2 * reach_ + 1);
    for (float away = -float(reach_); float& tap : taps) {
        tap = std::exp(-0.5F * away * away / (sigma * sigma));
        ++away;
    }
    kernel::scale(taps, 1 / kernel::sum(taps), 0, taps);
}

const float* Spot::pad(ConstSamples current) {
    copy(current, Samples(padded_).subspan(margin_));
    return padded_.data() + margin_;
}

void Spot::displace(Samples current, ConstSamples lead, float side) {
    const auto width = float(current.size());
    const Samples shifts = Samples(shifts_).subspan(margin_, current.size() + 1);
    kernel::ramp(side * width * (convergence_.across - convergence_.size / 2), side * convergence_.size, shifts);
    if (!lead.empty()) {
        const Samples edges = shifts.first(current.size());
        kernel::mix(edges, 1, lead, 1, 0, edges);
    }
    const auto farthest = float(margin_ - 3);
    kernel::limit(shifts, -farthest, farthest, shifts);
    const auto [least, most] = kernel::extremes(shifts);
    // A coil that is fed with NaN has no place to put the beam.
    if (least >= -farthest && most <= farthest)
        kernel::displace(pad(current), shifts.data(), int(std::floor(least)), int(std::ceil(most)), current);
}

void Spot::draw(const RgbSamples& currents, ConstSamples lead) {
    const bool misconverged = convergence_.size != 0 || convergence_.across != 0;
    for (std::size_t c = 0; c < 3; ++c) {
        if (!lead.empty() || (misconverged && gunSides[c] != 0))
            displace(currents[c], lead, gunSides[c]);
        if (reach_ > 0)
            kernel::correlate({pad(currents[c]) - reach_, currents[c].size() + 2 * reach_},
                              ConstSamples(blurTaps_).first(2 * reach_ + 1), currents[c]);
    }
}

} // namespace jungle
