#pragma once

#include "Dsp/Strand.h"

#include <atomic>

namespace jungle {

/// The recent past of one channel: a ring of samples, and beside it a ring of runs that says which stretches are
/// stored there and which are only described. Positions count samples from its start.
/// One thread writes, and any may read what has been written and not yet overwritten.
class WaveRing {
public:
    /// A reader's place among the runs. It only moves on.
    using Cursor = std::uint64_t;

    explicit WaveRing(std::size_t capacity);

    std::size_t capacity() const { return capacity_; }
    /// Bytes, if it is all used.
    static double sizeOf(double capacity);

    /// Where the next `count` samples will lie, for a writer that would save the copy. Null across the ring's end.
    float* place(std::size_t count) const;
    void append(const WaveView& wave);
    void appendSilence(std::size_t count);
    /// The last `count` samples of another, with silence for any that it no longer holds.
    void appendFrom(const WaveRing& other, std::size_t count);

    /// The runs must still be there: a cursor is moved on before its old position is given up to the writer.
    void seek(Cursor& cursor, std::uint64_t position) const;
    /// A cursor for `position`, found from nothing. The writer must be idle.
    Cursor find(std::uint64_t position) const;
    /// Null unless they are all stored, and in one piece.
    const float* stored(Cursor cursor, std::uint64_t position, std::size_t count) const;
    /// Nothing unless they are all of one flat run.
    std::optional<float> level(Cursor cursor, std::uint64_t position, std::size_t count) const;
    void read(Cursor cursor, std::uint64_t position, const WavePen& out) const;

    // These need the readers to be idle, and leave their cursors to be found again.
    void clear();
    void grow();

private:
    struct Entry {
        std::uint64_t begin;
        std::int32_t origin; ///< From `begin`.
        float level, slope;
        bool stored;
    };

    const Entry& entry(Cursor cursor) const { return entries_[cursor & (entries_.size() - 1)]; }
    bool lastsTo(Cursor cursor, std::uint64_t end) const {
        return cursor + 1 == entryCount_.load(std::memory_order_acquire) || entry(cursor + 1).begin >= end;
    }
    void add(Entry next);
    void store(const WaveView& wave);
    template <class Stored, class Described>
    void forEachPiece(Cursor cursor, std::uint64_t position, std::size_t count, Stored stored,
                      Described described) const;

    std::size_t capacity_;
    SampleStore samples_;
    std::vector<Entry> entries_;
    std::uint64_t written_ = 0;
    std::int64_t credit_ = 0; ///< In samples, towards further entries.
    std::atomic<Cursor> entryCount_{0};
};

/// Holds a channel back by a fixed time. Runs stay runs.
class WaveDelay {
public:
    void prepare(std::size_t delay, std::size_t maxBlock);
    void clear();
    void process(const WaveView& in, const WavePen& out);
    std::size_t delay() const { return delay_; }

private:
    std::optional<WaveRing> ring_;
    WaveRing::Cursor cursor_ = 0;
    std::uint64_t position_ = 0;
    std::size_t delay_ = 0;
};

} // namespace jungle
