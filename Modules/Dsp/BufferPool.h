#pragma once

#include <deque>
#include <memory>
#include <vector>

namespace jungle {

/// Room for samples that starts on a cache line. It is not cleared, so what is never used takes no memory.
class SampleStore {
public:
    static constexpr std::size_t cacheLine = 64;
    /// Samples to leave between buffers. They keep them from lying a power of two apart, where they would evict
    /// each other from the cache.
    static constexpr std::size_t stagger = 80;

    explicit SampleStore(std::size_t count) : store_(new float[count + cacheLine / sizeof(float)]) {
        void* start = store_.get();
        std::size_t room = count * sizeof(float) + cacheLine;
        data_ = static_cast<float*>(std::align(cacheLine, count * sizeof(float), start, room));
    }

    float* data() const { return data_; }

private:
    std::unique_ptr<float[]> store_;
    float* data_;
};

/// Buffers of one length. The last to be given back is the next to be taken, while it is still in the cache.
class BufferPool {
public:
    struct Buffer {
        SampleStore store;
        std::size_t users = 0;
    };

    explicit BufferPool(std::size_t length) : length_(length) {}

    /// It allocates only when more are in use than ever before.
    Buffer& take() {
        if (spare_.empty()) {
            spare_.reserve(buffers_.size() + 1);
            spare_.push_back(&buffers_.emplace_back(Buffer{SampleStore(length_ + SampleStore::stagger)}));
        }
        Buffer& buffer = *spare_.back();
        spare_.pop_back();
        buffer.users = 1;
        return buffer;
    }

    void giveBack(Buffer& buffer) {
        if (--buffer.users == 0)
            spare_.push_back(&buffer);
    }

private:
    std::size_t length_;
    std::deque<Buffer> buffers_;
    std::vector<Buffer*> spare_;
};

} // namespace jungle
