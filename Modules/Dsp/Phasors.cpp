#include "Dsp/Phasors.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Dsp/Phasors.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

/// x * (c[0] + c[1] x^2 + c[2] x^4 + ...)
template <class D, class V, std::size_t Terms>
HWY_INLINE V oddPolynomial(D d, V x, const std::array<float, Terms>& c) {
    V result = Set(d, c[Terms - 1]);
#pragma GCC unroll 8
    for (std::size_t k = 1; k < Terms; ++k)
        result = MulAdd(result, x * x, Set(d, c[Terms - 1 - k]));
    return result * x;
}

/// For angles within half a turn of zero, folded onto the quarter turn where the Taylor series holds.
template <class D, class V>
HWY_INLINE void storePhasor(D d, V turns, float* re, float* im) {
    constexpr std::array sine{6.2831853F, -41.341702F, 81.605249F, -76.705860F, 42.058694F, -14.87F};
    const V quarter = Set(d, 0.25F);
    const V fromPeak = quarter - Abs(turns);
    StoreU(oddPolynomial(d, fromPeak, sine), d, re);
    StoreU(oddPolynomial(d, CopySign(Min(Abs(turns), quarter + fromPeak), turns), sine), d, im);
}

HWY_INLINE void oscillate(std::uint32_t phase, std::uint32_t step, IqSamples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const hn::RebindToUnsigned<decltype(d)> counter;
        const auto phases = Set(counter, phase + step * std::uint32_t(i)) + Iota(counter, 0) * Set(counter, step);
        const auto turns = ConvertTo(d, BitCast(hn::RebindToSigned<decltype(d)>{}, phases)) * Set(d, 0x1p-32F);
        storePhasor(d, turns, &out.re[i], &out.im[i]);
    });
}

void spin(std::uint32_t phase, std::uint32_t step, IqSamples out) {
    const Wide d;
    constexpr std::size_t lanes = hn::MaxLanes(Wide{});
    if (out.size() < 4 * lanes)
        return oscillate(phase, step, out);
    HWY_ALIGN std::array<float, lanes> re, im;
    oscillate(0, step, {re, im});
    const auto firstRe = Load(d, re.data()), firstIm = Load(d, im.data());
    const std::size_t vectors = out.size() / lanes;
    float *const outRe = out.re.data(), *const outIm = out.im.data();
    const auto turn = [&](std::size_t lane, std::size_t i) HWY_ATTR {
        StoreU(NegMulAdd(firstIm, Set(d, im[lane]), firstRe * Set(d, re[lane])), d, outRe + i);
        StoreU(MulAdd(firstRe, Set(d, im[lane]), firstIm * Set(d, re[lane])), d, outIm + i);
    };
    for (std::size_t first = 0; first < vectors; first += lanes) {
        oscillate(phase + step * std::uint32_t(first * lanes), step * std::uint32_t(lanes), {re, im});
        for (std::size_t v = first; v < HWY_MIN(first + lanes, vectors); ++v)
            turn(v - first, v * lanes);
    }
    if (const std::size_t last = out.size() - lanes; out.size() % lanes != 0)
        oscillate(phase + step * std::uint32_t(last), step, out.subspan(last, lanes));
}

void phasor(const float* turns, IqSamples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto t = LoadU(d, turns + i);
        storePhasor(d, t - Round(t), &out.re[i], &out.im[i]);
    });
}

// Abramowitz and Stegun 4.4.49: the arctangent on 0 to 1, within 2e-8.
constexpr std::array arctangent{1.0F,           -0.3333314528F, 0.1999355085F,  -0.1420889944F, 0.1065626393F,
                                -0.0752896400F, 0.0429096138F,  -0.0161657367F, 0.0028662257F};

void angle(ConstIqSamples in, Samples turns) {
    eachVector(turns.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto x = LoadU(d, &in.re[i]);
        const auto y = LoadU(d, &in.im[i]);
        const auto ratio = Min(Abs(x), Abs(y)) / Max(Max(Abs(x), Abs(y)), Set(d, 1e-36F));
        auto t = oddPolynomial(d, ratio, arctangent) * Set(d, float(1 / twoPi));
        t = IfThenElse(Abs(y) > Abs(x), Set(d, 0.25F) - t, t);
        t = IfThenElse(x < Zero(d), Set(d, 0.5F) - t, t);
        StoreU(CopySign(t, y), d, &turns[i]);
    });
}

void magnitude(ConstIqSamples in, Samples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto x = LoadU(d, &in.re[i]);
        const auto y = LoadU(d, &in.im[i]);
        StoreU(Sqrt(MulAdd(x, x, y * y)), d, &out[i]);
    });
}

void multiplyComplex(ConstIqSamples a, ConstIqSamples b, float signOfB, IqSamples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto ar = LoadU(d, &a.re[i]);
        const auto ai = LoadU(d, &a.im[i]);
        const auto br = LoadU(d, &b.re[i]);
        const auto bi = LoadU(d, &b.im[i]) * Set(d, signOfB);
        StoreU(NegMulAdd(ai, bi, ar * br), d, &out.re[i]);
        StoreU(MulAdd(ar, bi, ai * br), d, &out.im[i]);
    });
}

void multiplyAndTurn(ConstIqSamples a, ConstIqSamples b, float gainRe, float gainIm, IqSamples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto ar = loadOnce(d, &a.re[i]), ai = loadOnce(d, &a.im[i]);
        const auto br = loadOnce(d, &b.re[i]), bi = loadOnce(d, &b.im[i]);
        const auto re = NegMulAdd(ai, bi, ar * br), im = MulAdd(ar, bi, ai * br);
        StoreU(NegMulAdd(im, Set(d, gainIm), re * Set(d, gainRe)), d, &out.re[i]);
        StoreU(MulAdd(re, Set(d, gainIm), im * Set(d, gainRe)), d, &out.im[i]);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(oscillate);
HWY_EXPORT(spin);
HWY_EXPORT(phasor);
HWY_EXPORT(angle);
HWY_EXPORT(magnitude);
HWY_EXPORT(multiplyComplex);
HWY_EXPORT(multiplyAndTurn);

std::complex<double> phasorAt(double turns) {
    if (!(std::abs(turns) < 1e15))
        return std::polar(1.0, twoPi * turns);
    const auto quarters = std::int64_t(4 * turns + std::copysign(0.5, turns));
    const double x = (4 * turns - double(quarters)) * (twoPi / 4), square = x * x;
    double sine = 1, cosine = 1 - square * (1.0 / (11 * 12));
#pragma GCC unroll 5
    for (int k = 10; k > 0; k -= 2) {
        sine = 1 - sine * (square * (1.0 / (k * (k + 1))));
        cosine = 1 - cosine * (square * (1.0 / (k * (k - 1))));
    }
    sine *= x;
    const std::array circle{cosine, sine, -cosine, -sine};
    return {circle[std::size_t(-quarters) % 4], circle[std::size_t(1 - quarters) % 4]};
}

void kernel::oscillate(std::uint32_t phase, std::uint32_t step, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(oscillate)(phase, step, out);
}
void kernel::spin(std::uint32_t phase, std::uint32_t step, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(spin)(phase, step, out);
}
void kernel::phasor(ConstSamples turns, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(phasor)(turns.data(), out);
}
void kernel::angle(ConstIqSamples in, Samples turns) {
    HWY_DYNAMIC_DISPATCH(angle)(in, turns);
}
void kernel::magnitude(ConstIqSamples in, Samples out) {
    HWY_DYNAMIC_DISPATCH(magnitude)(in, out);
}
void kernel::multiply(ConstIqSamples a, ConstIqSamples b, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(multiplyComplex)(a, b, 1.0F, out);
}
void kernel::multiply(ConstIqSamples a, ConstIqSamples b, std::complex<float> gain, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(multiplyAndTurn)(a, b, gain.real(), gain.imag(), out);
}
void kernel::multiplyConjugate(ConstIqSamples a, ConstIqSamples b, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(multiplyComplex)(a, b, -1.0F, out);
}
} // namespace jungle
#endif
