#pragma once

#include "Dsp/Units.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace jungle {

/// The recent past of a signal, kept in one piece so that a kernel can read back across blocks.
class History {
public:
    /// Keeps `depth` samples before each block of up to `maxBlock`. The past starts as silence.
    void prepare(std::size_t depth, std::size_t maxBlock) {
        depth_ = depth;
        // A short past slides down every block and stays in cache; a long one slides less often.
        const std::size_t spare = depth > maxBlock / 4 ? std::max(depth / 4, std::min(4 * depth, 2 * maxBlock)) : 0;
        store_.assign(depth + maxBlock + spare + lineLength, 0.0F);
        start_ =
            lineLength - (reinterpret_cast<std::uintptr_t>(store_.data()) / sizeof(float) + depth) % lineLength;
        end_ = start_ + depth;
    }

    void clear() {
        std::fill_n(store_.data() + start_, depth_, 0.0F);
        end_ = start_ + depth_;
    }

    /// Makes room for `count` samples, and returns the past followed by that room.
    Samples extend(std::size_t count) {
        if (end_ + count > store_.size()) {
            copy({store_.data() + end_ - depth_, depth_}, Samples(store_).subspan(start_));
            end_ = start_ + depth_;
        }
        end_ += count;
        return {store_.data() + end_ - count - depth_, depth_ + count};
    }

    /// Returns the past followed by `block`. Its first `block.size()` samples are the block, delayed.
    ConstSamples push(ConstSamples block) {
        const Samples window = extend(block.size());
        copy(block, window.subspan(depth_));
        return window;
    }

    /// As `push`, without copying most of a long block. It calls `visit(window, first)` for stretches of the
    /// block, each with its past in front. What `visit` writes must not overlap `block`.
    template <class Visit>
    void slide(ConstSamples block, Visit visit) {
        const std::size_t head = std::max<std::size_t>(depth_, 128);
        if (block.size() < 4 * head)
            return visit(push(block), 0);
        visit(push(block.first(head)), 0);
        visit(block.subspan(head - depth_), head);
        push(block.last(depth_));
    }

    std::size_t depth() const { return depth_; }

private:
    /// After a slide the room starts on a cache line, of this many samples.
    static constexpr std::size_t lineLength = 16;

    std::vector<float> store_;
    std::size_t depth_ = 0;
    std::size_t start_ = 0, end_ = 0;
};

} // namespace jungle
