#include "Chroma/CombKernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Chroma/CombKernels.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

/// As `eachVector`, but the last vector overlaps the one before. For long bodies whose output is apart
/// from their input.
template <class Body>
HWY_INLINE void eachOverlapping(std::size_t count, Body body) {
    const std::size_t lanes = Lanes(Wide{});
    if (count < lanes)
        return eachVector(count, body);
    for (std::size_t i = 0; i < count; i += lanes)
        body(Wide{}, HWY_MIN(i, count - lanes));
}

void splitLines(const float* centre, const float* earlier, const float* later, float* alternating, float* shared,
                std::size_t count) {
    eachOverlapping(count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto half = LoadU(d, centre + i) * Set(d, 0.5F);
        const auto neighbours = (LoadU(d, earlier + i) + LoadU(d, later + i)) * Set(d, 0.25F);
        StoreU(half - neighbours, d, alternating + i);
        StoreU(half + neighbours, d, shared + i);
    });
}

/// `Count` vectors at once, so that there are enough independent sums to hide the multiplier's latency.
template <std::size_t Count, std::size_t Filters, class D>
HWY_INLINE void filterVectors(D d, const float* middle, std::span<const comb::BankTap> taps,
                              const std::array<Samples, Filters>& out, std::size_t first) {
    hn::Vec<D> sums[Count * Filters];
#pragma GCC unroll 12
    for (std::size_t s = 0; s < Count * Filters; ++s)
        sums[s] = LoadU(d, middle + s / Filters * Lanes(d)) * Set(d, taps[0][s % Filters]);
    for (std::size_t k = 1; k < taps.size(); ++k) {
#pragma GCC unroll 12
        for (std::size_t s = 0; s < Count * Filters; ++s) {
            const float* centre = middle + s / Filters * Lanes(d);
            sums[s] = MulAdd(LoadU(d, centre - k) + LoadU(d, centre + k), Set(d, taps[k][s % Filters]), sums[s]);
        }
    }
#pragma GCC unroll 12
    for (std::size_t s = 0; s < Count * Filters; ++s)
        StoreU(sums[s], d, out[s % Filters].data() + first + s / Filters * Lanes(d));
}

template <std::size_t Filters>
HWY_INLINE void filterSymmetric(const float* in, std::span<const comb::BankTap> taps,
                                std::array<Samples, Filters> out) {
    constexpr std::size_t vectors = 3;
    const std::size_t group = vectors * Lanes(Wide{});
    const std::size_t count = out[0].size();
    const float* middle = in + taps.size() - 1;
    for (std::size_t i = 0; i < count && count >= group; i += group)
        filterVectors<vectors>(Wide{}, middle + HWY_MIN(i, count - group), taps, out, HWY_MIN(i, count - group));
    if (count < group)
        eachOverlapping(count,
                        [&](auto d, std::size_t i) HWY_ATTR { filterVectors<1>(d, middle + i, taps, out, i); });
}

void filterThree(const float* in, std::span<const comb::BankTap> taps, const std::array<Samples, 3>& out) {
    filterSymmetric(in, taps, out);
}

void filterTwo(const float* in, std::span<const comb::BankTap> taps, const std::array<Samples, 2>& out) {
    filterSymmetric(in, taps, out);
}

constexpr float faintestPower = 1e-12F;
constexpr float windowArea = (comb::stridesReached + 1) * (comb::stridesReached + 1);

/// The power of `signal(offset)` under a triangular window.
template <class D, class Signal>
HWY_INLINE hn::Vec<D> localPower(D d, std::size_t stride, Signal signal) {
    constexpr std::size_t reach = comb::stridesReached;
    auto ring = signal(reach * stride) * signal(reach * stride);
    auto power = ring;
#pragma GCC unroll 3
    for (std::size_t k = 1; k <= reach; ++k) {
        const auto before = signal((reach - k) * stride);
        const auto after = signal((reach + k) * stride);
        ring = MulAdd(before, before, MulAdd(after, after, ring));
        power = power + ring;
    }
    return power + Set(d, faintestPower);
}

template <class D>
HWY_INLINE hn::Vec<D> localPower(D d, std::size_t stride, const float* first) {
    return localPower(d, stride, [=](std::size_t offset) HWY_ATTR { return loadOnce(d, first + offset); });
}

/// x86's rough reciprocal and one step of Newton's method are as good as a division, and keep no other waiting.
template <class V>
HWY_INLINE V shareOf(V chromaPower, V lumaPower) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    const V total = chromaPower + lumaPower, reciprocal = ApproximateReciprocal(total),
            rough = chromaPower * reciprocal;
    return MulAdd(NegMulAdd(rough, total, chromaPower), reciprocal, rough);
#else
    return chromaPower / (chromaPower + lumaPower);
#endif
}

/// Each gain is a Wiener gain: the power that speaks for chroma, over that and the power that speaks for
/// luma. Luma falls away with frequency, so it shows in the lower band and in what the lines share.
/// Chroma has two equal sidebands, so the upper band vouches for the lower.
template <class D>
HWY_INLINE void weighVector(D d, const comb::Bands& bands, const comb::Evidence& evidence, std::size_t stride,
                            std::size_t i, hn::Vec<D> centre, hn::Vec<D> lower, hn::Vec<D> upper, hn::Vec<D> shared,
                            float* chroma) {
    const auto k = [=](float value) HWY_ATTR { return Set(d, value); };
    const auto share = [](auto chromaPower, auto lumaPower)
                           HWY_ATTR { return chromaPower / (chromaPower + lumaPower); };
    const auto band = [&](ConstSamples plane)
                          HWY_ATTR { return LoadU(d, plane.data() + i + comb::stridesReached * stride); };

    const auto ofLower = shareOf(k(evidence.upperForLower) * upper, MulAdd(k(0.06F), shared, lower));
    const auto ofUpper =
        shareOf(MulAdd(k(1.5F), centre, k(3.5F) * Min(lower, upper)), upper + k(0.02F) * shared + k(0.09F) * lower);
    // Colour that changes from line to line leaves about as much in the alternating part; stripes leave none.
    const auto quarterOn = LoadU(d, &bands.sharedCentre[i + (comb::stridesReached + 1) * stride]);
    const auto stripes = MulAdd(quarterOn, quarterOn, band(bands.sharedCentre) * band(bands.sharedCentre));
    const auto ofShared =
        shareOf(k(evidence.centreForShared) * centre,
                MulAdd(k(0.2F * evidence.centreForShared), stripes, MulAdd(k(0.5F), lower, shared)));
    const auto ofAll = share(MulAdd(k(0.5F), upper, centre),
                             k(evidence.lowerAgainstCentre) * lower + k(evidence.sharedAgainstCentre) * shared);
    const auto sum = band(bands.centre) + ofLower * band(bands.lower) + ofUpper * band(bands.upper) +
                     ofShared * band(bands.sharedCentre);
    StoreU(ofAll * sum, d, chroma + i);
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
/// `localPower`, a vector after another. The triangle is 1 2 1 at one stride and again at two, and each is made of
/// permutes: here every load of a shifted vector would straddle two cache lines.
class PowerStream {
public:
    using Vector = hn::Vec<Wide>;
    static constexpr std::size_t lanes = 16, widestStride = lanes / 4;

    HWY_INLINE PowerStream(const float* first, const float* end, std::size_t stride) : next_(first), end_(end) {
        for (std::size_t k = 0; k < shifts_.size(); ++k)
            shifts_[k] = Iota(hn::RebindToSigned<Wide>{}, std::int32_t(stride << k));
        squares_ = nextSquares();
        narrow_ = nextNarrow();
    }

    HWY_INLINE Vector next() {
        const Vector now = narrow_;
        narrow_ = nextNarrow();
        return triangle(now, narrow_, 1) + Set(Wide{}, faintestPower);
    }

private:
    HWY_INLINE Vector triangle(Vector low, Vector high, std::size_t k) const {
        const Vector middle{_mm512_permutex2var_ps(low.raw, shifts_[k].raw, high.raw)};
        return MulAdd(middle, Set(Wide{}, 2),
                      low + Vector{_mm512_permutex2var_ps(low.raw, shifts_[k + 1].raw, high.raw)});
    }

    HWY_INLINE Vector nextSquares() {
        const auto left = std::size_t(end_ - next_);
        const Vector x =
            HWY_LIKELY(left >= lanes) ? loadOnce(Wide{}, next_) : MaskedLoad(FirstN(Wide{}, left), Wide{}, next_);
        next_ += HWY_MIN(left, lanes);
        return x * x;
    }

    HWY_INLINE Vector nextNarrow() {
        const Vector now = squares_;
        squares_ = nextSquares();
        return triangle(now, squares_, 0);
    }

    const float *next_, *end_;
    std::array<hn::Vec<hn::RebindToSigned<Wide>>, 3> shifts_;
    Vector squares_, narrow_;
};

HWY_NOINLINE void weighStream(comb::Bands bands, comb::Evidence evidence, std::size_t stride, std::size_t first,
                              std::size_t end, float* chroma) {
    const std::size_t last = end + 2 * comb::stridesReached * stride;
    PowerStream centre(&bands.centre[first], bands.centre.data() + last, stride);
    PowerStream lower(&bands.lower[first], bands.lower.data() + last, stride);
    PowerStream upper(&bands.upper[first], bands.upper.data() + last, stride);
    PowerStream shared(&bands.sharedLower[first], bands.sharedLower.data() + last, stride);
    for (std::size_t i = first; i + PowerStream::lanes <= end; i += PowerStream::lanes)
        weighVector(Wide{}, bands, evidence, stride, i, centre.next(), lower.next(), upper.next(), shared.next(),
                    chroma);
}
#endif

void weighBands(comb::Bands bands, comb::Evidence evidence, std::size_t stride, Samples chroma) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    if (const std::size_t count = chroma.size();
        stride <= PowerStream::widestStride && count >= PowerStream::lanes) {
        weighStream(bands, evidence, stride, 0, count, chroma.data());
        if (count % PowerStream::lanes != 0)
            weighStream(bands, evidence, stride, count - PowerStream::lanes, count, chroma.data());
        return;
    }
#endif
    eachOverlapping(chroma.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto power = [=](ConstSamples band) HWY_ATTR { return localPower(d, stride, &band[i]); };
        weighVector(d, bands, evidence, stride, i, power(bands.centre), power(bands.lower), power(bands.upper),
                    power(bands.sharedLower), chroma.data());
    });
}

/// The two candidates differ by the sum of their errors, and motion measures the still one's error; so
/// their ratio is the best blend, with no threshold to suit the noise.
void blendCandidates(comb::Candidates in, std::size_t stride, Samples chroma) {
    eachOverlapping(chroma.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto gap = [=](std::size_t offset) HWY_ATTR {
            return LoadU(d, &in.still[i + offset]) - LoadU(d, &in.moving[i + offset]);
        };
        const auto motion = localPower(d, stride, &in.motion[i]) + localPower(d, stride, &in.lowMotion[i]) +
                            Set(d, in.unrest * windowArea);
        const auto trust = Min(Max(Set(d, 1.3F) - motion / localPower(d, stride, gap), Zero(d)), Set(d, 1));
        const std::size_t middle = comb::stridesReached * stride;
        StoreU(MulAdd(trust, gap(middle), LoadU(d, &in.moving[i + middle])), d, chroma.data() + i);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(splitLines);
HWY_EXPORT(filterThree);
HWY_EXPORT(filterTwo);
HWY_EXPORT(weighBands);
HWY_EXPORT(blendCandidates);

void comb::split(ConstSamples centre, ConstSamples earlier, ConstSamples later, Samples alternating,
                 Samples shared) {
    HWY_DYNAMIC_DISPATCH(splitLines)(centre.data(), earlier.data(), later.data(), alternating.data(), shared.data(),
                                     centre.size());
}
void comb::filterBank(ConstSamples in, std::span<const BankTap> taps, const std::array<Samples, 3>& out) {
    HWY_DYNAMIC_DISPATCH(filterThree)(in.data(), taps, out);
}
void comb::filterPair(ConstSamples in, std::span<const BankTap> taps, const std::array<Samples, 2>& out) {
    HWY_DYNAMIC_DISPATCH(filterTwo)(in.data(), taps, out);
}
void comb::weigh(const Bands& bands, const Evidence& evidence, std::size_t stride, Samples chroma) {
    HWY_DYNAMIC_DISPATCH(weighBands)(bands, evidence, stride, chroma);
}
void comb::blend(const Candidates& candidates, std::size_t stride, Samples chroma) {
    HWY_DYNAMIC_DISPATCH(blendCandidates)(candidates, stride, chroma);
}
} // namespace jungle
#endif
