#include "Engine/Tasks.h"

namespace jungle {

std::size_t SegmentTask::possible(std::size_t least) const {
    auto count = std::size_t(std::clamp<std::int64_t>(horizon.at(rate) - position, 0, std::int64_t(block)));
    for (std::size_t i = 0; i < inlets.size() && count >= least; ++i)
        count = std::min(count, inlets[i]->available());
    const bool room = count >= least &&
                      std::ranges::all_of(outlets, [](const Outlet& o) { return o.fifo->room() >= o.room; }) &&
                      std::ranges::all_of(pictures, &FrameQueue::hasRoom);
    return room ? count : 0;
}

void SegmentTask::process(std::size_t count) {
    graph.process(count);
    for (Runner* runner : runners) {
        runner->recover();
        runner->stage().fetch();
    }
    position += std::int64_t(count);
}

bool SegmentTask::runRemainder() {
    const std::size_t count = possible(1);
    if (count > 0)
        process(count);
    return count > 0;
}

void TapTask::run() {
    std::size_t count = fifo.available();
    const bool wanted = next.position >= 0 && next.position < end;
    if (next.position < end)
        count = std::min(count, std::size_t((wanted ? end : 0) - next.position));
    for (std::size_t c = 0; c < fifo.channels(); ++c)
        next.channels[c] = fifo.peek(c, count);
    if (wanted)
        tap.receive(next);
    next.position += std::int64_t(next.size());
    fifo.skip(next.size());
}

void FrameTask::run() {
    if (receive)
        receive(path, *queue.front());
    queue.pop();
}

} // namespace jungle
