#pragma once

#include "Dsp/BurstGate.h"
#include "Dsp/History.h"
#include "Dsp/Tracking.h"

namespace jungle {

/// The store of a comb filter. It gives a delayed line together with an earlier and a later one whose
/// subcarrier is in opposite phase. They are lined up between samples, by their syncs and then by their
/// bursts, so the capture's clock need not be locked to the signal.
class LineMemory {
public:
    /// A piece of the delayed line. A neighbour is empty where there is none fit for combing: at either
    /// end of the signal, across a break, or when the subcarrier is not tied to the line rate.
    struct Piece : Stretch {
        const TvSystem& system;
        bool startsLine;
        ConstSamples centre, earlier, later;

        /// The centre, up to `delay()` samples later still.
        ConstSamples delayed(std::size_t by) const { return {centre.data() - by, size()}; }
    };

    /// No piece is longer, so that what a comb makes of one stays in the nearest cache.
    static constexpr std::size_t longestPiece = 768;

    /// How many lines away the subcarrier is in opposite phase; 0 if nowhere.
    using Spacing = int (*)(const TvSystem&, const LineLabel&);

    /// `reach` is the longest time to a neighbour.
    void prepare(Seconds reach, Spacing spacing, Hertz rate, std::size_t maxBlock);
    void clear();
    std::size_t delay() const { return delay_; }

    /// Takes a block, and calls `visit(const Piece&)` over the same length of the delayed signal.
    template <class Visit>
    void process(ConstSamples in, TimingSpan<const float> timing, ConstSamples system, std::int64_t position,
                 Visit visit) {
        process(in, TimingWaves{timing.phase, timing.label}, system, position, visit);
    }
    template <std::same_as<TimingWaves> Waves, class Visit>
    void process(ConstSamples in, const Waves& timing, const WaveView& system, std::int64_t position, Visit visit) {
        const ConstSamples window = history_.push(in);
        tracker_.split(timing, position, [&](const LineSpan& span) {
            note(span, in, system);
            for (Stretch rest = span; !rest.empty();)
                visit(next(rest, window, position));
        });
    }

private:
    struct Record {
        ScanLine line;
        const TvSystem* system = &describe(System::unknown);
        std::optional<Burst> burst;
    };

    struct Side {
        int direction;
        std::optional<double> shift; ///< In samples, for the present line.
        std::complex<double> opposition;
        LoopGain trust;
        std::vector<float> samples;
    };

    void note(const LineSpan& span, ConstSamples in, const WaveView& system);
    Piece next(Stretch& rest, ConstSamples window, std::int64_t position);
    std::optional<double> align(Side& side);
    ConstSamples fetch(Side& side, const float* centre, std::size_t count) const;
    Record& record(std::int64_t number) { return records_[std::size_t(number) % records_.size()]; }

    Spacing spacing_ = nullptr;
    Hertz rate_;
    std::size_t delay_ = 0;
    History history_;
    LineTracker tracker_;
    BurstGate gate_;
    std::vector<Record> records_;
    std::int64_t noted_ = 0, centre_ = -1;
    std::array<Side, 2> sides_{};
    std::vector<float> bank_; ///< Interpolators, for each fraction of a sample.
};

} // namespace jungle
