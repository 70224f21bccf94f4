#pragma once

#include "Engine/Graph.h"
#include "Engine/Scheduler.h"
#include "Engine/Tap.h"

/// The three kinds of work that the scheduler shares out.
namespace jungle {

/// How much of the signal the host has pushed. No segment runs ahead of it.
struct Horizon {
    Hertz rate;
    std::atomic<std::int64_t> pushed{0};

    std::int64_t at(Hertz other) const {
        return other == rate ? pushed.load() : std::int64_t(double(pushed) * (other / rate));
    }
};

/// A graph between its FIFOs. It runs whole blocks only, so that the cuts in the signal do not depend on
/// which thread gets where first; `runRemainder` is for when everything else has stopped.
struct SegmentTask final : Task {
    struct Outlet {
        Fifo* fifo;
        std::size_t room; ///< That a block may need.
    };

    SegmentTask(const Horizon& limit, Hertz sampleRate, std::size_t blockLength)
        : horizon(limit), rate(sampleRate), block(blockLength) {}

    bool ready() const override { return possible(block) == block; }
    void run() override { process(block); }
    bool runRemainder();

    const Horizon& horizon;
    Hertz rate;
    std::size_t block;
    std::atomic<std::int64_t> position{0};
    std::vector<Fifo*> inlets;
    std::vector<Outlet> outlets;
    std::vector<FrameQueue*> pictures;
    std::vector<Runner*> runners;
    Graph graph;

private:
    /// The samples that it can run now; 0 if fewer than `least`.
    std::size_t possible(std::size_t least) const;
    void process(std::size_t count);
};

struct TapTask final : Task {
    TapTask(Tap hostTap, Fifo& source, TapBlock shape, std::size_t latency)
        : tap(std::move(hostTap)), fifo(source), next(shape), lead(std::int64_t(latency)) {
        next.position = -lead;
    }

    bool ready() const override { return fifo.available() > 0; }
    void run() override;

    Tap tap;
    Fifo& fifo;
    TapBlock next;
    std::int64_t lead, end = std::numeric_limits<std::int64_t>::max();
};

struct FrameTask final : Task {
    FrameTask(std::string nodePath, FrameQueue& frames, FrameReceiver receiver)
        : path(std::move(nodePath)), queue(frames), receive(std::move(receiver)) {}

    bool ready() const override { return active && queue.front() != nullptr; }
    void run() override;

    std::string path;
    FrameQueue& queue;
    FrameReceiver receive;
    bool active = true; ///< A queue that two engines share is read by one of them at a time.
};

} // namespace jungle
