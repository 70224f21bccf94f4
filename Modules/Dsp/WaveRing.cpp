#include "Dsp/WaveRing.h"

#include <bit>

namespace jungle {
namespace {

/// Each entry is paid for with this many samples, and only so many can be saved up for. Runs that come thicker are
/// stored as samples. So the entries cannot overflow, and what is stored does not depend on the readers' pace.
constexpr std::int64_t samplesPerEntry = 128, mostSaved = 32;

std::size_t entriesFor(std::size_t capacity) {
    // The oldest block may reach back as far again.
    return std::bit_ceil(2 * capacity / samplesPerEntry + mostSaved + 8);
}

} // namespace

WaveRing::WaveRing(std::size_t capacity)
    : capacity_(std::max<std::size_t>(capacity, 1)), samples_(capacity_ + SampleStore::stagger),
      entries_(entriesFor(capacity)) {
    clear();
}

double WaveRing::sizeOf(double capacity) {
    return capacity * (sizeof(float) + 3.0 * sizeof(Entry) / samplesPerEntry);
}

void WaveRing::clear() {
    written_ = 0;
    credit_ = mostSaved * samplesPerEntry;
    entries_[0] = {};
    entryCount_ = 1;
}

float* WaveRing::place(std::size_t count) const {
    const auto start = std::size_t(written_ % capacity_);
    return start + count <= capacity_ ? samples_.data() + start : nullptr;
}

inline void WaveRing::add(Entry next) {
    const Cursor count = entryCount_.load(std::memory_order_relaxed);
    if (const Entry& last = entry(count - 1);
        last.stored == next.stored && last.slope == 0 && next.slope == 0 && last.level == next.level)
        return;
    entries_[count & (entries_.size() - 1)] = next;
    entryCount_.store(count + 1, std::memory_order_release);
    credit_ -= samplesPerEntry;
}

void WaveRing::store(const WaveView& wave) {
    add({written_, 0, 0, 0, true});
    const auto start = std::size_t(written_ % capacity_);
    if (wave.sampled() && wave.samples().data() == samples_.data() + start)
        return;
    const std::size_t first = std::min(wave.size(), capacity_ - start);
    wave.subspan(0, first).expand({samples_.data() + start, first});
    wave.subspan(first).expand({samples_.data(), start});
}

void WaveRing::append(const WaveView& wave) {
    if (wave.size() == 0)
        return;
    credit_ = std::min(credit_, mostSaved * samplesPerEntry) + std::int64_t(wave.size());
    std::int64_t price = 0;
    if (!wave.sampled())
        wave.forEachPiece([&](Stretch, const WaveRun&) { price += samplesPerEntry; });
    if (wave.sampled() || price > credit_)
        store(wave);
    else
        wave.forEachPiece([&](Stretch piece, const WaveRun& run) {
            add({written_ + piece.begin, run.origin - std::int32_t(piece.begin), run.level, run.slope, false});
        });
    written_ += wave.size();
}

void WaveRing::appendSilence(std::size_t count) {
    if (count > 0)
        add({written_, 0, 0, 0, false});
    written_ += count;
}

void WaveRing::seek(Cursor& cursor, std::uint64_t position) const {
    const Cursor count = entryCount_.load(std::memory_order_acquire);
    while (cursor + 1 < count && entry(cursor + 1).begin <= position)
        ++cursor;
}

WaveRing::Cursor WaveRing::find(std::uint64_t position) const {
    Cursor cursor = entryCount_ - std::min<Cursor>(entryCount_, entries_.size());
    seek(cursor, position);
    return cursor;
}

template <class Stored, class Described>
void WaveRing::forEachPiece(Cursor cursor, std::uint64_t position, std::size_t count, Stored stored,
                            Described described) const {
    seek(cursor, position);
    const Cursor entries = entryCount_.load(std::memory_order_acquire);
    for (std::size_t begin = 0; begin < count;) {
        const Entry& now = entry(cursor);
        const std::uint64_t at = position + begin;
        const std::uint64_t left = cursor + 1 < entries ? entry(cursor + 1).begin - at : count;
        auto size = std::size_t(std::min<std::uint64_t>(left, count - begin));
        if (now.stored) {
            const auto start = std::size_t(at % capacity_);
            size = std::min(size, capacity_ - start);
            stored(Stretch{begin, begin + size}, ConstSamples{samples_.data() + start, size});
        } else {
            described(Stretch{begin, begin + size}, now.slope == 0 ? 0 : now.origin - std::int32_t(at - now.begin),
                      now);
        }
        cursor += size == left ? 1 : 0;
        begin += size;
    }
}

const float* WaveRing::stored(Cursor cursor, std::uint64_t position, std::size_t count) const {
    seek(cursor, position);
    if (!entry(cursor).stored)
        return nullptr;
    const auto start = std::size_t(position % capacity_);
    return lastsTo(cursor, position + count) && start + count <= capacity_ ? samples_.data() + start : nullptr;
}

std::optional<float> WaveRing::level(Cursor cursor, std::uint64_t position, std::size_t count) const {
    seek(cursor, position);
    const Entry& now = entry(cursor);
    return !now.stored && now.slope == 0 && lastsTo(cursor, position + count) ? std::optional(now.level)
                                                                              : std::nullopt;
}

void WaveRing::read(Cursor cursor, std::uint64_t position, const WavePen& out) const {
    forEachPiece(
        cursor, position, out.size(),
        [&](Stretch piece, ConstSamples samples) { copy(samples, piece.of(out).samples()); },
        [&](Stretch piece, std::int32_t origin, const Entry& run) {
            piece.of(out).draw(origin, run.level, run.slope);
        });
}

void WaveRing::appendFrom(const WaveRing& other, std::size_t count) {
    const auto held = std::size_t(std::min<std::uint64_t>({count, other.written_, other.capacity_}));
    appendSilence(count - held);
    const std::uint64_t first = other.written_ - held;
    other.forEachPiece(
        other.find(first), first, held, [&](Stretch, ConstSamples samples) { append(samples); },
        [&](Stretch piece, std::int32_t origin, const Entry& old) {
            const WaveRun run{std::int32_t(piece.size()), origin, old.level, old.slope};
            append({&run, {0, piece.size()}});
        });
}

void WaveRing::grow() {
    WaveRing larger(2 * capacity_);
    larger.written_ = written_ - std::min<std::uint64_t>(written_, capacity_);
    larger.appendFrom(*this, std::size_t(written_ - larger.written_));
    capacity_ = larger.capacity_;
    samples_ = std::move(larger.samples_);
    entries_ = std::move(larger.entries_);
    entryCount_ = larger.entryCount_.load();
}

void WaveDelay::prepare(std::size_t delay, std::size_t maxBlock) {
    delay_ = delay;
    ring_.emplace(delay + maxBlock);
    clear();
}

void WaveDelay::clear() {
    ring_->clear();
    ring_->appendSilence(delay_);
    cursor_ = position_ = 0;
}

void WaveDelay::process(const WaveView& in, const WavePen& out) {
    ring_->append(in);
    ring_->read(cursor_, position_, out);
    ring_->seek(cursor_, position_ += in.size());
}

} // namespace jungle
