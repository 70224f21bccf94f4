#pragma once

#include "Dsp/WaveRing.h"

namespace jungle {

/// The recent past of one output, which all of its readers read in place, each at its own pace and with no lock.
class CableStore {
public:
    struct alignas(SampleStore::cacheLine) Reader {
        std::atomic<std::uint64_t> position{0};
        std::size_t behind = 0; ///< The samples that it starts behind the writer.
        std::vector<WaveRing::Cursor> cursors;
    };

    /// It starts with `past` samples of silence, which count against the capacity.
    CableStore(std::size_t channels, std::size_t capacity, std::size_t past);

    /// Before anything is written. It may not be further behind than the past reaches.
    Reader& addReader(std::size_t behind);

    std::size_t channels() const { return rings_.size(); }
    std::size_t capacity() const { return capacity_; }
    std::uint64_t written() const { return written_; }
    /// Until the slowest reader moves on.
    std::size_t room() const;

    WaveRing& ring(std::size_t channel) { return rings_[channel]; }
    /// Lets the readers have what has been appended to every ring.
    void publish(std::size_t count) {
        written_.store(written_.load(std::memory_order_relaxed) + count, std::memory_order_release);
    }
    void skip(Reader& reader, std::size_t count) const;

    // These need both ends to be idle.
    void clear();
    void grow();
    /// Takes another's past for its own, with room for a reader to be put back by `waiting` more.
    void inherit(const CableStore& other, std::size_t waiting);
    void place(Reader& reader, std::size_t waiting) const;

private:
    std::deque<WaveRing> rings_;
    std::deque<Reader> readers_;
    std::size_t capacity_, past_;
    alignas(SampleStore::cacheLine) std::atomic<std::uint64_t> written_{0};
};

} // namespace jungle
