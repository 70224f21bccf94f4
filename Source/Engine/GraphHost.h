#pragma once

#include "Dsp/Units.h"

#include <memory>
#include <string>
#include <vector>

namespace jungle {

/// One node of a graph.
struct Step {
    explicit Step(std::string stepName) : name(std::move(stepName)) {}
    virtual ~Step() = default;
    virtual void process(std::size_t count) = 0;

    std::string name;
    std::vector<std::size_t> sources; ///< The steps that feed it, by their indices.
};

/// Calls a graph's steps, each after its sources and always in the same order. The signals stay in the graph's
/// own buffers.
class GraphHost {
public:
    /// Each step comes after its sources.
    using Steps = std::span<const std::unique_ptr<Step>>;
    using Maker = std::unique_ptr<GraphHost> (*)(Steps, Hertz rate);

    virtual ~GraphHost() = default;
    virtual void process(std::size_t count) = 0;

    /// Calls the steps in turn. It needs nothing of JUCE, nor any thread but the caller's.
    static std::unique_ptr<GraphHost> makeBare(Steps steps, Hertz rate);
    /// The maker of a `juce::AudioProcessorGraph`, in a program that has Jungle's own JUCE; otherwise `makeBare`.
    static Maker& usual();
};

} // namespace jungle
