#pragma once

#include "Dsp/BufferPool.h"
#include "Dsp/WaveView.h"

namespace jungle {

/// One block of one channel of a cable. It stays as runs, or as another strand's samples, until someone asks for
/// more; only then does it take a buffer.
class Strand {
public:
    /// With no pool, each block must be given a place or a view.
    Strand(BufferPool* pool, std::size_t maxBlock);

    /// Starts an empty block. Its samples go to `place`, if there is one and they are wanted.
    void open(std::size_t size, float* place = nullptr) {
        size_ = size;
        place_ = place;
        samples_ = nullptr;
        runCount_ = 0;
        drawn_ = true;
    }
    /// Lets its buffer go.
    void close() {
        if (buffer_ != nullptr)
            pool_->giveBack(*buffer_);
        buffer_ = nullptr;
    }

    bool heard = true; ///< Something reads it.

    std::size_t size() const { return size_; }
    void shorten(std::size_t size) { size_ = size; }
    /// How far it has been written, as far as it can tell.
    std::size_t reached() const {
        return !drawn_ ? size_ : runCount_ > 0 ? std::size_t(runs_[runCount_ - 1].end) : 0;
    }

    /// Runs are kept while each starts where the last ended, and they are few.
    void draw(Stretch part, std::int32_t origin, float level, float slope);
    void silence(Stretch part) { draw(part, 0, 0, 0); }
    /// The whole block is these samples, which outlast it.
    void view(const float* samples) {
        samples_ = samples;
        drawn_ = false;
    }
    /// Its runs are also to be had as these samples, which outlast it.
    void mirror(const float* samples) { samples_ = samples; }
    /// The whole block is that of another strand of the same pool.
    void share(const Strand& other);

    WaveView waveform() const {
        return drawn_ ? WaveView(runs_.data(), {0, size_}) : WaveView(ConstSamples{samples_, size_});
    }
    const float* read() {
        if (samples_ == nullptr)
            expand();
        return samples_;
    }
    /// Its samples so far, to be changed.
    float* write() {
        if (drawn_ || samples_ != place_)
            own();
        return place_;
    }

private:
    void expand();
    void own();

    const float* samples_ = nullptr;
    float* place_ = nullptr;
    std::size_t size_ = 0, runCount_ = 0;
    bool drawn_ = true; ///< The runs are the signal.
    BufferPool::Buffer* buffer_ = nullptr;
    BufferPool* pool_;
    std::vector<WaveRun> runs_;
};

/// Writes a signal as levels and ramps. If each stretch starts where the last ended, the engine carries them as
/// they are, and they cost nothing for each sample.
class WavePen {
public:
    WavePen(Samples out) : out_(out.data()), part_{0, out.size()} {}
    WavePen(Strand& strand, Stretch part) : strand_(&strand), part_(part) {}

    std::size_t size() const { return part_.size(); }
    WavePen subspan(std::size_t begin, std::size_t count) const {
        WavePen pen = *this;
        pen.part_ = {part_.begin + begin, part_.begin + begin + count};
        return pen;
    }

    /// Each of these fills all of it. `Stretch::of` gives a part.
    void hold(float level) const { draw(0, level, 0); }
    void ramp(float first, float step) const { draw(0, first, step); }
    /// A ramp that is at `level` on the sample `origin`, which may lie outside it.
    void draw(std::int32_t origin, float level, float slope) const {
        if (strand_ != nullptr)
            strand_->draw(part_, origin + std::int32_t(part_.begin), level, slope);
        else
            WaveRun{0, origin, level, slope}.expand(0, samples());
    }
    /// wave * gain + offset
    void trace(const WaveView& wave, float gain = 1, float offset = 0) const;

    /// For a part that is neither level nor straight. The whole block then travels as samples.
    Samples samples() const { return {(strand_ != nullptr ? strand_->write() : out_) + part_.begin, size()}; }

private:
    Strand* strand_ = nullptr;
    float* out_ = nullptr;
    Stretch part_;
};

} // namespace jungle
