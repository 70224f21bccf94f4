#pragma once

#include "Dsp/Units.h"

#include <utility>
#include <vector>

namespace jungle {

/// The recent past of one channel, for the inputs that a host of plain buffers must hold back to line up.
class DelayLine {
public:
    /// Called for each reader, before the first block.
    void addReader(std::size_t delay, std::size_t maxBlock) {
        ++readers_;
        length_ = std::max(length_, (delay + 3 * maxBlock - 1) / maxBlock * maxBlock);
        store_.assign(length_ + maxBlock, 0.0F);
    }

    /// Every reader calls this once a block, with the same block; the first to do so stores it.
    const float* read(ConstSamples block, std::size_t delay) {
        if (served_++ % readers_ == 0) {
            start_ = end_;
            const std::size_t first = std::min(block.size(), length_ - start_);
            copy(block.first(first), Samples(store_).subspan(start_));
            copy(block.subspan(first), store_);
            end_ = (start_ + block.size()) % length_;
            mirrored_ = 0;
        }
        // A stretch that runs off the end of the ring is made whole in the room behind it.
        const std::size_t from = (start_ + length_ - delay) % length_;
        if (from + block.size() > length_ + mirrored_) {
            const std::size_t done = std::exchange(mirrored_, from + block.size() - length_);
            std::copy_n(&store_[done], mirrored_ - done, &store_[length_ + done]);
        }
        return &store_[from];
    }

    /// Takes as much of another line's past as fits.
    void inherit(const DelayLine& other) {
        for (std::size_t age = 1; age <= std::min(length_, other.length_); ++age)
            store_[(end_ + length_ - age) % length_] =
                other.store_[(other.end_ + other.length_ - age) % other.length_];
    }

private:
    std::vector<float> store_;
    std::size_t length_ = 0, start_ = 0, end_ = 0, mirrored_ = 0, readers_ = 0, served_ = 0;
};

} // namespace jungle
