#include "Rgb/RgbKernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Rgb/RgbKernels.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

template <class D>
HWY_INLINE hn::Vec<D> limited(D d, hn::Vec<D> x, float low, float high) {
    return Min(Max(x, Set(d, low)), Set(d, high));
}

void turnRgbDown(ConstRgbSamples in, rgb::Contrast k, RgbSamples out) {
    eachAligned(out[0].data(), out[0].size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto excess = limited(d, Set(d, k.start) - load(d, k.limit, i), 0, k.span);
        const auto gain = limited(d, NegMulAdd(excess, Set(d, k.gainLost), Set(d, 1)), 0, 1) * Set(d, k.gain);
        const auto dimmed = excess * Set(d, -k.dimming);
#pragma GCC unroll 3
        for (std::size_t c = 0; c < 3; ++c)
            StoreU(MulAdd(LoadU(d, &in[c][i]), gain, dimmed), d, &out[c][i]);
    });
}

void tintRgbWhites(ConstRgbSamples in, rgb::Tint tint, float* red, float* blue, std::size_t count) {
    const float slope = 1 / (tint.white - tint.onset);
    eachAligned(red, count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto r = loadOnce(d, &in[0][i]), b = loadOnce(d, &in[2][i]);
        const auto whiteness =
            withinUnity(d, (Min(Min(r, LoadU(d, &in[1][i])), b) - Set(d, tint.onset)) * Set(d, slope));
        StoreU(MulAdd(r * whiteness, Set(d, tint.red), r), d, red + i);
        StoreU(MulAdd(b * whiteness, Set(d, tint.blue), b), d, blue + i);
    });
}

void bendAtKnee(const float* in, rgb::Knee k, float* out, std::size_t count) {
    const float below = 1 / k.knee, above = 1 / (k.white - k.knee);
    eachAligned(out, count, [=](auto d, std::size_t i) HWY_ATTR {
        const auto x = loadOnce(d, in + i);
        const auto lift = withinUnity(d, x * Set(d, below)) - withinUnity(d, (x - Set(d, k.knee)) * Set(d, above));
        StoreU(MulAdd(lift, Set(d, k.height), x), d, out + i);
    });
}

void driveAndBlankRgb(ConstRgbSamples in, rgb::OutputStage k, RgbSamples out) {
    // A soft comparator keeps the pulse's timing between samples.
    const float soft = 1 / (1.4F * k.threshold);
    eachAligned(out[0].data(), out[0].size(), [=](auto d, std::size_t i) HWY_ATTR {
        const auto one = Set(d, 1);
        const auto high = [=](auto logic) HWY_ATTR { return withinUnity(d, (logic - Set(d, 0.4F)) * Set(d, 5)); };
        const auto either = [=](auto a, auto b) HWY_ATTR { return MulAdd(one - a, b, a); };
        // Retrace blanks everything, and the rest only the picture.
        const auto line = withinUnity(d, (load(d, k.lineBlanking, i) - Set(d, 0.3F * k.threshold)) * Set(d, soft));
        const auto retrace = either(line, high(load(d, k.mute, i)));
        const auto blanked = either(retrace, high(load(d, k.fieldBlanking, i) + load(d, k.pictureOff, i)));
        const auto pulses = load(d, k.pulses, i);
#pragma GCC unroll 3
        for (std::size_t c = 0; c < 3; ++c) {
            const rgb::OutputStage::Channel& channel = k.channels[c];
            const auto pulse = pulses == Set(d, float(c + 1));
            auto x = MulAdd(LoadU(d, &in[c][i]), Set(d, channel.gain), Set(d, channel.brightness));
            x = IfThenElse(pulse, Set(d, channel.reference), limited(d, x, -k.supply, k.limit));
            x = MulAdd(load(d, channel.hold, i), Set(d, channel.holdGain), x + Set(d, channel.black));
            x = limited(d, x, k.blankingLevel, k.supply);
            const auto gap = IfThenElse(pulse, retrace, channel.on ? blanked : one);
            StoreU(MulAdd(Set(d, k.blankingLevel) - x, gap, x), d, &out[c][i]);
        }
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(turnRgbDown);
HWY_EXPORT(tintRgbWhites);
HWY_EXPORT(bendAtKnee);
HWY_EXPORT(driveAndBlankRgb);

void rgb::turnDown(const ConstRgbSamples& in, const Contrast& contrast, const RgbSamples& out) {
    HWY_DYNAMIC_DISPATCH(turnRgbDown)(in, contrast, out);
}
void rgb::tintWhites(const ConstRgbSamples& in, const Tint& tint, Samples red, Samples blue) {
    HWY_DYNAMIC_DISPATCH(tintRgbWhites)(in, tint, red.data(), blue.data(), red.size());
}
void rgb::bend(ConstSamples in, const Knee& knee, Samples out) {
    HWY_DYNAMIC_DISPATCH(bendAtKnee)(in.data(), knee, out.data(), out.size());
}
void rgb::driveAndBlank(const ConstRgbSamples& in, const OutputStage& stage, const RgbSamples& out) {
    HWY_DYNAMIC_DISPATCH(driveAndBlankRgb)(in, stage, out);
}
} // namespace jungle
#endif
