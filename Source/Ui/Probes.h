#pragma once

#include "Engine/Tap.h"
#include "Measure/CableSweep.h"

#include <mutex>

/// How signals get from the engine's threads to the instruments. The engine never waits here: what it
/// cannot hand over at once, it drops.
namespace jungle::ui {

using drawing::Sweep;

class LineLog {
public:
    void receive(const TapBlock& block);
    void label(Sweep& sweep);

private:
    std::mutex mutex_;
    LineTracker tracker_;
    std::array<Sweep::Line, 8192> lines_{};
    std::size_t count_ = 0;
};

/// Takes a frame's worth of one cable.
class SweepCatcher {
public:
    void receive(const TapBlock& block);
    /// Swaps a finished sweep into `sweep`, if there is one, and starts on the next.
    bool take(Sweep& sweep);

private:
    std::mutex mutex_;
    Sweep sweep_;
    bool full_ = false;
};

class FrameCatcher {
public:
    void receive(const Frame& frame);
    bool take(Frame& frame);
    std::int64_t received() const { return received_; }
    std::int64_t taken() const { return taken_; }

private:
    std::mutex mutex_;
    Frame frame_;
    bool fresh_ = false;
    std::atomic<std::int64_t> received_{0}, taken_{0};
};

} // namespace jungle::ui
