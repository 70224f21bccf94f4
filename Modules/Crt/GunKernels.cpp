#include "Crt/GunKernels.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Crt/GunKernels.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

void driveGun(const float* in, kernel::PowerLaw law, float* out, std::size_t count) {
    eachAligned(out, count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto x = MulAdd(LoadU(d, in + i), Set(d, law.gain), Set(d, law.offset));
        StoreU(Min(Max(x, Zero(d)), Set(d, law.ceiling)), d, out + i);
    });
}

/// x * (c[0] + c[1] x + ...)
template <class D, std::size_t Terms>
HWY_INLINE hn::Vec<D> series(D d, hn::Vec<D> x, const std::array<float, Terms>& c) {
    auto sum = Set(d, c[Terms - 1]);
#pragma GCC unroll 5
    for (std::size_t k = 2; k <= Terms; ++k)
        sum = MulAdd(sum, x, Set(d, c[Terms - k]));
    return sum * x;
}

/// For a result that is a normal float. The series are minimax fits of log2(1 + x) over an octave, and of 2^x - 1.
template <class D>
HWY_INLINE hn::Vec<D> roughPower(D d, hn::Vec<D> x, float exponent) {
    constexpr int mantissaBits = 23;
    constexpr std::array logarithm{1.442578F, -0.72024144F, 0.48668703F, -0.39458122F, 0.25266299F};
    constexpr std::array growth{0.69312418F, 0.24024099F, 0.055906502F, 0.0095828709F};
    const hn::RebindToSigned<D> whole;
    const auto bits = BitCast(whole, x);
    const auto octave = hn::ShiftRight<mantissaBits>(bits - Set(whole, std::bit_cast<std::int32_t>(0.70710678F)));
    const auto rest = BitCast(d, bits - hn::ShiftLeft<mantissaBits>(octave)) - Set(d, 1);
    const auto log = (series(d, rest, logarithm) + ConvertTo(d, octave)) * Set(d, exponent);
    const auto raised = NearestInt(log);
    const auto fraction = series(d, log - ConvertTo(d, raised), growth) + Set(d, 1);
    return BitCast(d, BitCast(whole, fraction) + hn::ShiftLeft<mantissaBits>(raised));
}

template <class D>
HWY_INLINE hn::Vec<D> currentsAt(D d, const ConstRgbSamples& in, const std::array<kernel::PowerLaw, 3>& laws,
                                 std::size_t i) {
    constexpr float faintest = 1e-9F; // still normal when raised to the steepest gamma
    auto total = Zero(d);
#pragma GCC unroll 3
    for (std::size_t c = 0; c < 3; ++c) {
        const auto x = MulAdd(LoadU(d, &in[c][i]), Set(d, laws[c].gain), Set(d, laws[c].offset));
        // A gun is cut off in all of blanking.
        if (const auto lit = x > Set(d, faintest); !AllFalse(d, lit))
            total = MulAdd(IfThenElseZero(lit, roughPower(d, Min(x, Set(d, laws[c].ceiling)), laws[c].exponent)),
                           Set(d, laws[c].weight), total);
    }
    return total;
}

float senseGuns(ConstRgbSamples in, std::array<kernel::PowerLaw, 3> laws, float gain, float limit, Samples out) {
    const auto sense = [&](auto d, std::size_t i) HWY_ATTR {
        const auto total = currentsAt(d, in, laws, i);
        StoreU(Min(total * Set(d, gain), Set(d, limit)), d, &out[i]);
        return total;
    };
    const Wide d;
    auto sums = Zero(d);
    std::size_t i = 0;
    for (; i + Lanes(d) <= out.size(); i += Lanes(d))
        sums = sums + sense(d, i);
    if (i > 0 && i < out.size()) {
        sums = sums + IfThenZeroElse(FirstN(d, i + Lanes(d) - out.size()), sense(d, out.size() - Lanes(d)));
        i = out.size();
    }
    float sum = GetLane(SumOfLanes(d, sums));
    for (; i < out.size(); ++i)
        sum += GetLane(sense(hn::CappedTag<float, 1>{}, i));
    return sum;
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(driveGun);
HWY_EXPORT(senseGuns);

void kernel::drive(ConstSamples in, const PowerLaw& law, Samples out) {
    HWY_DYNAMIC_DISPATCH(driveGun)(in.data(), law, out.data(), out.size());
}
float kernel::senseCurrents(const ConstRgbSamples& in, const std::array<PowerLaw, 3>& laws, float gain, float limit,
                            Samples out) {
    return HWY_DYNAMIC_DISPATCH(senseGuns)(in, laws, gain, limit, out);
}
} // namespace jungle
#endif
