#pragma once

#include "Dsp/Timing.h"

#include <optional>

namespace jungle {

/// Counts half lines, and finds field sync among them as a run of broad pulses.
class FieldCounter {
public:
    /// A label comes this many lines after the line that it is for.
    static constexpr int lookAheadLines = 5;

    struct Settings {
        const ScanStandard* only = nullptr; ///< The one standard to accept, if not any.
        bool flywheel = true;
        Hertz freeRun; ///< With no sync; 0 keeps the last count.
    };

    /// Says that the current line's first or second half was at sync level.
    void markBroad(int half) { broad_ |= half == 0 ? 2U : 1U; }
    /// Ends the current line, and returns the label for the one `lookAheadLines` before the next.
    LineLabel next(const Settings& settings, Hertz lineRate, bool lineLocked);
    /// Starts counting from a known place, or from the top of the picture.
    void restart(std::optional<int> halfLinesIntoField);

    /// Where the count stood `lines` before the last label, if it has found field sync.
    std::optional<int> placeBefore(std::int64_t lines) const;
    int fieldHalves() const { return fieldHalves_; }
    bool locked() const { return misses_ < 2; }
    /// True once field sync has moved the count a long way, after it had locked.
    bool disturbed() const { return disturbed_; }

private:
    double score(int age, int count) const;
    bool syncStartsAt(int age) const;
    void found(const Settings& settings, Hertz lineRate);

    std::uint32_t broad_ = 0; ///< A bit for each half line; bit 0 is the latest.
    int fieldHalves_ = 0;
    int count_ = 0; ///< Half lines from the start of field sync.
    int sinceSync_ = 1 << 20, lastInterval_ = 0;
    int misses_ = 2;
    bool measured_ = false, synced_ = false, disturbed_ = false;
};

} // namespace jungle
