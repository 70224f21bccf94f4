#include "Dsp/Convolution.h"

#include <array>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/Convolution.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

/// Adds `Depth` taps that are a vector apart. They meet the same vectors of input, each for the next sum
/// along, and an unaligned load costs more than a multiplication.
template <std::size_t Depth, std::size_t Count, class D>
HWY_INLINE void addTaps(D d, const float* in, const float* taps, hn::Vec<D> (&sums)[Count]) {
    hn::Vec<D> weights[Depth];
#pragma GCC unroll 3
    for (std::size_t t = 0; t < Depth; ++t)
        weights[t] = Set(d, taps[t * Lanes(d)]);
#pragma GCC unroll 10
    for (std::size_t v = 0; v < Count + Depth - 1; ++v) {
        const auto samples = Depth > 1 ? loadOnce(d, in + v * Lanes(d)) : LoadU(d, in + v * Lanes(d));
#pragma GCC unroll 3
        for (std::size_t t = 0; t < Depth; ++t)
            if (v >= t && v - t < Count)
                sums[v - t] = MulAdd(weights[t], samples, sums[v - t]);
    }
}

/// `Count` vectors of outputs at once: enough independent sums to hide the multiplier's latency.
template <std::size_t Count, class D>
HWY_INLINE void correlateVectors(D d, const float* in, ConstSamples taps, float* out) {
    hn::Vec<D> sums[Count];
#pragma GCC unroll 8
    for (auto& sum : sums)
        sum = Zero(d);
    const std::size_t lanes = Lanes(d);
    for (std::size_t lane = 0; lane < HWY_MIN(lanes, taps.size()); ++lane) {
        std::size_t k = lane;
        for (; k + 2 * lanes < taps.size(); k += 3 * lanes)
            addTaps<3>(d, in + k, &taps[k], sums);
        if (k + lanes < taps.size())
            addTaps<2>(d, in + k, &taps[k], sums);
        else if (k < taps.size())
            addTaps<1>(d, in + k, &taps[k], sums);
    }
#pragma GCC unroll 8
    for (std::size_t v = 0; v < Count; ++v)
        StoreU(sums[v], d, out + v * Lanes(d));
}

/// Covers `out` in groups; the last group overlaps the one before rather than leave a slow tail.
template <std::size_t Count, class D>
HWY_INLINE bool correlateGroups(D d, const float* in, ConstSamples taps, Samples out) {
    const std::size_t group = Count * Lanes(d);
    if (out.size() < group)
        return false;
    for (std::size_t i = 0; i < out.size(); i += group) {
        const std::size_t first = HWY_MIN(i, out.size() - group);
        correlateVectors<Count>(d, in + first, taps, out.data() + first);
    }
    return true;
}

void correlate(const float* in, ConstSamples taps, Samples out) {
    if (!correlateGroups<8>(Wide{}, in, taps, out) && !correlateGroups<2>(Wide{}, in, taps, out) &&
        !correlateGroups<1>(Wide{}, in, taps, out))
        correlateGroups<1>(hn::CappedTag<float, 1>{}, in, taps, out);
}

/// The sums of neighbouring lanes: those of `first`, and then those of `second`.
template <class D>
HWY_INLINE hn::Vec<D> addPairs([[maybe_unused]] D d, hn::Vec<D> first, [[maybe_unused]] hn::Vec<D> second) {
#if HWY_TARGET == HWY_SCALAR
    return first;
#else
    return Add(ConcatEven(d, second, first), ConcatOdd(d, second, first));
#endif
}

template <std::size_t Count, class D>
HWY_INLINE hn::Vec<D> addTree(D d, const hn::Vec<D>* sums) {
    if constexpr (Count == 1)
        return sums[0];
    else
        return addPairs(d, addTree<Count / 2>(d, sums), addTree<Count / 2>(d, sums + Count / 2));
}

/// The sum of each vector's lanes. Each is added up in the same order whatever the count, so it does not matter
/// where in a block it falls.
template <std::size_t Count, class D>
HWY_INLINE void storeTotals(D d, const hn::Vec<D> (&sums)[Count], float* out) {
    auto all = addTree<Count>(d, sums);
    for (std::size_t done = Count; done < hn::MaxLanes(D{}); done *= 2)
        all = addPairs(d, all, all);
    HWY_ALIGN float totals[hn::MaxLanes(D{})];
    Store(all, d, totals);
    std::copy_n(totals, Count, out);
}

/// Calls `body(count, first)` over groups of outputs, with the count as a constant.
template <class Body>
HWY_INLINE void eachGroup(std::size_t outputs, Body body) {
    constexpr std::size_t many = HWY_MIN(hn::MaxLanes(Wide{}), 8), few = HWY_MIN(many, 2);
    std::size_t i = 0;
    for (; i + many <= outputs; i += many)
        body(std::integral_constant<std::size_t, many>{}, i);
    for (; i + few <= outputs; i += few)
        body(std::integral_constant<std::size_t, few>{}, i);
    if (i < outputs)
        body(std::integral_constant<std::size_t, 1>{}, i);
}

/// Several outputs share each load of the taps, and are summed across their lanes together.
template <class Start>
HWY_INLINE void correlateFrom(Start start, ConstSamples taps, Samples out) {
    const Wide d;
    const std::size_t whole = taps.size() - taps.size() % Lanes(d);
    eachGroup(out.size(), [=](auto group, std::size_t first) HWY_ATTR {
        constexpr std::size_t count = group;
        hn::Vec<Wide> sums[count];
#pragma GCC unroll 8
        for (auto& sum : sums)
            sum = Zero(d);
        for (std::size_t k = 0; k < whole; k += Lanes(d)) {
            const auto weights = loadOnce(d, &taps[k]);
#pragma GCC unroll 8
            for (std::size_t v = 0; v < count; ++v)
                sums[v] = MulAdd(weights, LoadU(d, start(first + v) + k), sums[v]);
        }
        storeTotals(d, sums, &out[first]);
        for (std::size_t k = whole; k < taps.size(); ++k)
            for (std::size_t v = first; v < first + count; ++v)
                out[v] += taps[k] * start(v)[k];
    });
}

void correlateStrided(const float* in, ConstSamples taps, std::size_t stride, Samples out) {
    correlateFrom([=](std::size_t i) { return in + i * stride; }, taps, out);
}

void correlateAt(const float* in, ConstSamples taps, const std::uint32_t* places, Samples out) {
    correlateFrom([=](std::size_t i) { return in + places[i]; }, taps, out);
}

void sumPatches(const float* in, std::size_t width, Samples out) {
    const Wide d;
    if (width < Lanes(d)) {
        for (std::size_t i = 0; i < out.size(); ++i)
            out[i] = std::accumulate(in + i * width, in + (i + 1) * width, 0.0F);
        return;
    }
    const std::size_t odd = width % Lanes(d);
    eachGroup(out.size(), [=](auto group, std::size_t first) HWY_ATTR {
        constexpr std::size_t count = group;
        hn::Vec<Wide> sums[count];
#pragma GCC unroll 8
        for (std::size_t v = 0; v < count; ++v)
            sums[v] = IfThenElseZero(FirstN(d, odd), LoadU(d, in + (first + v) * width));
        for (std::size_t k = odd; k < width; k += Lanes(d)) {
#pragma GCC unroll 8
            for (std::size_t v = 0; v < count; ++v)
                sums[v] = sums[v] + LoadU(d, in + (first + v) * width + k);
        }
        storeTotals(d, sums, &out[first]);
    });
}

void correlateBetween(ConstIqSamples in, const kernel::TapBank& bank, double first, double step, IqSamples out) {
    const Wide d;
    const std::size_t rows = std::size_t{1} << bank.rowBits, width = bank.width;
    for (std::size_t i = 0; i < out.size(); ++i) {
        const auto fine = std::size_t(std::int64_t((first + double(i) * step) * double(rows)));
        const float* taps = &bank.taps[(fine & (rows - 1)) * width];
        const float *re = &in.re[fine >> bank.rowBits], *im = &in.im[fine >> bank.rowBits];
        auto sumsRe = Zero(d), sumsIm = Zero(d);
        for (std::size_t k = 0; k < width; k += Lanes(d)) {
            const auto weights = loadOnce(d, taps + k);
            sumsRe = MulAdd(weights, LoadU(d, re + k), sumsRe);
            sumsIm = MulAdd(weights, LoadU(d, im + k), sumsIm);
        }
        out.re[i] = GetLane(SumOfLanes(d, sumsRe));
        out.im[i] = GetLane(SumOfLanes(d, sumsIm));
    }
}

/// With the number of taps known, their loop unrolls and their weights stay in registers.
template <std::size_t Count>
HWY_INLINE void correlateRows(const float* in, std::span<const float, Count> taps, std::size_t spacing,
                              Samples out) {
    std::array<float, Count> weights;
    std::ranges::copy(taps, weights.begin());
    eachAligned(out.data(), out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        auto sum = Zero(d);
#pragma GCC unroll 5
        for (std::size_t k = 0; k < Count; ++k)
            sum = MulAdd(Set(d, weights[k]), LoadU(d, in + i + k * spacing), sum);
        StoreU(sum, d, out.data() + i);
    });
}

void correlateSpaced(const float* in, ConstSamples taps, std::size_t spacing, Samples out) {
    switch (taps.size()) {
    case 1:
        return correlateRows(in, taps.first<1>(), spacing, out);
    case 2:
        return correlateRows(in, taps.first<2>(), spacing, out);
    case 3:
        return correlateRows(in, taps.first<3>(), spacing, out);
    case 4:
        return correlateRows(in, taps.first<4>(), spacing, out);
    default:
        return correlateRows(in, taps.first<5>(), spacing, out);
    }
}

template <class D>
HWY_INLINE void recurseVector(D d, float* y, float near, float far) {
    constexpr std::size_t stride = kernel::recursionStride;
    const auto older = MulAdd(LoadU(d, y - 2 * stride), Set(d, far), LoadU(d, y));
    StoreU(MulAdd(LoadU(d, y - stride), Set(d, near), older), d, y);
}

void recurse(Samples y, float near, float far) {
    const hn::CappedTag<float, kernel::recursionStride> d;
    std::size_t i = 2 * kernel::recursionStride;
    for (; i + Lanes(d) <= y.size(); i += Lanes(d))
        recurseVector(d, &y[i], near, far);
    for (; i < y.size(); ++i)
        recurseVector(hn::CappedTag<float, 1>{}, &y[i], near, far);
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(correlate);
HWY_EXPORT(correlateStrided);
HWY_EXPORT(correlateAt);
HWY_EXPORT(sumPatches);
HWY_EXPORT(correlateBetween);
HWY_EXPORT(correlateSpaced);
HWY_EXPORT(recurse);

void kernel::correlate(ConstSamples in, ConstSamples taps, Samples out) {
    HWY_DYNAMIC_DISPATCH(correlate)(in.data(), taps, out);
}
void kernel::correlateStrided(ConstSamples in, ConstSamples taps, std::size_t stride, Samples out) {
    HWY_DYNAMIC_DISPATCH(correlateStrided)(in.data(), taps, stride, out);
}
void kernel::correlateAt(ConstSamples in, ConstSamples taps, std::span<const std::uint32_t> places, Samples out) {
    HWY_DYNAMIC_DISPATCH(correlateAt)(in.data(), taps, places.data(), out);
}
void kernel::sumPatches(ConstSamples in, std::size_t width, Samples out) {
    HWY_DYNAMIC_DISPATCH(sumPatches)(in.data(), width, out);
}
void kernel::correlateBetween(ConstIqSamples in, const TapBank& bank, double first, double step, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(correlateBetween)(in, bank, first, step, out);
}
void kernel::correlateSpaced(ConstSamples in, ConstSamples taps, std::size_t spacing, Samples out) {
    HWY_DYNAMIC_DISPATCH(correlateSpaced)(in.data(), taps, spacing, out);
}
void kernel::recurse(Samples y, float near, float far) {
    HWY_DYNAMIC_DISPATCH(recurse)(y, near, far);
}
} // namespace jungle
#endif
