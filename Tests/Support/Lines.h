#pragma once

#include "Support/Signals.h"

/// Lines of a 625-line signal at a low rate, for circuits that need several fields to show what they do.
namespace jungle::test {

inline constexpr Hertz slowRate = 2.0_MHz;

/// One node, with ideal timing for this many fields.
inline Bench timedBench(std::string_view type, double fields, Hertz rate = slowRate) {
    Bench bench(type, rate);
    bench.feed("timing", idealTiming(scan625, fields * 20.0_ms, rate));
    return bench;
}

/// The sample at `time` into a line, counted from the start of the signal.
inline float levelAt(const Trace& trace, int line, Seconds time, Hertz rate = slowRate) {
    return trace.at(std::size_t((line * 64.0_us + time) * rate));
}

/// Three steady channels.
inline std::vector<Trace> flat(float red, float green, float blue) {
    return {{red}, {green}, {blue}};
}

} // namespace jungle::test
