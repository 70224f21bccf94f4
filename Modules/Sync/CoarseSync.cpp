#include "Dsp/Arithmetic.h"
#include "Dsp/Timing.h"
#include "Node/Registry.h"
#include "Sync/LookAhead.h"

#include <complex>
#include <utility>

namespace jungle {
namespace {

/// A time base for video too narrow to show a line pulse. Field sync is a long dip, and survives; and on the
/// blank lines after it, the phase of the line frequency itself tells where the pulses are. The lines of a
/// field are then spaced evenly from one such measurement to the next, so the source must be steady.
class CoarseSync final : public Stage {
public:
    Input in{*this, "in", Signal::video,
             "Video of 20 kHz or more, with its sync downwards, at any gain and offset"};
    Output out{*this, "out", Signal::video, "Video with blanking at 0, at the standard's level"};
    Output timing{*this, "timing", Signal::timing, "Line and field timing"};
    Readout lock{*this, "lock", Unit::lamp, "Field sync comes at a standard's rate"};
    Readout lineRate{*this, "line-rate", Unit::hertz, "Line frequency"};
    Readout lines{*this, "lines", Unit::lines, "Lines in a field"};

    void prepare(const Setup& setup) override {
        // Above this rate it makes no sense, and its store would be huge.
        pace_ = std::clamp(setup.rate, 40.0_kHz, 20.0_MHz);
        ahead_.prepare(std::size_t(44.0_ms * pace_), setup.maxBlock);
        setLatency(ahead_.length());
        period_ = pace_ / scan625.lineRate;
        fieldLines_ = scan625.fieldLines();
        to_ = {};
        agreed_ = 0;
        misses_ = 0;
    }

    void process(std::size_t count) override {
        if (ahead_.push(in.samples(), position()))
            start();
        for (std::size_t done = 0; done < count;) {
            const double now = ahead_.timeOf(done);
            if (now >= to_.lineStart)
                nextField();
            const double lineCount = std::max(1.0, std::round((to_.lineStart - from_.lineStart) / period_));
            const double period = (to_.lineStart - from_.lineStart) / lineCount;
            const double line = std::floor((now - from_.lineStart) / period + 1e-9);
            const double elapsed = std::max(0.0, now - from_.lineStart - line * period);
            const Stretch piece{
                done, std::min(count, done + std::size_t(std::max(1.0, std::ceil(period - elapsed - 1e-6))))};
            drawTiming(piece.of(timing.timingPens()), elapsed, period,
                       {float(line + from_.row), float(fieldLines_), locked(), locked()});
            const double gain = levels625.syncDepth.value / std::max(from_.depth, 1e-9);
            kernel::scale(piece.of(ahead_.window()), float(gain), float(-gain * from_.blanking),
                          piece.of(out.samples()));
            done = piece.end;
        }
        lock.set(locked());
        lineRate.set(pace_.value / period_);
        lines.set(fieldLines_);
    }

    void rewind() override { ahead_.rewind(); }

private:
    struct Field {
        double lineStart = 0; ///< The first 0H at or after the start of field sync, in samples.
        double row = 0;       ///< Of that line: 0 or a half.
        double blanking = 0, depth = 1;
    };

    bool locked() const { return agreed_ >= 2; }
    double syncOf(const Field& field) const { return field.lineStart - field.row * period_; }
    ConstSamples stretch(double from, double lineCount) const {
        return ahead_.from(std::round(from), lineCount * period_);
    }
    double meanOf(double from, double lineCount) const {
        return kernel::sum(stretch(from, lineCount)) / double(stretch(from, lineCount).size());
    }

    /// The field that comes `count` after another, if nothing changes.
    Field after(Field field, double count) const {
        const double rows = count * fieldLines_ - field.row;
        field.lineStart += std::ceil(rows) * period_;
        field.row = std::ceil(rows) - rows;
        return field;
    }

    void start() {
        to_ = after(to_, std::floor((ahead_.timeOf(0) - to_.lineStart) / (fieldLines_ * period_)) - 1);
        while (to_.lineStart <= ahead_.timeOf(0))
            to_ = after(from_ = to_, 1);
    }

    /// The start of the stretch, as long as field sync, that lies furthest below the lines on both sides.
    double findDip(double from, double to) const {
        double best = from;
        double deepest = 0;
        for (const double step : {period_ / 2, std::max(1.0, period_ / 32)}) {
            const double broad = scanWithFieldOf(fieldLines_).broadPulses / 2.0;
            for (int k = 0; from + k * step < to; ++k) {
                const double at = from + k * step;
                const double depth =
                    std::min(meanOf(at - 2 * period_, 2), meanOf(at + 3 * period_, 2)) - meanOf(at, broad);
                if (depth > deepest) {
                    deepest = depth;
                    best = at;
                }
            }
            from = best - period_ / 2;
            to = best + period_ / 2;
        }
        return best;
    }

    Field measure(double sync) const {
        const ScanStandard& scan = scanWithFieldOf(fieldLines_);
        const double first = std::round(sync + 6.5 * period_);
        const ConstSamples blank = stretch(first, 8);
        const double level = meanOf(first, 8);
        std::complex<double> fundamental;
        for (std::size_t i = 0; i < blank.size(); ++i)
            fundamental += (level - blank[i]) * std::polar(1.0, twoPi * double(i) / period_);
        const double edge = first + (std::arg(fundamental) / twoPi - scan.syncWidth * scan.lineRate / 2) * period_;
        const double halves = std::round(2 * (edge - sync) / period_);

        // The pulses are too short to see, but their share of each mean is known.
        const double equalising = 2 * (scan.equalisingWidth * scan.lineRate);
        const double broad = 2 * (scan.broadWidth * scan.lineRate);
        const double around = (meanOf(sync - 1.5 * period_, 1) + meanOf(sync + 3.5 * period_, 1)) / 2;
        const double depth = (around - meanOf(sync + 0.75 * period_, 1)) / (broad - equalising);
        // A dip with no line pulses to match it is something else.
        const double pulses = std::abs(fundamental) / double(blank.size()) / (scan.syncWidth * scan.lineRate);
        return {edge - std::floor(halves / 2) * period_, halves / 2 - std::floor(halves / 2),
                around + depth * equalising, pulses > 0.4 * depth && pulses < 2.5 * depth ? depth : 0};
    }

    void nextField() {
        from_ = to_;
        to_ = after(from_, 1);
        if (syncOf(to_) < 20 * period_)
            return;
        const double expected = syncOf(to_);
        // The search steps by half lines. Each begins a little apart, so that one unlucky phase cannot last.
        const double earliest =
            std::max(from_.lineStart + 200 * period_, 4 * period_) + misses_ % 5 * 0.2 * period_;
        Field found = measure(locked() ? findDip(expected - 3 * period_, expected + 3 * period_)
                                       : findDip(earliest, from_.lineStart + 520 * period_));
        if (!(found.depth > 0) || !std::isfinite(found.lineStart + found.blanking)) {
            agreed_ = std::max(0, agreed_ - 1);
            ++misses_;
            return;
        }
        // Consoles send a whole number of lines, near the standard's.
        const double interval = syncOf(found) - syncOf(from_);
        const ScanStandard& scan = scanWithFieldOf(interval / period_);
        const double count = std::round(2 * interval / (locked() ? period_ : pace_ / scan.lineRate)) / 2;
        if (std::abs(count - scan.fieldLines()) > 0.6 || (locked() && count != fieldLines_)) {
            agreed_ = std::max(0, agreed_ - 2);
        } else {
            agreed_ = count == fieldLines_ ? std::min(agreed_ + 1, 6) : 1;
            fieldLines_ = count;
            period_ += (interval / count - period_) / agreed_;
            found.depth = from_.depth + (found.depth - from_.depth) / agreed_;
        }
        to_ = found;
    }

    LookAhead ahead_;
    Hertz pace_;
    Field from_, to_; ///< The field being put out, and the next.
    double period_ = 1, fieldLines_ = 0;
    int agreed_ = 0;
    unsigned misses_ = 0;
};

const Registration<CoarseSync> registration{
    "coarse-sync", Family::sync, "Time base for the few tens of kilohertz of video that a sound card holds"};

} // namespace
} // namespace jungle
