#include "Ui/Probes.h"

#include <utility>

namespace jungle::ui {

void LineLog::receive(const TapBlock& block) {
    tracker_.prepare(block.rate);
    tracker_.split({block.channels[0], block.channels[1]}, block.position, [&](const LineSpan& span) {
        if (const std::unique_lock lock(mutex_, std::try_to_lock); lock && span.startsLine)
            lines_[count_++ % lines_.size()] = {span.line.start / block.rate, span.line};
    });
}

void LineLog::label(Sweep& sweep) {
    const std::scoped_lock lock(mutex_);
    sweep.lines.clear();
    const Seconds begin = double(sweep.first) / sweep.rate;
    const Seconds end = begin + double(sweep.size()) / sweep.rate;
    for (std::size_t i = count_ - std::min(count_, lines_.size()); i < count_; ++i)
        if (const Sweep::Line& line = lines_[i % lines_.size()];
            line.start > begin + 5.0_us && line.start < end - 70.0_us)
            sweep.lines.push_back(line);
}

void SweepCatcher::receive(const TapBlock& block) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || full_)
        return;
    if (block.rate != sweep_.rate || block.signal != sweep_.signal ||
        block.position != sweep_.first + std::int64_t(sweep_.size())) {
        for (auto& channel : sweep_.channels)
            channel.clear();
        sweep_.signal = block.signal;
        sweep_.rate = block.rate;
        sweep_.first = block.position;
    }
    for (std::size_t c = 0; c < channelCount(block.signal); ++c)
        sweep_.channels[c].insert(sweep_.channels[c].end(), block.channels[c].begin(), block.channels[c].end());
    constexpr double longest = 2e6;
    full_ = double(sweep_.size()) >= std::min(longest, std::max(40.2_ms * block.rate, 2048.0));
}

bool SweepCatcher::take(Sweep& sweep) {
    const std::scoped_lock lock(mutex_);
    if (!full_)
        return false;
    std::swap(sweep, sweep_);
    sweep_.rate = {};
    full_ = false;
    return true;
}

void FrameCatcher::receive(const Frame& frame) {
    ++received_;
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
        frame_ = frame;
        fresh_ = true;
    }
}

bool FrameCatcher::take(Frame& frame) {
    const std::scoped_lock lock(mutex_);
    if (fresh_) {
        std::swap(frame, frame_);
        ++taken_;
    }
    return std::exchange(fresh_, false);
}

} // namespace jungle::ui
