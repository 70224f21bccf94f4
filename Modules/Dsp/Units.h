#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <numbers>
#include <span>

namespace jungle {

/// A number that cannot be mistaken for one of another unit.
template <class Tag>
struct Quantity {
    double value = 0;

    constexpr Quantity() = default;
    constexpr explicit Quantity(double amount) : value(amount) {}

    friend constexpr auto operator<=>(Quantity, Quantity) = default;
    friend constexpr Quantity operator-(Quantity a) { return Quantity{-a.value}; }
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity{a.value + b.value}; }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity{a.value - b.value}; }
    friend constexpr Quantity operator*(Quantity a, double k) { return Quantity{a.value * k}; }
    friend constexpr Quantity operator*(double k, Quantity a) { return a * k; }
    friend constexpr Quantity operator/(Quantity a, double k) { return Quantity{a.value / k}; }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
};

using Hertz = Quantity<struct HertzTag>;
using Seconds = Quantity<struct SecondsTag>;
using Volts = Quantity<struct VoltsTag>;

/// Cycles, or samples, in a stretch of time.
constexpr double operator*(Seconds time, Hertz rate) {
    return time.value * rate.value;
}
constexpr Seconds operator/(double count, Hertz rate) {
    return Seconds{count / rate.value};
}
constexpr Hertz operator/(double count, Seconds time) {
    return Hertz{count / time.value};
}

constexpr Hertz operator""_Hz(long double v) {
    return Hertz{static_cast<double>(v)};
}
constexpr Hertz operator""_kHz(long double v) {
    return Hertz{static_cast<double>(v * 1e3L)};
}
constexpr Hertz operator""_MHz(long double v) {
    return Hertz{static_cast<double>(v * 1e6L)};
}
constexpr Seconds operator""_ms(long double v) {
    return Seconds{static_cast<double>(v / 1e3L)};
}
constexpr Seconds operator""_us(long double v) {
    return Seconds{static_cast<double>(v / 1e6L)};
}
constexpr Volts operator""_V(long double v) {
    return Volts{static_cast<double>(v)};
}

inline constexpr double twoPi = 2 * std::numbers::pi;

constexpr double radians(double degrees) {
    return degrees * twoPi / 360;
}
inline double fromDecibels(double decibels) {
    return std::pow(10.0, decibels / 20);
}
inline double toDecibels(double gain) {
    return 20 * std::log10(gain);
}

using Samples = std::span<float>;
using ConstSamples = std::span<const float>;

/// To the start of `out`, which may overlap `in`. It is a vector loop: on some processors the C library's copy is
/// several times slower for a block that is in the cache.
void copy(ConstSamples in, Samples out);

/// What a kernel takes where a signal is often steady: samples, or with none, one level.
struct LevelOrSamples {
    const float* samples = nullptr;
    float level = 0;

    LevelOrSamples subspan(std::size_t first, std::size_t) const {
        return {samples ? samples + first : nullptr, level};
    }
};

/// A complex signal is two planes, so that every kernel reads and writes whole vectors.
template <class T>
struct ComplexSpan {
    std::span<T> re, im;

    std::size_t size() const { return re.size(); }
    ComplexSpan subspan(std::size_t first, std::size_t count) const {
        return {re.subspan(first, count), im.subspan(first, count)};
    }
    operator ComplexSpan<const T>() const { return {re, im}; }
};
using IqSamples = ComplexSpan<float>;
using ConstIqSamples = ComplexSpan<const float>;

} // namespace jungle
