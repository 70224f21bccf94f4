// Runs each step as a processor in a `juce::AudioProcessorGraph`. Linking this file is what makes it the usual way.
#include "Engine/GraphHost.h"
#include "Engine/MessageThread.h"
#include "Node/Processor.h"

namespace jungle {
namespace {

using JuceGraph = juce::AudioProcessorGraph;

/// It has a pin for each step that feeds it, so the graph has the patch's shape; but a pin carries one idle sample.
/// The graph would copy and delay every cable at the full rate, where the engine passes runs and reads in place.
class StepProcessor final : public Processor {
public:
    explicit StepProcessor(Step& step) : Processor(step.name, int(step.sources.size()), 1), step_(step) {}

private:
    void process(std::span<float* const>, std::size_t count) override { step_.process(count); }

    Step& step_;
};

class JuceGraphHost final : public GraphHost {
public:
    JuceGraphHost(Steps steps, Hertz rate) {
        onMessageThread([&] { graph_ = build(steps, rate); });
        noChannels_.setSize(0, 1);
    }

    ~JuceGraphHost() override {
        onMessageThread([this] { graph_.reset(); });
    }

    void process(std::size_t count) override {
        count_ = count;
        graph_->processBlock(noChannels_, noMidi_);
    }

private:
    std::unique_ptr<JuceGraph> build(Steps steps, Hertz rate) {
        auto graph = std::make_unique<JuceGraph>();
        std::vector<JuceGraph::NodeID> nodes;
        for (const auto& step : steps) {
            auto processor = std::make_unique<StepProcessor>(*step);
            processor->takeLengthFrom(count_);
            nodes.push_back(graph->addNode(std::move(processor), {}, JuceGraph::UpdateKind::async)->nodeID);
            for (std::size_t input = 0; input < step->sources.size(); ++input)
                if (!graph->addConnection({{nodes[step->sources[input]], 0}, {nodes.back(), int(1 + input)}},
                                          JuceGraph::UpdateKind::async))
                    throw std::logic_error("the graph refused a connection that the plan allowed");
        }
        graph->prepareToPlay(rate.value, 1);
        return graph;
    }

    std::unique_ptr<JuceGraph> graph_;
    juce::AudioBuffer<float> noChannels_;
    juce::MidiBuffer noMidi_;
    std::size_t count_ = 0;
};

[[maybe_unused]] const GraphHost::Maker juceHostMaker =
    GraphHost::usual() = [](GraphHost::Steps steps, Hertz rate) -> std::unique_ptr<GraphHost> {
    return std::make_unique<JuceGraphHost>(steps, rate);
};

} // namespace
} // namespace jungle
