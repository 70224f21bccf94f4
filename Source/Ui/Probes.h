#pragma once

#include "Engine/Tap.h"

#include <mutex>

/// How signals get from the engine's threads to the instruments. The engine never waits here: what it
/// cannot hand over at once, it drops.
namespace jungle::ui {

/// A frame's worth of one cable.
struct Sweep {
    Signal signal = Signal::video;
    Hertz rate;
    std::int64_t first = 0;
    std::array<std::vector<float>, 3> channels;

    struct Line {
        Seconds start;
        LineLabel label;
    };
    std::vector<Line> lines; ///< Those of the set's time base that lie wholly within it.

    std::size_t size() const { return channels[0].size(); }
    /// The samples from one time into a line up to another.
    Stretch within(const Line& line, Seconds from, Seconds to) const;
};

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

private:
    std::mutex mutex_;
    Frame frame_;
    bool fresh_ = false;
    std::atomic<std::int64_t> received_{0};
};

} // namespace jungle::ui
