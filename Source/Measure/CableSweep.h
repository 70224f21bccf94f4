#pragma once

#include "Dsp/Timing.h"
#include "Node/Declaration.h"

#include <vector>

namespace jungle::drawing {

/// A stretch of one cable.
struct Sweep {
    Signal signal = Signal::video;
    Hertz rate;
    std::int64_t first = 0;
    std::array<std::vector<float>, 3> channels;

    struct Line {
        Seconds start;
        LineLabel label;
    };
    std::vector<Line> lines; ///< Those of the time base that lie wholly within it.

    std::size_t size() const { return channels[0].size(); }
    /// The samples from one time into a line up to another.
    Stretch within(const Line& line, Seconds from, Seconds to) const {
        const auto index = [&](Seconds time) {
            return std::size_t(
                std::clamp(std::ceil((line.start + time) * rate) - double(first), 0.0, double(size())));
        };
        return {index(from), index(to)};
    }
};

} // namespace jungle::drawing
