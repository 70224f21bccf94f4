#include "Dsp/Timing.h"

namespace jungle {
namespace {

// Two counts of half lines and two flags fill the 24 bits that a float holds exactly.
constexpr unsigned countBits = 11;
constexpr unsigned countMask = (1U << countBits) - 1;
constexpr float voltsPerUnit = 0x1p-22F;

unsigned halfLines(float lines) {
    return unsigned(std::clamp(lines * 2, 0.0F, float(countMask)));
}

/// In place, since every stage does this on every line, and a returned label stalls on its way through the stack.
inline void decodeInto(LineLabel& label, float sample) {
    const unsigned word = sample > 0 && sample < 4 ? unsigned(sample / voltsPerUnit) : 0;
    label.row = float(word >> (countBits + 2)) / 2;
    label.fieldLines = float(word >> 2U & countMask) / 2;
    label.lineLocked = (word & 2U) != 0;
    label.fieldLocked = (word & 1U) != 0;
}

} // namespace

float LineLabel::encode() const {
    const unsigned counts = halfLines(row) << countBits | halfLines(fieldLines);
    return float(counts << 2U | unsigned(lineLocked) << 1U | unsigned(fieldLocked)) * voltsPerUnit;
}

LineLabel LineLabel::decode(float sample) {
    LineLabel label;
    decodeInto(label, sample);
    return label;
}

LineSpan LineTracker::next(const TimingWaves& timing, std::size_t begin, std::int64_t position) {
    const WaveView phase = timing.phase.subspan(begin);
    const bool starts = advance(phase[0], timing.label[begin], position + std::int64_t(begin));
    const std::size_t count = phase.sampled() ? restOfLine(phase.samples()) : phase.findDrop();
    lastPhase_ = phase[count - 1];
    return {{begin, begin + count}, line_, starts, position, rate_};
}

bool LineTracker::advance(float phase, float label, std::int64_t sample) {
    const auto now = double(sample);
    if (sample == 0 || line_.period == 0) {
        const double period = std::max(1.0, rate_ / scan625.lineRate);
        line_ = {LineLabel::decode(label), now - (phase > 0 && phase < 1 ? phase * period : 0), period};
        return now - line_.start < 1;
    }
    if (!(phase < lastPhase_))
        return false;
    // The old line's slope, carried on to 1, places its end whatever the new line's slope is.
    const double end = lastPhase_ > 0 ? line_.start + (now - 1 - line_.start) / lastPhase_ : now;
    const double start = std::clamp(end, now - 0.999999, now);
    decodeInto(line_, label);
    line_.period = std::max(1.0, start - line_.start);
    line_.start = start;
    return true;
}

std::size_t LineTracker::restOfLine(ConstSamples phase) const {
    // If the sawtooth is where the last line's slope would put it, no line has started on the way there.
    const double left = (0.99 - phase[0]) * line_.period;
    const std::size_t leap = left > 0 && left < 1e9 ? std::min(std::size_t(left), phase.size() - 1) : 0;
    const bool steady = std::abs(phase[leap] - phase[0] - double(leap) / line_.period) < 0.005;
    const std::size_t from = steady ? leap : 0;
    return from + kernel::findDrop(phase.subspan(from));
}

void writeTiming(TimingSpan<float> out, double elapsed, double period, const LineLabel& label) {
    drawTiming({out.phase, out.label}, elapsed, period, label);
}

void drawTiming(const TimingPens& out, double elapsed, double period, const LineLabel& label) {
    out.phase.ramp(float(elapsed / period), float(1 / period));
    out.label.hold(label.encode());
}

} // namespace jungle
