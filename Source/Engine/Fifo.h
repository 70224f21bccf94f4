#pragma once

#include "Engine/CableStore.h"

namespace jungle {

/// A queue of multi-channel samples between one writer and one reader, with no lock. It is the one
/// mechanism behind a change of rate, a feedback cable, a cut between threads and the delay that lines inputs up.
/// Several may share a `CableStore`, and then share what is written.
class Fifo {
public:
    /// It starts with `prefill` samples of silence: the delay of a feedback cable.
    Fifo(std::size_t channels, std::size_t capacity, std::size_t prefill = 0);
    /// What it gives is a further `delay` samples old, without being available any the sooner.
    Fifo(std::shared_ptr<CableStore> cable, std::size_t prefill, std::size_t delay);
    Fifo(const Fifo&) = delete;
    Fifo& operator=(const Fifo&) = delete;

    std::size_t channels() const { return cable_->channels(); }
    std::size_t capacity() const { return cable_->capacity(); }
    std::size_t available() const { return std::size_t(cable_->written() - reader_.position) - delay_; }
    std::size_t room() const { return cable_->room(); }
    CableStore& cable() const { return *cable_; }
    /// False for a feedback cable, which can be read before its writer has run.
    bool followsWriter() const { return reader_.behind == delay_; }

    void write(std::span<const float* const> from, std::size_t count);
    void read(std::span<float* const> to, std::size_t count);
    /// Makes an open strand of the oldest samples of a channel: in place, or as runs, wherever it can.
    void show(std::size_t channel, Strand& strand) const;

    /// The oldest samples of a channel, as far as they run without wrapping; `skip` passes them.
    std::span<const float> peek(std::size_t channel, std::size_t count);
    void skip(std::size_t count) { cable_->skip(reader_, count); }
    /// A graph may send runs. This makes room beforehand for `peek` to write them out, so many at a time.
    void peekUpTo(std::size_t count) { peeked_.assign(channels(), {std::vector<float>(count)}); }

    // These need both ends to be idle.
    void clear();
    void grow() { cable_->grow(); }
    void copyWaiting(const Fifo& other);
    /// After its cable has inherited another's past: makes the last `count` samples of that available again.
    void putBack(std::size_t count) { cable_->place(reader_, count); }

private:
    struct Peeked {
        std::vector<float> samples;
        std::optional<float> level{}; ///< If they are all at one.
    };

    std::shared_ptr<CableStore> cable_;
    CableStore::Reader& reader_;
    std::size_t delay_ = 0;
    std::optional<std::size_t> ownPrefill_; ///< If the cable is its own.
    std::vector<Peeked> peeked_;
};

} // namespace jungle
