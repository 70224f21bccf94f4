#pragma once

#include "Dsp/Units.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace jungle {

/// The latest samples of a signal, by their positions in it. It takes no more memory than it holds.
class SampleRing {
public:
    void prepare(std::size_t length) { ring_.assign(length, 0.0F); }
    void clear() { std::ranges::fill(ring_, 0.0F); }

    void write(std::int64_t position, ConstSamples in) {
        const std::size_t at = indexOf(position), head = std::min(in.size(), ring_.size() - at);
        copy(in.first(head), Samples(ring_).subspan(at));
        copy(in.subspan(head), ring_);
    }

    void read(std::int64_t position, Samples out) const {
        const std::size_t at = indexOf(position), head = std::min(out.size(), ring_.size() - at);
        copy(ConstSamples(ring_).subspan(at, head), out);
        copy(ConstSamples(ring_).first(out.size() - head), out.subspan(head));
    }

private:
    std::size_t indexOf(std::int64_t position) const {
        const auto size = std::int64_t(ring_.size());
        return std::size_t((position % size + size) % size);
    }

    std::vector<float> ring_;
};

} // namespace jungle
