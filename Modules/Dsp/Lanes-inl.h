// What every file of kernels shares. Highway compiles such a file once for each instruction set, so
// the guard below toggles where an ordinary one would shut.
#if defined(JUNGLE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JUNGLE_LANES_INL_H
#undef JUNGLE_LANES_INL_H
#else
#define JUNGLE_LANES_INL_H
#endif

#include "Dsp/Units.h"

#include <hwy/highway.h>

#include <cstddef>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace jungle::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::ScalableTag<float>;

/// A load that happens once. GCC would otherwise repeat it in each instruction that uses the vector, and one
/// that straddles two cache lines costs more than the arithmetic.
template <class D>
HWY_INLINE hn::Vec<D> loadOnce(D d, const float* from) {
    auto vector = LoadU(d, from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    asm("" : "+v"(vector.raw));
#endif
    return vector;
}

/// Calls body(tag, index) over whole vectors, then over the remaining samples.
template <class Body>
HWY_INLINE void eachVector(std::size_t count, Body body) {
    const Wide wide;
    const std::size_t lanes = hn::Lanes(wide);
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        body(wide, i);
    // A line's length is seldom a whole number of vectors, so the tail is worth a narrower one.
    const hn::CappedTag<float, 4> narrow;
    for (; i + hn::Lanes(narrow) <= count; i += hn::Lanes(narrow))
        body(narrow, i);
    for (; i < count; ++i)
        body(hn::CappedTag<float, 1>{}, i);
}

/// The same for a body that may be run twice on a sample, as its output is apart from its inputs. The first and
/// last vectors overlap the rest, so that those are stored whole within cache lines, and there is no tail.
template <class Body>
HWY_INLINE void eachAligned(const float* out, std::size_t count, Body body) {
    const Wide wide;
    const std::size_t lanes = hn::Lanes(wide);
    if (count < lanes)
        return eachVector(count, body);
    body(wide, 0);
    for (std::size_t i = lanes - reinterpret_cast<std::uintptr_t>(out) / sizeof(float) % lanes; i + lanes < count;
         i += lanes)
        body(wide, i);
    body(wide, count - lanes);
}

template <class Body>
HWY_INLINE void eachInto(const float* out, std::size_t count, bool apart, Body body) {
    if (apart)
        eachAligned(out, count, body);
    else
        eachVector(count, body);
}

template <class D>
HWY_INLINE hn::Vec<D> load(D d, LevelOrSamples control, std::size_t index) {
    return control.samples != nullptr ? LoadU(d, control.samples + index) : Set(d, control.level);
}

/// Also 0 for NaN.
template <class D>
HWY_INLINE hn::Vec<D> withinUnity(D d, hn::Vec<D> x) {
    return Min(IfThenElseZero(x > Zero(d), x), Set(d, 1));
}

} // namespace jungle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
