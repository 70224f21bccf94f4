#include "Engine/Fifo.h"

#include "Dsp/Arithmetic.h"

namespace jungle {

Fifo::Fifo(std::size_t channels, std::size_t capacity, std::size_t prefill)
    : cable_(std::make_shared<CableStore>(channels, capacity + prefill, prefill)),
      reader_(cable_->addReader(prefill)), ownPrefill_(prefill) {
    clear();
}

Fifo::Fifo(std::shared_ptr<CableStore> cable, std::size_t prefill, std::size_t delay)
    : cable_(std::move(cable)), reader_(cable_->addReader(prefill + delay)), delay_(delay) {}

void Fifo::clear() {
    cable_->clear();
    if (!ownPrefill_)
        return;
    // Stored silence, so that `peek` never meets a run, and an audio thread never meets a fresh page.
    for (std::size_t c = 0; c < channels(); ++c) {
        const Samples whole{cable_->ring(c).place(capacity()), capacity()};
        kernel::fill(0, whole);
        cable_->ring(c).append(whole);
    }
    cable_->publish(capacity());
    putBack(0);
}

void Fifo::write(std::span<const float* const> from, std::size_t count) {
    for (std::size_t c = 0; c < channels(); ++c)
        cable_->ring(c).append({from[c], count});
    cable_->publish(count);
}

void Fifo::read(std::span<float* const> to, std::size_t count) {
    for (std::size_t c = 0; c < channels(); ++c)
        cable_->ring(c).read(reader_.cursors[c], reader_.position, Samples{to[c], count});
    skip(count);
}

void Fifo::show(std::size_t channel, Strand& strand) const {
    const WaveRing& ring = cable_->ring(channel);
    const std::uint64_t position = reader_.position.load(std::memory_order_relaxed);
    if (const float* samples = ring.stored(reader_.cursors[channel], position, strand.size()))
        strand.view(samples);
    else
        ring.read(reader_.cursors[channel], position, {strand, {0, strand.size()}});
}

std::span<const float> Fifo::peek(std::size_t channel, std::size_t count) {
    const WaveRing& ring = cable_->ring(channel);
    count = std::min({count, capacity() - std::size_t(reader_.position % capacity()),
                      peeked_.empty() ? count : peeked_[channel].samples.size()});
    if (const float* samples = ring.stored(reader_.cursors[channel], reader_.position, count))
        return {samples, count};
    if (peeked_.empty())
        peekUpTo(capacity());
    // A level that has been written out once, as the system's is, serves again.
    Peeked& peeked = peeked_[channel];
    const std::optional<float> level = ring.level(reader_.cursors[channel], reader_.position, count);
    if (!level)
        ring.read(reader_.cursors[channel], reader_.position, Samples(peeked.samples).first(count));
    else if (level != peeked.level)
        kernel::fill(*level, peeked.samples);
    peeked.level = level;
    return {peeked.samples.data(), count};
}

void Fifo::copyWaiting(const Fifo& other) {
    const std::size_t count = other.available();
    while (room() < count)
        grow();
    std::vector<float> plane(count);
    for (std::size_t c = 0; c < channels(); ++c) {
        other.cable_->ring(c).read(other.reader_.cursors[c], other.reader_.position, Samples(plane));
        cable_->ring(c).append(plane);
    }
    cable_->publish(count);
}

} // namespace jungle
