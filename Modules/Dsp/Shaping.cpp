#include "Dsp/Shaping.h"

#include <bit>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/Shaping.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

constexpr int mantissaBits = 23;
constexpr float ln2 = std::numbers::ln2_v<float>;

/// Splits off the exponent so that the rest lies around 1, where the series of artanh is short.
template <class D>
HWY_INLINE hn::Vec<D> binaryLog(D d, hn::Vec<D> x) {
    const hn::RebindToSigned<D> whole;
    const auto bits = BitCast(whole, x);
    const auto octave = hn::ShiftRight<mantissaBits>(bits - Set(whole, std::bit_cast<std::int32_t>(0.70710678F)));
    const auto rest = BitCast(d, bits - hn::ShiftLeft<mantissaBits>(octave));
    const auto t = (rest - Set(d, 1)) / (rest + Set(d, 1));
    const auto square = t * t;
    const auto series =
        MulAdd(MulAdd(square, Set(d, 2 / (5 * ln2)), Set(d, 2 / (3 * ln2))), square, Set(d, 2 / ln2));
    return MulAdd(series, t, ConvertTo(d, octave));
}

template <class D>
HWY_INLINE hn::Vec<D> binaryExp(D d, hn::Vec<D> x) {
    const auto octave = NearestInt(x);
    const auto rest = (x - ConvertTo(d, octave)) * Set(d, ln2);
    auto series = MulAdd(rest, Set(d, 1.0F / 120), Set(d, 1.0F / 24));
    series = MulAdd(MulAdd(series, rest, Set(d, 1.0F / 6)), rest, Set(d, 0.5F));
    series = MulAdd(MulAdd(series, rest, Set(d, 1)), rest, Set(d, 1));
    return BitCast(d, BitCast(hn::RebindToSigned<D>{}, series) + hn::ShiftLeft<mantissaBits>(octave));
}

template <class D>
HWY_INLINE hn::Vec<D> raised(D d, hn::Vec<D> x, float exponent) {
    constexpr float octaves = 60; // keeps the result clear of overflow, and of slow denormals
    const auto log = Min(Max(binaryLog(d, Abs(x)) * Set(d, exponent), Set(d, -octaves)), Set(d, octaves));
    return IfThenElseZero(x > Zero(d), binaryExp(d, log));
}

void power(const float* in, float exponent, float* out, std::size_t count) {
    eachVector(count,
               [=](auto d, std::size_t i) HWY_ATTR { StoreU(raised(d, LoadU(d, in + i), exponent), d, out + i); });
}

void addPower(const float* in, kernel::PowerLaw law, float* total, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto x = Min(MulAdd(LoadU(d, in + i), Set(d, law.gain), Set(d, law.offset)), Set(d, law.ceiling));
        StoreU(MulAdd(raised(d, x, law.exponent), Set(d, law.weight), LoadU(d, total + i)), d, total + i);
    });
}

void minimum(const float* a, const float* b, float* out, std::size_t count) {
    eachVector(count,
               [=](auto d, std::size_t i) HWY_ATTR { StoreU(Min(LoadU(d, a + i), LoadU(d, b + i)), d, out + i); });
}

void maximum(const float* a, const float* b, float* out, std::size_t count) {
    eachVector(count,
               [=](auto d, std::size_t i) HWY_ATTR { StoreU(Max(LoadU(d, a + i), LoadU(d, b + i)), d, out + i); });
}

void transition(const float* in, float from, float slope, float* out, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(withinUnity(d, (LoadU(d, in + i) - Set(d, from)) * Set(d, slope)), d, out + i);
    });
}

void blend(const float* a, const float* b, const float* share, float* out, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto first = LoadU(d, a + i);
        StoreU(MulAdd(LoadU(d, b + i) - first, LoadU(d, share + i), first), d, out + i);
    });
}

void fade(const float* in, float level, const float* share, float* out, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto first = LoadU(d, in + i);
        StoreU(MulAdd(Set(d, level) - first, LoadU(d, share + i), first), d, out + i);
    });
}

void pulse(const float* phase, kernel::PulseShape shape, float* out, std::size_t count) {
    const float slope = 1 / shape.edge;
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto turns = LoadU(d, phase + i) - Set(d, shape.centre);
        const auto inside = Set(d, shape.width / 2) - Abs(turns - Round(turns));
        StoreU(withinUnity(d, MulAdd(inside, Set(d, slope), Set(d, 0.5F))), d, out + i);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(power);
HWY_EXPORT(addPower);
HWY_EXPORT(minimum);
HWY_EXPORT(maximum);
HWY_EXPORT(transition);
HWY_EXPORT(blend);
HWY_EXPORT(fade);
HWY_EXPORT(pulse);

void kernel::power(ConstSamples in, float exponent, Samples out) {
    HWY_DYNAMIC_DISPATCH(power)(in.data(), exponent, out.data(), out.size());
}
void kernel::addPower(ConstSamples in, PowerLaw law, Samples total) {
    HWY_DYNAMIC_DISPATCH(addPower)(in.data(), law, total.data(), total.size());
}

void kernel::minimum(ConstSamples a, ConstSamples b, Samples out) {
    HWY_DYNAMIC_DISPATCH(minimum)(a.data(), b.data(), out.data(), out.size());
}
void kernel::maximum(ConstSamples a, ConstSamples b, Samples out) {
    HWY_DYNAMIC_DISPATCH(maximum)(a.data(), b.data(), out.data(), out.size());
}
void kernel::transition(ConstSamples in, float from, float to, Samples out) {
    constexpr float steepest = 1e9F;
    const float slope = to == from ? steepest : 1 / (to - from);
    HWY_DYNAMIC_DISPATCH(transition)(in.data(), from, slope, out.data(), out.size());
}
void kernel::blend(ConstSamples a, ConstSamples b, ConstSamples share, Samples out) {
    HWY_DYNAMIC_DISPATCH(blend)(a.data(), b.data(), share.data(), out.data(), out.size());
}
void kernel::fade(ConstSamples in, float level, ConstSamples share, Samples out) {
    HWY_DYNAMIC_DISPATCH(fade)(in.data(), level, share.data(), out.data(), out.size());
}
void kernel::pulse(ConstSamples phase, PulseShape shape, Samples out) {
    HWY_DYNAMIC_DISPATCH(pulse)(phase.data(), shape, out.data(), out.size());
}
} // namespace jungle
#endif
