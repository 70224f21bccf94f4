#include "Formats/PixelKernels.h"

#include "Dsp/Standards.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Formats/PixelKernels.cpp"
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

template <class T, class D, class V>
HWY_INLINE hn::Vec<D> toLevel(D d, V codes) {
    if constexpr (std::is_floating_point_v<T>) {
        return codes;
    } else {
        const auto level = ConvertTo(d, PromoteTo(hn::RebindToSigned<D>{}, codes));
        return MulAdd(level, Set(d, 1.0F / (1U << (8 * sizeof(T) - 1))), Set(d, std::is_signed_v<T> ? 0 : -1));
    }
}

template <class T>
HWY_INLINE void unpackAs(const T* in, IqSamples out) {
    eachVector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<T, decltype(d)> narrow;
        if (out.im.empty())
            return StoreU(toLevel<T>(d, LoadU(narrow, in + i)), d, out.re.data() + i);
        hn::Vec<decltype(narrow)> re;
        hn::Vec<decltype(narrow)> im;
        LoadInterleaved2(narrow, in + 2 * i, re, im);
        StoreU(toLevel<T>(d, re), d, out.re.data() + i);
        StoreU(toLevel<T>(d, im), d, out.im.data() + i);
    });
}

void unpackU8(const std::uint8_t* in, IqSamples out) {
    unpackAs(in, out);
}
void unpackS8(const std::int8_t* in, IqSamples out) {
    unpackAs(in, out);
}
void unpackU16(const std::uint16_t* in, IqSamples out) {
    unpackAs(in, out);
}
void unpackS16(const std::int16_t* in, IqSamples out) {
    unpackAs(in, out);
}
void unpackF32(const float* in, IqSamples out) {
    unpackAs(in, out);
}

template <class Code>
HWY_INLINE void toYCbCr(const std::uint16_t* rgb, std::size_t count, std::array<Code*, 3> planes, float steps) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> words;
        const hn::Rebind<Code, decltype(d)> bytes;
        hn::Vec<decltype(words)> codes[3];
        LoadInterleaved3(words, rgb + 3 * i, codes[0], codes[1], codes[2]);
        const auto gun = [&](int c) HWY_ATTR {
            return ConvertTo(d, PromoteTo(hn::RebindToSigned<decltype(d)>{}, codes[c]));
        };
        const auto store = [&](std::size_t plane, auto level, double span, float zero) HWY_ATTR {
            StoreU(DemoteTo(bytes,
                            NearestInt(MulAdd(level, Set(d, float(span * steps / 65535)), Set(d, zero * steps)))),
                   bytes, planes[plane] + i);
        };
        const auto luma =
            gun(0) * Set(d, float(lumaRed)) + gun(1) * Set(d, float(lumaGreen)) + gun(2) * Set(d, float(lumaBlue));
        store(0, luma, 219, 16);
        store(1, gun(2) - luma, 112 / (1 - lumaBlue), 128);
        store(2, gun(0) - luma, 112 / (1 - lumaRed), 128);
    });
}

void toEightBits(const std::uint16_t* rgb, std::size_t count, std::uint8_t* planes) {
    toYCbCr(rgb, count, std::array{planes, planes + count, planes + 2 * count}, 1);
}
void toTenBits(const std::uint16_t* rgb, std::size_t count, std::array<std::uint16_t*, 3> planes) {
    toYCbCr(rgb, count, planes, 4);
}

void stretchToFullScale(std::uint16_t* codes, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> words;
        const auto code = LoadU(words, codes + i);
        StoreU(SaturatedAdd(code, hn::ShiftRight<8>(code)), words, codes + i);
    });
}

void interleave(std::array<const std::uint16_t*, 3> planes, std::uint16_t* rgb, std::size_t count) {
    eachVector(count, [=](auto d, std::size_t i) HWY_ATTR {
        const hn::Rebind<std::uint16_t, decltype(d)> words;
        StoreInterleaved3(LoadU(words, planes[0] + i), LoadU(words, planes[1] + i), LoadU(words, planes[2] + i),
                          words, rgb + 3 * i);
    });
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle {
HWY_EXPORT(unpackU8);
HWY_EXPORT(unpackS8);
HWY_EXPORT(unpackU16);
HWY_EXPORT(unpackS16);
HWY_EXPORT(unpackF32);
HWY_EXPORT(toEightBits);
HWY_EXPORT(toTenBits);
HWY_EXPORT(stretchToFullScale);
HWY_EXPORT(interleave);

void kernel::unpack(const std::uint8_t* in, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(unpackU8)(in, out);
}
void kernel::unpack(const std::int8_t* in, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(unpackS8)(in, out);
}
void kernel::unpack(const std::uint16_t* in, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(unpackU16)(in, out);
}
void kernel::unpack(const std::int16_t* in, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(unpackS16)(in, out);
}
void kernel::unpack(const float* in, IqSamples out) {
    HWY_DYNAMIC_DISPATCH(unpackF32)(in, out);
}
void kernel::toYCbCr(std::span<const std::uint16_t> rgb, std::uint8_t* planes) {
    HWY_DYNAMIC_DISPATCH(toEightBits)(rgb.data(), rgb.size() / 3, planes);
}
void kernel::toYCbCr(std::span<const std::uint16_t> rgb, const std::array<std::uint16_t*, 3>& planes) {
    HWY_DYNAMIC_DISPATCH(toTenBits)(rgb.data(), rgb.size() / 3, planes);
}
void kernel::stretchToFullScale(std::span<std::uint16_t> codes) {
    HWY_DYNAMIC_DISPATCH(stretchToFullScale)(codes.data(), codes.size());
}
void kernel::interleave(const std::array<const std::uint16_t*, 3>& planes, std::span<std::uint16_t> rgb) {
    HWY_DYNAMIC_DISPATCH(interleave)(planes, rgb.data(), rgb.size() / 3);
}
} // namespace jungle
#endif
