#pragma once

#include "Measure/Measurements.h"

namespace jungle {

namespace shown {
inline constexpr ReadingUnit hertz{"_hz", "Hz", 1, 1}, fineHertz{"_hz", "Hz", 1, 3};
inline constexpr ReadingUnit volts{"_v", "V", 1, 4}, voltsPeakToPeak{"_v", "V p-p", 1, 4};
inline constexpr ReadingUnit microseconds{"_us", "µs", 1e6, 3}, nanoseconds{"_ns", "ns", 1e9, 1};
inline constexpr ReadingUnit decibels{"_db", "dB", 1, 2}, fullScale{"_dbfs", "dBFS", 1, 2};
inline constexpr ReadingUnit degrees{"_deg", "°", 360 / twoPi, 1}, degreesOff{"_deg", "° off", 360 / twoPi, 1};
inline constexpr ReadingUnit fineDegrees{"_deg", "°", 360 / twoPi, 2};
inline constexpr ReadingUnit percent{"_percent", "%", 100, 2}, finePercent{"_percent", "%", 100, 4};
} // namespace shown

/// Adds readings under one heading.
class Section {
public:
    /// `prefix` starts each key.
    Section(Measurements& into, std::string heading, std::string prefix = {})
        : into_(into), heading_(std::move(heading)), prefix_(std::move(prefix)) {}

    /// A value that is not finite is left out.
    void add(const std::string& name, const std::string& label, double value, const ReadingUnit& unit) const;

private:
    Measurements& into_;
    std::string heading_, prefix_;
};

/// Held to ±150 dB, beyond what single precision carries, so that a perfect signal still gives a number.
inline double powerDecibels(double ratio) {
    return 10 * std::log10(std::clamp(ratio, 1e-15, 1e15));
}

} // namespace jungle
