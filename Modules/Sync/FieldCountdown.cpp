#include "Dsp/FieldLength.h"
#include "Dsp/Gate.h"
#include "Dsp/WaveRing.h"
#include "Node/Registry.h"
#include "Sync/FieldCounter.h"

#include <utility>

namespace jungle {
namespace {

class FieldCountdown final : public Stage {
public:
    enum class Standard { any, fifty, sixty };

    Input sync{*this, "sync", Signal::control, "From the sync separator"};
    Input line{*this, "line", Signal::timing, "From the line AFC"};
    Output timing{*this, "timing", Signal::timing, "Line and field timing"};
    Choice<Standard> standard{*this, "standard", Standard::any, {"auto", "50", "60"}, "Field rates to accept"};
    Toggle countdown{*this, "countdown", true, "Ignore a lone field sync that comes at the wrong count"};
    Parameter freeRun{*this,   "free-run",  0,
                      {0, 65}, Unit::hertz, "Field rate with no sync, from 45 Hz up; 0 keeps the last"};
    Readout lock{*this, "lock", Unit::lamp, "Field sync comes where the count expects it"};
    Readout fieldRate{*this, "field-rate", Unit::hertz, "Field frequency"};
    Readout lines{*this, "lines", Unit::lines, "Lines in a field"};
    Readout interlaced{*this, "interlaced", Unit::lamp, "Fields alternate by half a line"};
    Readout sixty{*this, "sixty", Unit::lamp, "The field rate is nearer 60 Hz than 50"};

    void prepare(const Setup& setup) override {
        // Room for the look-ahead even when a jump has drawn one of its lines out.
        delay_.prepare(std::size_t(70.0_us * (FieldCounter::lookAheadLines + 0.6) * setup.rate) + 2,
                       setup.maxBlock);
        setLatency(delay_.delay());
        early_.prepare(setup.rate);
        for (Gate& gate : halves_)
            gate.prepare(broadTo - broadFrom, setup.rate);
        for (Gate& gate : ends_)
            gate.prepare(endLength, setup.rate);
        counter_ = {};
        anchor_.reset();
        meanPeriod_ = 0;
        rewind();
    }

    void process(std::size_t) override {
        delay_.process(line.wave(0), timing.pen(0));
        early_.split(line.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine || labelled_ == 0)
                countLine(span.line);
            watch(span);
            writeLabels(span);
        });
        const double fieldLines = counter_.meanFieldLines();
        lock.set(counter_.locked());
        lines.set(fieldLines);
        fieldRate.set(rate().value / std::max(1.0, meanPeriod_ * fieldLines));
        interlaced.set(counter_.fieldHalves() % 2);
        sixty.set(&scanWithFieldOf(counter_.fieldHalves() / 2.0) == &scan525);
    }

    void rewind() override {
        delay_.clear();
        labelled_ = written_ = averaged_ = 0;
        firstLocked_.reset();
        label_ = 0;
    }

private:
    static constexpr Seconds broadFrom = 7.0_us, broadTo = 23.0_us;
    /// The mean of the separated sync over that time.
    static constexpr float broadLevel = 0.55F;
    static constexpr Seconds endLength = 7.0_us, lineEnd = 62.0_us;
    /// The sum of its means over a line's two ends, where an equalising pulse gives a third.
    static constexpr float pulseLevel = 0.2F;
    /// A half line is clear below this share of that sum. A tone, being everywhere, gives a half.
    static constexpr float clearShare = 0.25F;

    /// A line of the opening stretch, and its place in the field once that is known.
    struct Anchor {
        double start, period;
        std::int64_t number;
        int halfLinesIntoField = 0;
        FieldCounter counter{}; ///< With what it had learnt of those first fields.
    };

    struct Entry {
        double start;
        float label;
    };

    void watch(const LineSpan& span) {
        // The AFC's phase may put a line's pulse either side of its start.
        if (const ConstSamples end = ends_[0].glimpse(span, sync.samples(), Seconds{}, endLength); !end.empty())
            pulse_ = meanOf(end) + std::exchange(lastEnd_, 0.0F);
        if (const ConstSamples end = ends_[1].glimpse(span, sync.samples(), lineEnd - endLength, lineEnd);
            !end.empty())
            lastEnd_ = meanOf(end);
        for (int half = 0; half < 2; ++half) {
            const Seconds shift = 31.9_us * half;
            const ConstSamples middle =
                halves_[half].glimpse(span, sync.samples(), broadFrom + shift, broadTo + shift);
            if (middle.empty())
                continue;
            if (const float level = meanOf(middle); level > broadLevel)
                counter_.markBroad(half);
            else if (pulse_ > pulseLevel && level < clearShare * pulse_)
                counter_.markClear(half);
        }
    }

    void restartCount(const ScanLine& first) {
        if (!anchor_) {
            counter_.restart(std::nullopt);
            return;
        }
        const auto back =
            std::llround((anchor_->start - first.start) / anchor_->period) + FieldCounter::lookAheadLines + 1;
        counter_ = anchor_->counter;
        const int halves = counter_.fieldHalves();
        counter_.restart(int(((anchor_->halfLinesIntoField - 2 * back) % halves + halves) % halves));
    }

    void countLine(const ScanLine& current) {
        if (labelled_ == 0)
            restartCount(current);
        else if (current.lineLocked && std::abs(current.period - lastPeriod_) < 0.01 * lastPeriod_)
            meanPeriod_ +=
                (current.period - meanPeriod_) / double(averaged_ = std::min<std::int64_t>(averaged_ + 1, 256));
        lastPeriod_ = current.period;
        if (meanPeriod_ == 0)
            meanPeriod_ = current.period;

        const ScanStandard* only = standard() == Standard::any     ? nullptr
                                   : standard() == Standard::fifty ? &scan625
                                                                   : &scan525;
        const LineLabel label =
            counter_.next({only, countdown(), freeRun.hertz()}, rate() / meanPeriod_, current.lineLocked);
        entry(labelled_).start = current.start;
        if (labelled_ >= FieldCounter::lookAheadLines)
            entry(labelled_ - FieldCounter::lookAheadLines).label = label.encode();
        rememberOpening(current);
        ++labelled_;
    }

    /// Notes which line of the field the signal began on, so that after a rewind its first field is whole.
    void rememberOpening(const ScanLine& current) {
        constexpr std::int64_t steadyLines = 16;
        if (!firstLocked_ && averaged_ == steadyLines)
            firstLocked_ = Anchor{current.start, meanPeriod_, labelled_};
        constexpr std::int64_t openingLines = 3 * longestField + 100;
        if (!firstLocked_ || labelled_ >= firstLocked_->number + openingLines || counter_.disturbed())
            return;
        const auto place = counter_.placeBefore(labelled_ - FieldCounter::lookAheadLines - firstLocked_->number);
        if (!place || !counter_.locked())
            return;
        if (!anchor_ || counter_.periodic()) {
            anchor_ = firstLocked_;
            anchor_->halfLinesIntoField = *place;
        }
        anchor_->counter = counter_;
    }

    Entry& entry(std::int64_t number) { return entries_[std::size_t(number) % entries_.size()]; }

    void writeLabels(const LineSpan& span) {
        const auto indexOf = [&](const Entry& next) {
            return std::int64_t(std::ceil(next.start)) + std::int64_t(delay_.delay()) - span.position;
        };
        std::size_t done = span.begin;
        written_ = std::max(written_, labelled_ - std::int64_t(entries_.size()));
        for (; written_ + FieldCounter::lookAheadLines < labelled_ &&
               indexOf(entry(written_)) < std::int64_t(span.end);
             ++written_) {
            const auto change = std::size_t(std::max(indexOf(entry(written_)), std::int64_t(done)));
            Stretch{done, change}.of(timing.pen(1)).hold(label_);
            label_ = entry(written_).label;
            done = change;
        }
        Stretch{done, span.end}.of(timing.pen(1)).hold(label_);
    }

    WaveDelay delay_;
    LineTracker early_;
    std::array<Gate, 2> halves_, ends_;
    FieldCounter counter_;
    std::array<Entry, 32> entries_{};
    std::optional<Anchor> firstLocked_, anchor_;
    std::int64_t labelled_ = 0, written_ = 0, averaged_ = 0;
    double meanPeriod_ = 0, lastPeriod_ = 0;
    float label_ = 0, lastEnd_ = 0, pulse_ = 0;
};

const Registration<FieldCountdown> registration{
    "field-countdown",
    Family::sync,
    "The vertical divider: finds field sync, 50 or 60 Hz, and which field is which",
    {"standard"}};

} // namespace
} // namespace jungle
