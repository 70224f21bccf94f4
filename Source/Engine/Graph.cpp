#include "Engine/Graph.h"

#include "Node/Node.h"

namespace jungle {
namespace {

using JuceGraph = juce::AudioProcessorGraph;

class Send final : public Processor {
public:
    explicit Send(Fifo& fifo) : Processor("send", int(fifo.channels()), 0), fifo_(fifo) {}

private:
    void process(std::span<float* const> channels, std::size_t count) override { fifo_.write(channels, count); }
    Fifo& fifo_;
};

class Return final : public Processor {
public:
    explicit Return(Fifo& fifo) : Processor("return", 0, int(fifo.channels())), fifo_(fifo) {}

private:
    void process(std::span<float* const> channels, std::size_t count) override { fifo_.read(channels, count); }
    Fifo& fifo_;
};

class Converter final : public Node {
public:
    Converter(const std::string& name, Runner& stage, std::size_t block, std::vector<std::vector<Fifo*>> sends)
        : Node(name, stage, 0), sends_(std::move(sends)),
          converted_(int(stage.outputChannels()), int(stage.outputRoom(block))) {}

private:
    void process(std::span<float* const> channels, std::size_t count) override {
        std::span<float* const> outputs{converted_.getArrayOfWritePointers(), runner().outputChannels()};

        const std::size_t produced = runner().process(channels, outputs, count);
        for (std::size_t port = 0; port < sends_.size(); ++port) {
            for (Fifo* fifo : sends_[port])
                fifo->write(outputs, produced);
            outputs = outputs.subspan(channelCount(runner().stage().declaration().outputs[port].signal));
        }
    }

    std::vector<std::vector<Fifo*>> sends_;
    juce::AudioBuffer<float> converted_;
};

} // namespace

struct Graph::Juce {
    JuceGraph graph;
    juce::AudioBuffer<float> noChannels;
    juce::MidiBuffer noMidi;
    std::size_t count = 0;

    std::uint32_t add(std::unique_ptr<Processor> processor) {
        processor->takeLengthFrom(count);
        return graph.addNode(std::move(processor), {}, JuceGraph::UpdateKind::async)->nodeID.uid;
    }
};

Graph::Graph() : juce_(std::make_unique<Juce>()) {}
Graph::~Graph() = default;

std::uint32_t Graph::addStage(const std::string& name, Runner& runner) {
    return juce_->add(std::make_unique<Node>(name, runner));
}

std::uint32_t Graph::addConverter(const std::string& name, Runner& runner, std::size_t block,
                                  std::vector<std::vector<Fifo*>> sends) {
    return juce_->add(std::make_unique<Converter>(name, runner, block, std::move(sends)));
}

std::uint32_t Graph::addSend(Fifo& fifo) {
    return juce_->add(std::make_unique<Send>(fifo));
}

std::uint32_t Graph::addReturn(Fifo& fifo) {
    return juce_->add(std::make_unique<Return>(fifo));
}

void Graph::connect(Pin from, Pin to, std::size_t channels) {
    const JuceGraph::NodeID source(from.node);
    const JuceGraph::NodeID target(to.node);
    const int firstInput = juce_->graph.getNodeForId(target)->getProcessor()->getTotalNumOutputChannels();
    for (std::size_t c = 0; c < channels; ++c)
        if (!juce_->graph.addConnection(
                {{source, int(from.channel + c)}, {target, firstInput + int(to.channel + c)}},
                JuceGraph::UpdateKind::async))
            throw std::logic_error("the graph refused a connection that the plan allowed");
}

void Graph::prepare(Hertz rate, std::size_t block) {
    // The margin keeps the channels from lying a power of two apart, where they would evict each other.
    constexpr int margin = 80;
    juce_->graph.prepareToPlay(rate.value, int(block) + margin);
    // The graph clears each output before its node runs, as far as the block that it is given. The nodes are told
    // the real length, and fill their outputs anyway.
    juce_->noChannels.setSize(0, 1);
    process(0); // the graph sizes its own buffers on its first block
}

void Graph::process(std::size_t count) {
    const juce::ScopedNoDenormals flushToZero;
    juce_->count = count;
    juce_->graph.processBlock(juce_->noChannels, juce_->noMidi);
}

} // namespace jungle
