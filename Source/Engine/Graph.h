#pragma once

#include "Engine/Fifo.h"
#include "Node/Runner.h"

#include <string>

namespace jungle {

/// One `juce::AudioProcessorGraph` of nodes, with the sends and returns that join it to FIFOs.
/// Build and destroy it on the message thread.
class Graph {
public:
    /// A node's first channel of a port, counted among its inputs or among its outputs.
    struct Pin {
        std::uint32_t node;
        std::size_t channel = 0;
    };

    Graph();
    ~Graph();

    std::uint32_t addStage(const std::string& name, Runner& runner);
    /// A stage that changes the rate ends its graph: `sends` holds the FIFOs for each of its outputs.
    std::uint32_t addConverter(const std::string& name, Runner& runner, std::size_t block,
                               std::vector<std::vector<Fifo*>> sends);
    std::uint32_t addSend(Fifo& fifo);
    std::uint32_t addReturn(Fifo& fifo);
    void connect(Pin from, Pin to, std::size_t channels);

    void prepare(Hertz rate, std::size_t block);
    void process(std::size_t count);

private:
    struct Juce;
    std::unique_ptr<Juce> juce_;
};

} // namespace jungle
