#pragma once

#include "Engine/Fifo.h"
#include "Engine/GraphHost.h"
#include "Node/Runner.h"

#include <string>

namespace jungle {

/// Nodes at one rate, with the sends and returns that join them to FIFOs. Each is added after those that feed it.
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

    void prepare(Hertz rate, std::size_t block, GraphHost::Maker makeHost = GraphHost::usual());
    void process(std::size_t count);

private:
    struct Node {
        std::string name;
        Runner* runner = nullptr;
        Fifo* fifo = nullptr;
        bool converts = false;
        std::vector<std::vector<Fifo*>> sends{};
        std::vector<std::optional<Pin>> sources{}; ///< Of each input channel; one with none reads zero.
    };
    struct Loom;
    struct Work;
    class Weaver;

    std::uint32_t add(Node node, std::size_t inputChannels);

    std::vector<Node> nodes_;
    std::unique_ptr<Loom> loom_;
    std::vector<std::unique_ptr<Step>> steps_;
    std::unique_ptr<GraphHost> host_;
};

} // namespace jungle
