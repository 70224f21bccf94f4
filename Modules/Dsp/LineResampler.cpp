#include "Dsp/LineResampler.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/LineResampler.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

/// Takes as many pixels at a time as fall within one vector of samples, so that a tap is a load and a
/// shuffle where a gather would be many times slower.
void resampleLine(const ConstRgbSamples& in, std::span<const LineResampler::Tap> taps, double first, double step,
                  const RgbSamples& out, std::size_t count) {
    const hn::CappedTag<float, LineResampler::slack> d;
    const hn::RebindToSigned<decltype(d)> whole;
    constexpr auto& knots = LineResampler::knots;
    const std::size_t group = std::min(Lanes(d), std::size_t(double(Lanes(d) - 1) / step * 0.99999) + 1);
    const auto ahead = Min(Iota(d, 0.0F), Set(d, float(group - 1))) * Set(d, float(step));
    for (std::size_t i = 0; i < count; i += group) {
        const double place = first + double(i) * step;
        const auto base = std::size_t(place);
        const auto offset = ahead + Set(d, float(place - double(base)));
        const auto index = Min(ConvertTo(whole, offset), Set(whole, int(Lanes(d) - 1)));
        const auto fraction = offset - ConvertTo(d, index);
        const auto shuffle = IndicesFromVec(d, index);
        auto red = Zero(d);
        auto green = Zero(d);
        auto blue = Zero(d);
        std::size_t sample = base + 1 - taps.size() / 2;
        for (const LineResampler::Tap& tap : taps) {
            auto weight = MulAdd(Set(d, tap[4]), fraction - Set(d, knots[3]), Set(d, tap[3]));
            weight = MulAdd(weight, fraction - Set(d, knots[2]), Set(d, tap[2]));
            weight = MulAdd(weight, fraction - Set(d, knots[1]), Set(d, tap[1]));
            weight = MulAdd(weight, fraction, Set(d, tap[0]));
            red = MulAdd(weight, TableLookupLanes(LoadU(d, in[0].data() + sample), shuffle), red);
            green = MulAdd(weight, TableLookupLanes(LoadU(d, in[1].data() + sample), shuffle), green);
            blue = MulAdd(weight, TableLookupLanes(LoadU(d, in[2].data() + sample), shuffle), blue);
            ++sample;
        }
        StoreU(red, d, out[0].data() + i);
        StoreU(green, d, out[1].data() + i);
        StoreU(blue, d, out[2].data() + i);
    }
}

template <class D>
HWY_INLINE auto codesAt(D d, const float* plane, float gain, float offset) {
    const auto level = MulAdd(LoadU(d, plane), Set(d, gain), Set(d, offset));
    return NearestInt(Min(IfThenElseZero(level > Zero(d), level), Set(d, 65535.0F)));
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
/// Two permutes interleave what takes the portable way twenty. Returns how many pixels it has done.
HWY_INLINE std::size_t packWide(ConstRgbSamples in, float gain, float offset, std::uint16_t* out,
                                std::size_t count) {
    static constexpr auto order = [] {
        std::array<std::uint16_t, 64> words{};
        for (std::size_t k = 0; k < 48; ++k)
            words[k] = std::uint16_t(k / 3 * 2 + (k % 3 == 2 ? 32 : k % 3));
        return words;
    }();
    const Wide d;
    const hn::Repartition<std::uint16_t, Wide> words;
    const auto front = LoadU(words, order.data()), back = LoadU(words, &order[32]);
    for (std::size_t next = 0; next < count && count >= Lanes(d); next += Lanes(d)) {
        const std::size_t i = HWY_MIN(next, count - Lanes(d));
        const auto redGreen =
            codesAt(d, &in[0][i], gain, offset) | hn::ShiftLeft<16>(codesAt(d, &in[1][i], gain, offset));
        const auto blue = codesAt(d, &in[2][i], gain, offset);
        using Words = hn::Vec<decltype(words)>;
        StoreU(Words{_mm512_permutex2var_epi16(redGreen.raw, front.raw, blue.raw)}, words, out + 3 * i);
        StoreU(LowerHalf(Words{_mm512_permutex2var_epi16(redGreen.raw, back.raw, blue.raw)}),
               hn::Half<decltype(words)>{}, out + 3 * i + 32);
    }
    return count >= Lanes(d) ? count : 0;
}
#endif

void unpackRgb48(const std::uint16_t* upper, const std::uint16_t* lower, float gain, RgbSamples out) {
    eachAligned(out[0].data(), out[0].size(), [=](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> narrow;
        const hn::RebindToSigned<decltype(d)> whole;
        hn::Vec<decltype(narrow)> a[3], b[3];
        LoadInterleaved3(narrow, upper + 3 * i, a[0], a[1], a[2]);
        std::copy_n(a, 3, b);
        if (lower != upper)
            LoadInterleaved3(narrow, lower + 3 * i, b[0], b[1], b[2]);
#pragma GCC unroll 3
        for (std::size_t c = 0; c < 3; ++c)
            StoreU(ConvertTo(d, PromoteTo(whole, a[c]) + PromoteTo(whole, b[c])) * Set(d, gain / 2), d, &out[c][i]);
    });
}

void packRgb48(const ConstRgbSamples& in, float gain, float offset, std::uint16_t* out, std::size_t count) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    if (packWide(in, gain, offset, out, count) == count)
        return;
#endif
    eachVector(count, [r = in[0].data(), g = in[1].data(), b = in[2].data(), gain, offset,
                       out](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> narrow;
        const auto code = [&](const float* plane)
                              HWY_ATTR { return DemoteTo(narrow, codesAt(d, plane + i, gain, offset)); };
        StoreInterleaved3(code(r), code(g), code(b), narrow, out + 3 * i);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(resampleLine);
HWY_EXPORT(packRgb48);
HWY_EXPORT(unpackRgb48);

namespace {

std::size_t tapsForStep(double step) {
    return 2 * std::size_t(std::clamp(std::ceil(3 * step), 4.0, 256.0));
}

} // namespace

void LineResampler::prepare(double largestStep) {
    taps_.resize(tapsForStep(largestStep));
    design(largestStep);
}

void LineResampler::design(double step) {
    used_ = std::min(taps_.size(), tapsForStep(step));
    const double band = step < 1.01 ? 1 : 1 / step;
    for (std::size_t j = 0; j < knots.size(); ++j) {
        double total = 0;
        for (std::size_t k = 0; k < used_; ++k) {
            const double x = double(k + 1) - double(reach()) - knots[j];
            const double angle = std::numbers::pi * x * band;
            // A pixel on a sample may be reached from either side, and only one of them has the outermost tap.
            const double window =
                std::abs(x) == double(reach()) ? 0 : std::cos(std::numbers::pi * x / (double(used_) + 1));
            total += taps_[k][j] = float((std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle) * window * window);
        }
        for (std::size_t k = 0; k < used_; ++k)
            taps_[k][j] /= float(total);
    }
    for (Tap& tap : std::span(taps_).first(used_))
        for (std::size_t order = 1; order < knots.size(); ++order)
            for (std::size_t j = knots.size() - 1; j >= order; --j)
                tap[j] = (tap[j] - tap[j - 1]) / (knots[j] - knots[j - order]);
}

void LineResampler::resample(const ConstRgbSamples& in, double first, double step, const RgbSamples& out,
                             std::size_t count) const {
    HWY_DYNAMIC_DISPATCH(resampleLine)(in, {taps_.data(), used_}, first, step, out, count);
}

void kernel::unpackRgb48(std::span<const std::uint16_t> upper, std::span<const std::uint16_t> lower, float gain,
                         const RgbSamples& out) {
    HWY_DYNAMIC_DISPATCH(unpackRgb48)(upper.data(), lower.data(), gain, out);
}

void kernel::packRgb48(const ConstRgbSamples& in, float gain, float offset, std::span<std::uint16_t> out) {
    HWY_DYNAMIC_DISPATCH(packRgb48)(in, gain, offset, out.data(), out.size() / 3);
}
} // namespace jungle
#endif
