#pragma once

#include "Node/Frame.h"
#include "Node/Stage.h"

#include <functional>

namespace jungle {

/// A stretch of a tapped signal. Latency is taken out: sample 0 belongs to the first sample fed in.
struct TapBlock {
    Signal signal;
    Hertz rate;
    std::int64_t position;
    std::array<ConstSamples, 3> channels;

    std::size_t size() const { return channels[0].size(); }
};

/// Receivers are called on any of the engine's threads, between blocks, and may do I/O or throw. Calls to
/// one tap, or for one node's frames, come one at a time and in order; different ones may overlap.
struct Tap {
    std::string address;
    std::function<void(const TapBlock&)> receive;
};
using FrameReceiver = std::function<void(const std::string& nodePath, const Frame&)>;

} // namespace jungle
