#pragma once

#include "Dsp/Timing.h"

/// What the deflection circuits and the tube agree on.
namespace jungle {

/// As shares of the field, from the start of field sync. They suit both 525 and 625 lines.
inline constexpr double pictureMiddle = 0.53, pictureHalfHeight = 0.46;

/// An undistorted field sawtooth: about -1 at the top of the picture and 1 at the bottom.
constexpr double sweepAt(double row, double fieldLines) {
    return fieldLines > 0 ? (row / fieldLines - pictureMiddle) / pictureHalfHeight : 0;
}
constexpr double rowAt(double sweep, double fieldLines) {
    return (sweep * pictureHalfHeight + pictureMiddle) * fieldLines;
}

/// The middle of line blanking, from 0H. A flyback centred here centres the picture.
constexpr Seconds blankingMiddle(const ScanStandard& scan) {
    return scan.activeStart + scan.activeLength / 2 - 0.5 / scan.lineRate;
}

/// How long a pulse's edge takes: enough samples that its time can be read between them.
constexpr Seconds edgeTime(Hertz rate) {
    return std::max(0.2_us, 2.5 / rate);
}

/// A comparator that times the crossings of its threshold to a fraction of a sample.
class EdgeFinder {
public:
    /// Calls `visit(double sample, bool rising)` in order. A block at position 0 starts afresh.
    template <class Visit>
    void scan(const WaveView& block, std::int64_t position, float threshold, Visit visit) {
        if (block.size() == 0)
            return;
        if (position == 0)
            high_ = block[0] > threshold;
        for (std::size_t i = next(block, 0, threshold); i < block.size(); i = next(block, i + 1, threshold)) {
            const float before = i > 0 ? block[i - 1] : last_;
            const double back = (block[i] - threshold) / (block[i] - before);
            high_ = !high_;
            visit(double(position + std::int64_t(i)) - (back > 0 && back <= 1 ? back : 0), high_);
        }
        last_ = block[block.size() - 1];
    }

private:
    std::size_t next(const WaveView& block, std::size_t from, float threshold) const {
        return from + (high_ ? block.subspan(from).findBelow(threshold) : block.subspan(from).findAbove(threshold));
    }

    float last_ = 0;
    bool high_ = false;
};

/// Times the middle of each positive pulse.
class PulseTimer {
public:
    /// Calls `visit(double sample)` as each pulse ends.
    template <class Visit>
    void scan(const WaveView& block, std::int64_t position, float threshold, Visit visit) {
        if (position == 0)
            rose_ = -1;
        edges_.scan(block, position, threshold, [&](double sample, bool rising) {
            if (rising)
                rose_ = sample;
            else if (rose_ >= 0)
                visit((rose_ + sample) / 2);
        });
    }

private:
    EdgeFinder edges_;
    double rose_ = -1;
};

} // namespace jungle
