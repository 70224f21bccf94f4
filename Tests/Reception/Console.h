#pragma once

#include "Support/Signals.h"

namespace jungle::test {

/// Colour bars from the standards' formulae, with any line length and field structure, as a games console
/// would send them. They are laid out as hacktv's are, and every edge is placed between samples.
struct BarSource {
    explicit BarSource(System id) : BarSource(describe(id)) {}
    explicit BarSource(const TvSystem& standard)
        : system(standard), lineRate(system.scan.lineRate), subcarrier(system.subcarrier),
          fieldLines(system.scan.fieldLines()) {}

    TvSystem system;
    Hertz lineRate, subcarrier;
    /// A whole number gives progressive fields, whose sync is three long pulses with no equalising.
    double fieldLines;
    /// How far the source's clock is ahead at a time: its time-base error.
    std::function<Seconds(Seconds)> timeError = [](Seconds) { return Seconds{}; };
    /// Scales the picture, by the number of the field and the row in it.
    std::function<double(int, double)> brightness = [](int, double) { return 1.0; };

    Trace make(Seconds length, Hertz rate) const;
};

} // namespace jungle::test
