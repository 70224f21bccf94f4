#include "Sync/FieldCounter.h"

#include <bit>
#include <utility>

namespace jungle {
namespace {

const ScanStandard& scanWithLineRate(Hertz lineRate) {
    return lineRate > (scan525.lineRate + scan625.lineRate) / 2 ? scan525 : scan625;
}

} // namespace

void FieldCounter::restart(std::optional<int> halfLinesIntoField) {
    broad_ = 0;
    count_ = halfLinesIntoField.value_or(2 * (scan625.topRow - lookAheadLines - 1));
    misses_ = halfLinesIntoField ? 0 : 2;
    sinceSync_ = 1 << 20;
}

std::optional<int> FieldCounter::placeBefore(std::int64_t lines) const {
    if (!locked())
        return std::nullopt;
    return int(((count_ - 2 * lines) % fieldHalves_ + fieldHalves_) % fieldHalves_);
}

/// How well field sync would fit if it began at the half line of this age, where the count is `count`.
double FieldCounter::score(int age, int count) const {
    const int pulses = scanWithFieldOf(fieldHalves_ / 2.0).broadPulses;
    const int within = std::popcount(broad_ >> unsigned(age + 1 - pulses) & ((1U << unsigned(pulses)) - 1));
    const int before = std::popcount(broad_ >> unsigned(age + 1) & 7U);
    // The fractions only settle ties, as when a dropout has taken the first pulse.
    return within - before + (locked() && count % fieldHalves_ == 0 ? 0.5 : 0) +
           0.25 * (broad_ >> unsigned(age) & 1U);
}

bool FieldCounter::syncStartsAt(int age) const {
    const double here = score(age, count_);
    return here >= 3 && here >= score(age - 1, count_ + 1) && here > score(age + 1, count_ - 1) && sinceSync_ > 16;
}

void FieldCounter::found(const Settings& settings, Hertz lineRate) {
    const int interval = std::exchange(sinceSync_, 0);
    const bool standard = interval == scan525.lines || interval == scan625.lines;
    const bool plausible = interval >= 2 * 240 && interval <= 2 * 350;
    const bool repeated = std::exchange(lastInterval_, interval) == interval;
    const bool nearStandard = std::abs(interval - scanWithFieldOf(interval / 2.0).lines) <= 3;
    if (plausible && (standard || repeated || (!measured_ && nearStandard))) {
        if (settings.only != nullptr && &scanWithFieldOf(interval / 2.0) != settings.only)
            return;
        disturbed_ |= measured_ && interval != fieldHalves_;
        fieldHalves_ = interval;
        measured_ = true;
        misses_ = 1; // two syncs a field apart are no accident, wherever the count stands
    } else if (misses_ > 0 && settings.only == nullptr && fieldHalves_ % 2 == 1) {
        fieldHalves_ = scanWithLineRate(lineRate).lines;
    }
    // A lone sync far from its place is a dropout, unless the last one failed to come.
    constexpr int window = 8;
    const bool expected = count_ <= window || count_ >= fieldHalves_ - window;
    if (expected || misses_ > 0 || !settings.flywheel) {
        disturbed_ |= std::exchange(synced_, true) && !expected && interval != fieldHalves_;
        count_ = 0;
        misses_ = 0;
    }
}

LineLabel FieldCounter::next(const Settings& settings, Hertz lineRate, bool lineLocked) {
    if (settings.only != nullptr && (fieldHalves_ == 0 || &scanWithFieldOf(fieldHalves_ / 2.0) != settings.only))
        fieldHalves_ = settings.only->lines;
    else if (settings.only == nullptr && !measured_)
        fieldHalves_ = scanWithLineRate(lineRate).lines;

    if (!locked() && settings.freeRun > Hertz{}) {
        fieldHalves_ = int(std::clamp(std::round(2 * (lineRate / settings.freeRun)), 480.0, 700.0));
        measured_ = false;
    }

    // The line to label begins with the younger of these two half lines.
    for (const int age : {2 * lookAheadLines, 2 * lookAheadLines - 1}) {
        ++count_;
        sinceSync_ = std::min(sinceSync_ + 1, 1 << 20);
        const bool due = count_ >= fieldHalves_;
        const int missesBefore = misses_;
        if (lineLocked && syncStartsAt(age))
            found(settings, lineRate);
        if (due && count_ > 0) {
            count_ = 0;
            misses_ = std::min(missesBefore + 1, 2);
        }
    }
    broad_ <<= 2U;
    const int halves = fieldHalves_ % 2 == 0 ? count_ / 2 * 2 : count_;
    return {float(halves) / 2, float(fieldHalves_) / 2, lineLocked, locked()};
}

} // namespace jungle
