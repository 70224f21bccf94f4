#include "Dsp/Arithmetic.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/Arithmetic.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

void scale(const float* in, float gain, float offset, float* out, std::size_t count) {
    eachInto(out, count, out != in, [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(MulAdd(LoadU(d, in + i), Set(d, gain), Set(d, offset)), d, out + i);
    });
}

void mix(const float* a, float gainA, const float* b, float gainB, float offset, float* out, std::size_t count) {
    eachInto(out, count, out != a && out != b, [=](auto d, std::size_t i) HWY_ATTR {
        const auto first = MulAdd(LoadU(d, a + i), Set(d, gainA), Set(d, offset));
        StoreU(MulAdd(LoadU(d, b + i), Set(d, gainB), first), d, out + i);
    });
}

void multiply(const float* a, const float* b, float gain, float* out, std::size_t count) {
    eachInto(out, count, out != a && out != b, [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(LoadU(d, a + i) * LoadU(d, b + i) * Set(d, gain), d, out + i);
    });
}

void limit(const float* in, float low, float high, float* out, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i)
                          HWY_ATTR { StoreU(Min(Max(LoadU(d, in + i), Set(d, low)), Set(d, high)), d, out + i); });
}

void ramp(float level, float step, float firstIndex, float* out, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(MulAdd(Iota(d, 0.0F) + Set(d, firstIndex + float(i)), Set(d, step), Set(d, level)), d, out + i);
    });
}

void copyApart(const float* in, float* out, std::size_t count) {
    eachAligned(out, count, [=](auto d, std::size_t i) HWY_ATTR { StoreU(loadOnce(d, in + i), d, out + i); });
}

void fill(float value, float* out, std::size_t count) {
    eachAligned(out, count, [=](auto d, std::size_t i) HWY_ATTR { StoreU(Set(d, value), d, out + i); });
}

void lookUp(const float* in, ConstSamples table, float low, float high, float* out, std::size_t count) {
    const auto last = float(table.size() - 1);
    const float perVolt = last / (high - low);
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const hn::RebindToSigned<decltype(d)> whole;
        auto place = (LoadU(d, in + i) - Set(d, low)) * Set(d, perVolt);
        place = Min(IfThenElseZero(place > Zero(d), place), Set(d, last)); // the comparison also stops NaN
        const auto index = ConvertTo(whole, Min(place, Set(d, last - 1)));
        const auto left = GatherIndex(d, table.data(), index);
        const auto right = GatherIndex(d, table.data() + 1, index);
        StoreU(MulAdd(right - left, place - ConvertTo(d, index), left), d, out + i);
    });
}

kernel::Extremes extremes(const float* in, std::size_t count) {
    const Wide d;
    auto low = Set(d, std::numeric_limits<float>::max());
    auto high = Neg(low);
    std::size_t i = 0;
    for (; i + Lanes(d) <= count; i += Lanes(d)) {
        low = Min(low, LoadU(d, in + i));
        high = Max(high, LoadU(d, in + i));
    }
    kernel::Extremes found{GetLane(MinOfLanes(d, low)), GetLane(MaxOfLanes(d, high))};
    for (; i < count; ++i)
        found = {std::min(found.lowest, in[i]), std::max(found.highest, in[i])};
    return found;
}

template <class Term>
HWY_INLINE float total(std::size_t count, Term term) {
    const Wide d;
    auto sums = Zero(d);
    std::size_t i = 0;
    for (; i + Lanes(d) <= count; i += Lanes(d))
        sums = sums + term(d, i);
    // The last vector overlaps the one before, whose lanes it leaves out.
    if (i > 0 && i < count) {
        sums = sums + IfThenZeroElse(FirstN(d, i + Lanes(d) - count), term(d, count - Lanes(d)));
        i = count;
    }
    float result = GetLane(SumOfLanes(d, sums));
    for (; i < count; ++i)
        result += GetLane(term(hn::CappedTag<float, 1>{}, i));
    return result;
}

kernel::Projections project(const float* in, const float* a, const float* b, std::size_t count) {
    kernel::Projections sums{};
    std::size_t i = 0;
#if HWY_HAVE_FLOAT64
    if (const hn::ScalableTag<double> d; count >= Lanes(d)) {
        const hn::Rebind<float, decltype(d)> narrow;
        auto onA = Zero(d), onB = Zero(d), sum = Zero(d), energy = Zero(d);
        for (; i < count; i += Lanes(d)) {
            const std::size_t first = HWY_MIN(i, count - Lanes(d));
            const auto x = IfThenZeroElse(FirstN(d, i - first), PromoteTo(d, LoadU(narrow, in + first)));
            onA = MulAdd(x, PromoteTo(d, LoadU(narrow, a + first)), onA);
            onB = MulAdd(x, PromoteTo(d, LoadU(narrow, b + first)), onB);
            sum = sum + x;
            energy = MulAdd(x, x, energy);
        }
        sums = {GetLane(SumOfLanes(d, onA)), GetLane(SumOfLanes(d, onB)), GetLane(SumOfLanes(d, sum)),
                GetLane(SumOfLanes(d, energy))};
    }
#endif
    for (; i < count; ++i) {
        const double x = in[i];
        sums = {sums.onA + x * a[i], sums.onB + x * b[i], sums.sum + x, sums.energy + x * x};
    }
    return sums;
}

float sum(const float* in, std::size_t count) {
    return total(count, [=](auto d, std::size_t i) HWY_ATTR { return LoadU(d, in + i); });
}

float dot(const float* a, const float* b, std::size_t count) {
    return total(count, [=](auto d, std::size_t i) HWY_ATTR { return LoadU(d, a + i) * LoadU(d, b + i); });
}

template <class Match>
HWY_INLINE std::size_t search(std::size_t i, std::size_t count, Match match) {
    const Wide d;
    for (; i + Lanes(d) <= count; i += Lanes(d))
        if (const auto mask = match(d, i); !AllFalse(d, mask))
            return i + std::size_t(FindFirstTrue(d, mask));
    const hn::CappedTag<float, 1> one;
    for (; i < count; ++i)
        if (!AllFalse(one, match(one, i)))
            return i;
    return count;
}

std::size_t findAbove(const float* in, float threshold, std::size_t count) {
    return search(0, count, [=](auto d, std::size_t i) HWY_ATTR { return LoadU(d, in + i) > Set(d, threshold); });
}

std::size_t findBelow(const float* in, float threshold, std::size_t count) {
    return search(0, count, [=](auto d, std::size_t i) HWY_ATTR { return LoadU(d, in + i) < Set(d, threshold); });
}

std::size_t findOtherThan(const float* in, float value, std::size_t count) {
    return search(0, count, [=](auto d, std::size_t i) HWY_ATTR { return Not(LoadU(d, in + i) == Set(d, value)); });
}

std::size_t findWild(const float* in, float bound, std::size_t count) {
    return search(0, count,
                  [=](auto d, std::size_t i) HWY_ATTR { return Not(Abs(LoadU(d, in + i)) < Set(d, bound)); });
}

std::size_t findDrop(const float* in, std::size_t count) {
    return search(1, count,
                  [=](auto d, std::size_t i) HWY_ATTR { return LoadU(d, in + i) < LoadU(d, in + i - 1); });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(scale);
HWY_EXPORT(mix);
HWY_EXPORT(multiply);
HWY_EXPORT(limit);
HWY_EXPORT(ramp);
HWY_EXPORT(copyApart);
HWY_EXPORT(fill);
HWY_EXPORT(lookUp);
HWY_EXPORT(extremes);
HWY_EXPORT(sum);
HWY_EXPORT(dot);
HWY_EXPORT(project);
HWY_EXPORT(findAbove);
HWY_EXPORT(findBelow);
HWY_EXPORT(findOtherThan);
HWY_EXPORT(findWild);
HWY_EXPORT(findDrop);

void copy(ConstSamples in, Samples out) {
    constexpr std::size_t shortest = 256; // up to here the C library uses vectors too
    const std::less<> before;
    if (in.size() > shortest &&
        !(before(in.data(), out.data() + in.size()) && before(out.data(), in.data() + in.size())))
        HWY_DYNAMIC_DISPATCH(copyApart)(in.data(), out.data(), in.size());
    else if (!in.empty())
        std::memmove(out.data(), in.data(), in.size_bytes());
}

void kernel::scale(ConstSamples in, float gain, float offset, Samples out) {
    HWY_DYNAMIC_DISPATCH(scale)(in.data(), gain, offset, out.data(), out.size());
}
void kernel::mix(ConstSamples a, float gainA, ConstSamples b, float gainB, float offset, Samples out) {
    HWY_DYNAMIC_DISPATCH(mix)(a.data(), gainA, b.data(), gainB, offset, out.data(), out.size());
}
void kernel::multiply(ConstSamples a, ConstSamples b, float gain, Samples out) {
    HWY_DYNAMIC_DISPATCH(multiply)(a.data(), b.data(), gain, out.data(), out.size());
}
void kernel::limit(ConstSamples in, float low, float high, Samples out) {
    HWY_DYNAMIC_DISPATCH(limit)(in.data(), low, high, out.data(), out.size());
}
void kernel::ramp(float first, float step, Samples out) {
    rampFrom(first, step, 0, out);
}
void kernel::rampFrom(float level, float step, float firstIndex, Samples out) {
    HWY_DYNAMIC_DISPATCH(ramp)(level, step, firstIndex, out.data(), out.size());
}
void kernel::fill(float value, Samples out) {
    HWY_DYNAMIC_DISPATCH(fill)(value, out.data(), out.size());
}
void kernel::lookUp(ConstSamples in, ConstSamples table, float low, float high, Samples out) {
    HWY_DYNAMIC_DISPATCH(lookUp)(in.data(), table, low, high, out.data(), out.size());
}
kernel::Extremes kernel::extremes(ConstSamples in) {
    return HWY_DYNAMIC_DISPATCH(extremes)(in.data(), in.size());
}
float kernel::sum(ConstSamples in) {
    return HWY_DYNAMIC_DISPATCH(sum)(in.data(), in.size());
}
float kernel::dot(ConstSamples a, ConstSamples b) {
    return HWY_DYNAMIC_DISPATCH(dot)(a.data(), b.data(), a.size());
}
kernel::Projections kernel::project(ConstSamples in, ConstSamples a, ConstSamples b) {
    return HWY_DYNAMIC_DISPATCH(project)(in.data(), a.data(), b.data(), in.size());
}
std::size_t kernel::findAbove(ConstSamples in, float threshold) {
    return HWY_DYNAMIC_DISPATCH(findAbove)(in.data(), threshold, in.size());
}
std::size_t kernel::findBelow(ConstSamples in, float threshold) {
    return HWY_DYNAMIC_DISPATCH(findBelow)(in.data(), threshold, in.size());
}
std::size_t kernel::findOtherThan(ConstSamples in, float value) {
    return HWY_DYNAMIC_DISPATCH(findOtherThan)(in.data(), value, in.size());
}
std::size_t kernel::findWild(ConstSamples in, float bound) {
    return HWY_DYNAMIC_DISPATCH(findWild)(in.data(), bound, in.size());
}
std::size_t kernel::findDrop(ConstSamples in) {
    return HWY_DYNAMIC_DISPATCH(findDrop)(in.data(), in.size());
}
} // namespace jungle
#endif
