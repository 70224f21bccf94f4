#include "Crt/Screen.h"

#include "Dsp/Synthesis.h"

#include "Dsp/Convolution.h"

namespace jungle {
namespace {

/// The law of the display that will show the picture (BT.1886).
constexpr float displayGamma = 2.4F;
/// How much wider the spot is at full current.
constexpr float bloom = 1.5F;
constexpr float negligible = 2e-3F, faintest = 1e-4F;

/// A Gaussian of unit area, by its width at half height.
float bell(float distance, float width) {
    const float sigma = width / 2.355F;
    return std::exp(-0.5F * distance * distance / (sigma * sigma)) / (sigma * std::sqrt(float(twoPi)));
}

/// The phosphors are the display's own primaries.
bool unmixed(const Screen::Look& look) {
    const auto& rows = look.phosphors;
    return std::abs(rows[0][1]) + std::abs(rows[0][2]) + std::abs(rows[1][0]) + std::abs(rows[1][2]) +
               std::abs(rows[2][0]) + std::abs(rows[2][1]) <
           1e-6F;
}

} // namespace

void Screen::prepare(std::size_t maxWidth) {
    for (auto& field : lines_)
        field.reserve(maxLines);
    store_.assign(2 * maxLines * 3 * maxWidth, 0.0F);
    rows_.assign(2 * 3 * maxWidth + LineResampler::slack, 0.0F);
    masks_.assign(2 * 3 * maxWidth, 0.0F);
    padded_.assign(maxWidth + 2 * blurReach, 0.0F);
}

void Screen::begin(std::size_t width, const Look& look) {
    width_ = width;
    look_ = look;
    wipe(0);
    wipe(1);
    if (look.mask != Mask::none)
        drawMask();
    for (std::size_t k = 0; k < blurTaps_.size(); ++k)
        blurTaps_[k] = bell(float(k) - float(blurReach), std::max(look.blur, 0.5F));
    kernel::scale(blurTaps_, 1 / kernel::sum(blurTaps_), 0, blurTaps_);
    std::ranges::replace_if(blurTaps_, [](float tap) { return tap < 1e-6F; }, 0.0F);
}

Screen::Planes Screen::planes(std::vector<float>& store, std::size_t index) const {
    float* first = store.data() + index * 3 * width_;
    return {Samples{first, width_}, Samples{first + width_, width_}, Samples{first + 2 * width_, width_}};
}

void Screen::strike(std::size_t field, const ConstRgbSamples& volts, double row, double pitch) {
    if (lines_[field].size() == maxLines)
        return;
    const Planes line = planes(store_, field * maxLines + lines_[field].size());
    for (std::size_t c = 0; c < 3; ++c) {
        guns_[c].drive(volts[c], line[c]);
        if (addsLight()) {
            guns_[c].emit(line[c], line[c]);
            blur(line[c]);
        }
    }
    lines_[field].push_back({float(row), float(pitch)});
}

void Screen::blur(Samples current) {
    std::ranges::copy(current, padded_.begin() + blurReach);
    std::fill_n(padded_.data() + blurReach + width_, blurReach, 0.0F);
    kernel::correlate(padded_, blurTaps_, current);
}

/// The weight goes from `dim` at no current to `full` at that of white.
void Screen::add(const Planes& line, float dim, float full, const Planes& sum) {
    const Samples bright = planes(rows_, 1)[0];
    for (std::size_t c = 0; c < 3; ++c) {
        kernel::mix(sum[c], 1, line[c], dim, 0, sum[c]);
        if (full == dim)
            continue;
        kernel::limit(line[c], 0, 1, bright);
        kernel::multiply(bright, line[c], 1, bright);
        kernel::mix(sum[c], 1, bright, full - dim, 0, sum[c]);
    }
}

void Screen::gather(int row, Sources sources, const Planes& sum) {
    const float closeness = sources.firstField == sources.lastField ? 1 : 0.5;
    const float furthest = addsLight() ? 3 : 1 - negligible;
    float cover = 0;
    for (const Samples plane : sum)
        kernel::fill(0, plane);
    for (std::size_t field = sources.firstField; field <= sources.lastField; ++field)
        for (std::size_t i = 0; i < lines_[field].size(); ++i) {
            const float distance = std::abs(lines_[field][i].row - float(row));
            const float reach = std::max(lines_[field][i].pitch * closeness, sources.step);
            if (distance >= furthest * reach)
                continue;
            const float merged = std::max(0.0F, 1 - distance / reach);
            const auto weight = [&](float spot) {
                // A pixel is no point: it sees a beam as nearly its own height, at the least.
                const float seen = std::hypot(spot * reach, 0.8F * sources.step);
                return addsLight() ? std::lerp(merged, reach * bell(distance, seen), look_.scanLines) : merged;
            };
            if (const float full = weight(look_.spot * bloom); full > faintest)
                add(planes(store_, field * maxLines + i), weight(look_.spot), full, sum);
            cover += merged;
        }
    // Crowded lines would be brighter on a real tube, but the output has no headroom to show it.
    if (cover > 1 + negligible)
        for (const Samples plane : sum)
            kernel::scale(plane, 1 / cover, 0, plane);
}

/// Two rows of the pattern, half a triad apart. Each has a mean of 1, and no harmonics to alias.
void Screen::drawMask() {
    for (std::size_t stagger = 0; stagger < 2; ++stagger)
        for (std::size_t c = 0; c < 3; ++c)
            for (std::size_t x = 0; x < width_; ++x) {
                const double triads = (double(x) + 0.5) / look_.maskPitch + double(stagger) / 2;
                const double stripe = std::cos(twoPi * (triads - (double(c) + 0.5) / 3));
                planes(masks_, stagger)[c][x] = float(1 + look_.maskDepth * stripe);
            }
}

void Screen::shade(int row, const Planes& currents) {
    const double triads = (row + 0.5) / look_.maskPitch;
    const std::size_t stagger = look_.mask == Mask::dots ? std::size_t(triads * 1.5) % 2 : 0;
    for (std::size_t c = 0; c < 3; ++c)
        kernel::multiply(currents[c], planes(masks_, stagger)[c], 1, currents[c]);
    if (look_.mask != Mask::slot)
        return;
    // The bridges of neighbouring triads lie half a slot apart.
    constexpr double slotLength = 4.0 / 3;
    const Samples bridges = planes(rows_, 1)[0];
    const auto across = float(0.5 * look_.maskDepth * std::cos(twoPi * triads / slotLength));
    kernel::ramp(0.25F / look_.maskPitch, 0.5F / look_.maskPitch, bridges);
    kernel::pulse(bridges, {0.25F, 0.5F, 0.5F / look_.maskPitch}, bridges);
    kernel::scale(bridges, 2 * across, 1 - across, bridges);
    for (const Samples plane : currents)
        kernel::multiply(plane, bridges, 1, plane);
}

Screen::Planes Screen::shine(int row, Sources sources) {
    const Planes currents = planes(rows_, 0), light = planes(rows_, 1);
    gather(row, sources, currents);
    if (!addsLight() && look_.mask == Mask::none && unmixed(look_)) {
        for (std::size_t c = 0; c < 3; ++c)
            guns_[c].emit(currents[c], currents[c], look_.phosphors[c][c], 1 / displayGamma);
        return currents;
    }
    for (std::size_t c = 0; c < 3 && !addsLight(); ++c)
        guns_[c].emit(currents[c], currents[c]);
    if (look_.mask != Mask::none)
        shade(row, currents);
    for (std::size_t c = 0; c < 3; ++c) {
        const auto& from = look_.phosphors[c];
        kernel::mix(currents[0], from[0], currents[1], from[1], currents[2], from[2], light[c]);
        kernel::power(light[c], 1 / displayGamma, light[c]);
    }
    return light;
}

void Screen::paint(Frame& frame, bool fieldsCoincide) {
    // A field that the signal brought only in part gives way to the other.
    const std::size_t fuller = lines_[1].size() > lines_[0].size() ? 1 : 0;
    const bool both = 10 * lines_[1 - fuller].size() >= 9 * lines_[fuller].size();
    for (int y = 0; y < frame.height; ++y) {
        Sources sources{fuller, fuller, 1};
        if (both && frame.order != FieldOrder::progressive)
            sources = {std::size_t(y % 2), std::size_t(y % 2), 2};
        else if (both && !fieldsCoincide)
            sources = {0, 1, 1};
        const Planes light = shine(y, sources);
        kernel::packRgb48({light[0], light[1], light[2]}, 65535, 0, frame.row(y));
    }
}

} // namespace jungle
