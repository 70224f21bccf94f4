#pragma once

#include "Dsp/Timing.h"

#include <optional>
#include <utility>
#include <vector>

/// What the circuits that work on the picture, or once in a field, have in common.
namespace jungle {

/// A hundredth of the way from black to white, on the scale of decoded signals.
inline constexpr double ire = peakWhite.value / 100;

inline bool opensField(const LineSpan& span) {
    return span.startsLine && span.line.startsField();
}

inline Seconds fieldPeriod(const LineLabel& line) {
    return 1 / line.scan().fieldRate();
}

/// The share of a step that an RC network follows in one `tick`.
inline double settlingShare(Seconds tick, Seconds timeConstant) {
    return 1 - std::exp(-(tick / timeConstant));
}

/// False in field blanking, and on the half lines at its ends.
inline bool carriesPicture(const LineLabel& line) {
    const ScanStandard& scan = line.scan();
    return line.row >= float(scan.topRow + 1) && line.row < float(scan.topRow - 1) + float(scan.height) / 2;
}

/// The part of a span outside line blanking, widened by `margin` at each end.
inline Stretch activePart(const LineSpan& span, Seconds margin) {
    const ScanStandard& scan = span.line.scan();
    return span.between(scan.activeStart - margin, scan.activeStart + scan.activeLength + margin);
}

/// The mean of a signal over a stretch of time, such as a field.
class Integrator {
public:
    void add(const WaveView& wave) { add(wave.sum(), wave.size()); }
    void add(double sum, std::size_t count) {
        sum_ += sum;
        count_ += count;
    }

    /// Starts a new stretch. Nothing if the last was empty.
    std::optional<double> take() {
        const Integrator last = std::exchange(*this, {});
        return last.count_ > 0 ? std::optional(last.sum_ / double(last.count_)) : std::nullopt;
    }

private:
    double sum_ = 0;
    std::size_t count_ = 0;
};

/// The part of a span that a feedback cable `lag` samples long has had time to fill.
inline Stretch arrivedPart(const LineSpan& span, std::size_t lag) {
    const std::int64_t first = std::int64_t(lag) - span.position;
    return {std::size_t(std::clamp(first, std::int64_t(span.begin), std::int64_t(span.end))), span.end};
}

/// Working room for one block.
class Workspace {
public:
    void prepare(std::size_t maxBlock) { store_.assign(maxBlock, 0.0F); }
    Samples operator()(std::size_t count) { return {store_.data(), count}; }

private:
    std::vector<float> store_;
};

} // namespace jungle
