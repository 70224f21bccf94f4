#pragma once

#include "Dsp/Arithmetic.h"
#include "Dsp/Standards.h"
#include "Dsp/Strand.h"

#include <algorithm>
#include <cstdint>

/// A timing cable is two signals. The first is a sawtooth that rises from 0 at 0H to 1 at the next, so
/// the start of a line is known to a small part of a sample. The second is a staircase, level along
/// each line, that climbs through the field and holds the rest of a `LineLabel` in its low digits.
namespace jungle {

struct LineLabel {
    /// Lines from the start of field sync to this line's 0H: whole numbers in a first (or progressive)
    /// field, and halves in a second. A larger row is lower on the screen.
    float row = 0;
    /// Lines in a field: 312.5 or 262.5 when interlaced, a whole number when not; 0 without timing.
    float fieldLines = 0;
    bool lineLocked = false;
    bool fieldLocked = false;

    bool secondField() const { return row != std::floor(row); }
    bool interlaced() const { return fieldLines != std::floor(fieldLines); }
    bool startsField() const { return row < 1; }
    const ScanStandard& scan() const { return scanWithFieldOf(fieldLines); }
    /// False on the lines around field sync, which have no burst and no porch to speak of.
    bool ordinary() const { return row >= 7 && row < fieldLines - 4; }

    float encode() const;
    static LineLabel decode(float sample);
};

struct ScanLine : LineLabel {
    double start = 0;  ///< 0H, in samples from the start of the signal.
    double period = 0; ///< The length of the line before, in samples.
};

template <class T>
struct TimingSpan {
    std::span<T> phase, label;
};

/// The same, as it travels: a ramp and a level for each line.
struct TimingWaves {
    WaveView phase, label;
};
struct TimingPens {
    WavePen phase, label;

    TimingPens subspan(std::size_t begin, std::size_t count) const {
        return {phase.subspan(begin, count), label.subspan(begin, count)};
    }
};

/// The part of a block that lies in one line.
struct LineSpan : Stretch {
    const ScanLine& line;
    bool startsLine;
    std::int64_t position; ///< Of the block's first sample.
    Hertz rate;

    /// The block index of the first sample at or after `time` into the line; it may lie outside the span.
    std::int64_t indexAt(Seconds time) const {
        // Every gate asks this on every line, and `std::ceil` is a call.
        const double sample = line.start + time * rate;
        const auto whole = std::int64_t(sample);
        return whole + std::int64_t(double(whole) < sample) - position;
    }

    /// The samples of this span from one time in the line up to another.
    Stretch between(Seconds from, Seconds to) const {
        const auto inside = [&](Seconds time) {
            return std::size_t(std::clamp(indexAt(time), std::int64_t(begin), std::int64_t(end)));
        };
        return {inside(from), inside(std::max(from, to))};
    }

    /// True for the one span of a line that holds the last sample before `time`.
    bool reaches(Seconds time) const {
        const std::int64_t index = indexAt(time);
        return index > std::int64_t(begin) && index <= std::int64_t(end);
    }
};

/// Reads a timing cable, and cuts each block at the line starts.
class LineTracker {
public:
    void prepare(Hertz rate) { rate_ = rate; }

    /// Calls `visit(const LineSpan&)` for each piece in order. A block at position 0 starts afresh.
    template <std::same_as<TimingWaves> Waves, class Visit>
    void split(const Waves& timing, std::int64_t position, Visit visit) {
        for (std::size_t begin = 0; begin < timing.phase.size();) {
            const LineSpan span = next(timing, begin, position);
            visit(span);
            begin = span.end;
        }
    }
    template <class Visit>
    void split(TimingSpan<const float> timing, std::int64_t position, Visit visit) {
        split(TimingWaves{timing.phase, timing.label}, position, visit);
    }

    const ScanLine& line() const { return line_; }

private:
    LineSpan next(const TimingWaves& timing, std::size_t begin, std::int64_t position);
    bool advance(float phase, float label, std::int64_t sample);
    std::size_t restOfLine(ConstSamples phase) const;

    Hertz rate_;
    ScanLine line_;
    float lastPhase_ = 0;
};

/// Writes the stretch of a timing cable that starts `elapsed` samples into a line of `period` samples.
void writeTiming(TimingSpan<float> out, double elapsed, double period, const LineLabel& label);
void drawTiming(const TimingPens& out, double elapsed, double period, const LineLabel& label);

} // namespace jungle
