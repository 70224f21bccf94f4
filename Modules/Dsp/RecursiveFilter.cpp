#include "Dsp/RecursiveFilter.h"

namespace jungle {
namespace {
constexpr std::size_t reach = 2 * kernel::recursionStride;
}

Biquad Biquad::fromAnalogue(std::array<double, 3> n, std::array<double, 3> d, Hertz corner, Hertz rate) {
    const double k = 1 / std::tan(twoPi / 2 * std::clamp(corner / rate, 1e-7, 0.49));
    const bool firstOrder = n[2] == 0 && d[2] == 0;
    const auto map = [&](const std::array<double, 3>& c) -> std::array<double, 3> {
        if (firstOrder)
            return {c[0] + c[1] * k, c[0] - c[1] * k, 0};
        return {c[0] + c[1] * k + c[2] * k * k, 2 * (c[0] - c[2] * k * k), c[0] - c[1] * k + c[2] * k * k};
    };
    const auto b = map(n);
    const auto a = map(d);
    return {b[0] / a[0], b[1] / a[0], b[2] / a[0], a[1] / a[0], a[2] / a[0]};
}

void RecursiveFilter::prepare(std::size_t maxBlock) {
    forward_.prepare(reach + 1, maxBlock);
    past_.prepare(reach, maxBlock);
    set({});
}

void RecursiveFilter::set(const Biquad& biquad) {
    // Multiplying above and below by the denominator with its odd term negated squares the poles and
    // doubles their spacing.
    std::array<double, reach + 1> taps{biquad.b0, biquad.b1, biquad.b2};
    double a1 = biquad.a1;
    double a2 = biquad.a2;
    for (std::size_t spacing = 1; spacing < kernel::recursionStride; spacing *= 2) {
        for (std::size_t k = reach; k >= spacing; --k)
            taps[k] += -a1 * taps[k - spacing] + (k >= 2 * spacing ? a2 * taps[k - 2 * spacing] : 0);
        a1 = 2 * a2 - a1 * a1;
        a2 *= a2;
    }
    forward_.design([&](Samples out) { std::ranges::copy(taps, out.begin()); });
    near_ = float(-a1);
    far_ = float(-a2);
}

void RecursiveFilter::process(ConstSamples in, Samples out) {
    const Samples y = past_.extend(in.size());
    forward_.process(in, y.subspan(reach));
    kernel::recurse(y, near_, far_);
    copy(y.subspan(reach), out);
}

void RecursiveFilter::clear() {
    forward_.clear();
    past_.clear();
}

} // namespace jungle
