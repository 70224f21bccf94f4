#include "Chroma/TimingDelay.h"

namespace jungle {
namespace {

/// Well either side of any line that a time base gives. The first bounds the store, whatever is on the cable, and
/// the second ends a run before it is read.
constexpr Seconds shortestRun = 8.0_us, longestRun = 1.0_ms;

} // namespace

void TimingDelay::prepare(std::size_t delay, std::size_t maxBlock, Hertz rate) {
    delay_ = std::int64_t(delay);
    shortest_ = std::int64_t(shortestRun * rate) + 1;
    longest_ = std::int64_t(longestRun * rate) + 1;
    runs_.assign((delay + maxBlock) / std::size_t(shortest_) + 3, {});
    clear();
}

void TimingDelay::clear() {
    written_ = read_ = 0;
    clock_ = 0;
}

void TimingDelay::write(TimingSpan<const float> timing, ConstSamples system) {
    for (std::size_t at = 0; at < system.size();) {
        const Run& last = run(written_ + runs_.size() - 1);
        if (written_ == 0 || last.length == longest_ ||
            (last.length >= shortest_ && timing.phase[at] < last.lastPhase))
            run(written_++) = {clock_ + std::int64_t(at), 0, timing.phase[at], 0, timing.label[at], system[at]};
        Run& open = run(written_ - 1);
        const ConstSamples rest =
            timing.phase.subspan(at, std::min(system.size() - at, std::size_t(longest_ - open.length)));
        const std::size_t count = open.length < shortest_
                                      ? std::min(rest.size(), std::size_t(shortest_ - open.length))
                                      : kernel::findDrop(rest);
        open.length += std::int64_t(count);
        open.lastPhase = rest[count - 1];
        at += count;
    }
}

void TimingDelay::read(TimingSpan<float> timing, Samples system) {
    for (std::size_t at = 0; at < system.size();) {
        const std::int64_t now = clock_ + std::int64_t(at) - delay_;
        while (read_ + 1 < written_ && run(read_ + 1).begin <= now)
            ++read_;
        const Run& next = run(read_);
        const Run from = now < next.begin ? Run{now, next.begin - now} : next;
        const Stretch part{at, std::min(system.size(), at + std::size_t(from.begin + from.length - now))};
        const double slope =
            (double(from.lastPhase) - from.firstPhase) / double(std::max<std::int64_t>(from.length - 1, 1));
        kernel::ramp(float(from.firstPhase + slope * double(now - from.begin)), float(slope),
                     part.of(timing.phase));
        kernel::fill(from.label, part.of(timing.label));
        kernel::fill(from.system, part.of(system));
        at = part.end;
    }
    clock_ += std::int64_t(system.size());
}

} // namespace jungle
