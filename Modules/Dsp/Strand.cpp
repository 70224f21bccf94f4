#include "Dsp/Strand.h"

#include "Dsp/Arithmetic.h"

#include <utility>

namespace jungle {
namespace {

/// Runs any shorter than this on average are slower to work through than their samples.
constexpr std::size_t samplesPerRun = 64;
constexpr std::size_t fewestRuns = 8, mostRuns = 256;

} // namespace

Strand::Strand(BufferPool* pool, std::size_t maxBlock)
    : pool_(pool), runs_(std::min(maxBlock / samplesPerRun + fewestRuns, mostRuns)) {}

void Strand::draw(Stretch part, std::int32_t origin, float level, float slope) {
    if (part.empty())
        return;
    if (drawn_ && samples_ == nullptr && part.begin == reached()) {
        if (runCount_ > 0 && slope == 0 && runs_[runCount_ - 1].flat() && runs_[runCount_ - 1].level == level)
            --runCount_;
        if (runCount_ < runs_.size()) {
            runs_[runCount_++] = {std::int32_t(part.end), origin, level, slope};
            return;
        }
    }
    WaveRun{0, origin, level, slope}.expand(part.begin, {write() + part.begin, part.size()});
}

void Strand::share(const Strand& other) {
    if (buffer_ != nullptr)
        place_ = nullptr;
    close();
    samples_ = other.samples_;
    drawn_ = other.drawn_;
    runCount_ = drawn_ ? other.runCount_ : 0;
    std::copy_n(other.runs_.begin(), runCount_, runs_.begin());
    buffer_ = other.buffer_;
    if (buffer_ != nullptr)
        ++buffer_->users;
}

void Strand::expand() {
    if (place_ == nullptr) {
        buffer_ = &pool_->take();
        place_ = buffer_->store.data();
    }
    WaveView(runs_.data(), {0, reached()}).expand({place_, size_});
    samples_ = place_;
}

void Strand::own() {
    if (samples_ == nullptr) {
        expand();
    } else if (samples_ != place_) {
        BufferPool::Buffer* const shared = std::exchange(buffer_, place_ == nullptr ? &pool_->take() : nullptr);
        if (buffer_ != nullptr)
            place_ = buffer_->store.data();
        copy({samples_, size_}, {place_, size_});
        samples_ = place_;
        if (shared != nullptr)
            pool_->giveBack(*shared);
    }
    drawn_ = false;
}

void WavePen::trace(const WaveView& wave, float gain, float offset) const {
    if (wave.sampled())
        return kernel::scale(wave.samples(), gain, offset, samples());
    wave.subspan(0, size()).forEachPiece([&](Stretch piece, const WaveRun& run) {
        piece.of(*this).draw(run.origin - std::int32_t(piece.begin), float(double(run.level) * gain + offset),
                             run.slope * gain);
    });
}

} // namespace jungle
