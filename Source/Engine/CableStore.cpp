#include "Engine/CableStore.h"

namespace jungle {

CableStore::CableStore(std::size_t channels, std::size_t capacity, std::size_t past)
    : capacity_(std::max<std::size_t>(capacity, 1)), past_(past) {
    for (std::size_t c = 0; c < channels; ++c)
        rings_.emplace_back(capacity_);
    clear();
}

CableStore::Reader& CableStore::addReader(std::size_t behind) {
    Reader& reader = readers_.emplace_back();
    reader.behind = behind;
    reader.cursors.resize(channels());
    place(reader, 0);
    return reader;
}

std::size_t CableStore::room() const {
    const std::uint64_t now = written_;
    std::uint64_t oldest = now;
    for (const Reader& reader : readers_)
        oldest = std::min<std::uint64_t>(oldest, reader.position);
    return capacity() - std::size_t(now - oldest);
}

void CableStore::skip(Reader& reader, std::size_t count) const {
    const std::uint64_t position = reader.position.load(std::memory_order_relaxed) + count;
    for (std::size_t c = 0; c < channels(); ++c)
        rings_[c].seek(reader.cursors[c], position);
    reader.position.store(position, std::memory_order_release);
}

void CableStore::place(Reader& reader, std::size_t waiting) const {
    reader.position = written_ - reader.behind - waiting;
    for (std::size_t c = 0; c < channels(); ++c)
        reader.cursors[c] = rings_[c].find(reader.position);
}

// The first block is written at the start of the ring, so that whole blocks never cross its end.
void CableStore::clear() {
    for (WaveRing& ring : rings_) {
        ring.clear();
        ring.appendSilence(capacity());
    }
    written_ = capacity();
    for (Reader& reader : readers_)
        place(reader, 0);
}

void CableStore::grow() {
    capacity_ *= 2;
    std::ranges::for_each(rings_, &WaveRing::grow);
    for (Reader& reader : readers_)
        place(reader, std::size_t(written_ - reader.position) - reader.behind);
}

void CableStore::inherit(const CableStore& other, std::size_t waiting) {
    while (capacity() < past_ + waiting)
        grow();
    for (std::size_t c = 0; c < channels(); ++c) {
        rings_[c].clear();
        rings_[c].appendSilence(capacity() - past_ - waiting);
        rings_[c].appendFrom(other.rings_[c], past_ + waiting);
    }
    written_ = capacity();
    for (Reader& reader : readers_)
        place(reader, 0);
}

} // namespace jungle
