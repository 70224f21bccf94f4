#include "Dsp/Synthesis.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/Phasors.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/Synthesis.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

void choose(const float* control, float threshold, const float* above, const float* below, Samples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto high = LoadU(d, control + i) > Set(d, threshold);
        StoreU(IfThenElse(high, LoadU(d, above + i), LoadU(d, below + i)), d, &out[i]);
    });
}

void slice(const float* in, float threshold, float above, float below, Samples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(IfThenElse(LoadU(d, in + i) > Set(d, threshold), Set(d, above), Set(d, below)), d, &out[i]);
    });
}

void mixThree(const float* a, float gainA, const float* b, float gainB, const float* c, float gainC, Samples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto two = MulAdd(LoadU(d, b + i), Set(d, gainB), LoadU(d, a + i) * Set(d, gainA));
        StoreU(MulAdd(LoadU(d, c + i), Set(d, gainC), two), d, &out[i]);
    });
}

void matrix(std::array<ConstSamples, 3> in, kernel::MatrixRows rows, LevelOrSamples gate,
            std::array<Samples, 3> out) {
    eachAligned(out[0].data(), out[0].size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto a = loadOnce(d, &in[0][i]), b = loadOnce(d, &in[1][i]), c = loadOnce(d, &in[2][i]);
        const auto open = load(d, gate, i);
#pragma GCC unroll 3
        for (std::size_t r = 0; r < 3; ++r) {
            const auto two = MulAdd(b, Set(d, rows[r][1]), MulAdd(a, Set(d, rows[r][0]), Set(d, rows[r][3])));
            StoreU(MulAdd(c, Set(d, rows[r][2]), two) * open, d, &out[r][i]);
        }
    });
}

void modulate(const float* a, const float* b, ConstIqSamples carrier, Samples out) {
    eachAligned(out.data(), out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        StoreU(MulAdd(LoadU(d, a + i), LoadU(d, &carrier.re[i]), LoadU(d, b + i) * LoadU(d, &carrier.im[i])), d,
               &out[i]);
    });
}

/// The finaliser of MurmurHash3: every bit of the input flips half the bits of the output.
template <class D, class V>
HWY_INLINE V scramble(D d, V x) {
    x = (x ^ hn::ShiftRight<16>(x)) * Set(d, 0x85EBCA6BU);
    x = (x ^ hn::ShiftRight<13>(x)) * Set(d, 0xC2B2AE35U);
    return x ^ hn::ShiftRight<16>(x);
}

/// The two halves of the Box-Muller transform: a Rayleigh radius and a uniform angle.
void polarNoise(std::uint32_t key, std::uint32_t first, float* radius, float* turns, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const hn::RebindToUnsigned<decltype(d)> bits;
        const hn::RebindToSigned<decltype(d)> whole;
        const auto counter = Iota(bits, 0) + Set(bits, first + std::uint32_t(i));
        const auto a = scramble(bits, scramble(bits, counter) ^ Set(bits, key));
        const auto b = scramble(bits, a + counter);
        const auto uniform = (ConvertTo(d, BitCast(whole, hn::ShiftRight<9>(a))) + Set(d, 0.5F)) * Set(d, 0x1p-23F);
        StoreU(Sqrt(Abs(hn::Log(d, uniform) * Set(d, 2.0F))), d, radius + i);
        StoreU(ConvertTo(d, BitCast(whole, b)) * Set(d, 0x1p-32F), d, turns + i);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(choose);
HWY_EXPORT(slice);
HWY_EXPORT(mixThree);
HWY_EXPORT(matrix);
HWY_EXPORT(modulate);
HWY_EXPORT(polarNoise);

void kernel::choose(ConstSamples control, float threshold, ConstSamples above, ConstSamples below, Samples out) {
    HWY_DYNAMIC_DISPATCH(choose)(control.data(), threshold, above.data(), below.data(), out);
}
void kernel::slice(ConstSamples in, float threshold, float above, float below, Samples out) {
    HWY_DYNAMIC_DISPATCH(slice)(in.data(), threshold, above, below, out);
}
void kernel::mix(ConstSamples a, float gainA, ConstSamples b, float gainB, ConstSamples c, float gainC,
                 Samples out) {
    HWY_DYNAMIC_DISPATCH(mixThree)(a.data(), gainA, b.data(), gainB, c.data(), gainC, out);
}
void kernel::matrix(const std::array<ConstSamples, 3>& in, const MatrixRows& rows, LevelOrSamples gate,
                    const std::array<Samples, 3>& out) {
    HWY_DYNAMIC_DISPATCH(matrix)(in, rows, gate, out);
}
void kernel::modulate(ConstSamples a, ConstSamples b, ConstIqSamples carrier, Samples out) {
    HWY_DYNAMIC_DISPATCH(modulate)(a.data(), b.data(), carrier, out);
}

void kernel::gaussianNoise(std::uint32_t seed, std::int64_t position, float rms, IqSamples out) {
    std::array<float, 512> radius;
    for (std::size_t done = 0; done < out.size();) {
        // Pieces end on multiples of their size, so none straddles a carry into the position's upper word.
        const auto at = std::uint64_t(position) + done;
        const IqSamples piece = out.subspan(done, std::min(out.size() - done, radius.size() - at % radius.size()));
        const std::uint32_t key = seed * 0x9E3779B9U + std::uint32_t(at >> 32U);
        HWY_DYNAMIC_DISPATCH(polarNoise)(key, std::uint32_t(at), radius.data(), piece.re.data(), piece.size());
        phasor(piece.re, piece);
        multiply(piece.re, radius, rms, piece.re);
        multiply(piece.im, radius, rms, piece.im);
        done += piece.size();
    }
}
} // namespace jungle
#endif
