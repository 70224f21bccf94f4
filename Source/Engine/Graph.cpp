#include "Engine/Graph.h"

#include "Platform/Denormals.h"

#include <map>

namespace jungle {
namespace {

/// One channel of an output or a return, and how many inputs have yet to read it in this block.
struct Wire {
    Wire(BufferPool& pool, std::size_t block) : strand(&pool, block) {}

    Strand strand;
    std::size_t readers = 0, readersLeft = 0;
    std::optional<std::size_t> writer; ///< A step.
    Fifo* returnedBy = nullptr;
    CableStore* storedIn = nullptr; ///< The first that it is sent to, where its samples are written in place.
    std::size_t channel = 0;        ///< Of either.
};

} // namespace

/// What the steps share.
struct Graph::Loom {
    explicit Loom(std::size_t length) : block(length), pool(length), zeros(length), unplugged(nullptr, length) {}

    std::size_t block;
    BufferPool pool;
    std::deque<BufferPool> converterPools;
    std::deque<Wire> wires;
    std::vector<float> zeros;
    Strand unplugged;
    std::vector<Fifo*> returns;
    /// In a rehearsal nothing runs and every wire takes a buffer, so that the pool has enough for any block.
    bool rehearsing = true;
};

/// A stage with its sends; or, with no stage, sends alone.
struct Graph::Work final : Step {
    struct Send {
        CableStore* cable;
        std::vector<Strand*> channels;
    };

    Work(const std::string& path, Runner* stage, Loom& shared) : Step(path), runner(stage), loom(shared) {}

    void process(std::size_t count) override {
        for (Wire* wire : reads)
            if (wire->readersLeft == 0)
                openReturn(*wire, count);
        const std::size_t room = runner != nullptr ? runner->outputRoom(count) : count;
        for (Wire* wire : writes) {
            const bool inPlace = wire->storedIn != nullptr && !loom.rehearsing;
            open(*wire, room, inPlace ? wire->storedIn->ring(wire->channel).place(room) : nullptr);
        }
        if (!loom.rehearsing)
            send(runner != nullptr ? runner->run(inputs, outputs, count) : count);
        for (Wire* wire : reads)
            if (--wire->readersLeft == 0)
                wire->strand.close();
        for (Wire* wire : writes)
            if (wire->readers == 0)
                wire->strand.close();
    }

    void open(Wire& wire, std::size_t size, float* place) const {
        wire.readersLeft = wire.readers;
        wire.strand.open(size, place);
        if (loom.rehearsing)
            wire.strand.write();
    }

    void openReturn(Wire& wire, std::size_t count) const {
        open(wire, count, nullptr);
        if (!loom.rehearsing)
            wire.returnedBy->show(wire.channel, wire.strand);
    }

    void send(std::size_t count) const {
        for (const Send& each : sends) {
            for (std::size_t c = 0; c < each.channels.size(); ++c)
                each.cable->ring(c).append(each.channels[c]->waveform());
            each.cable->publish(count);
        }
    }

    Runner* runner;
    Loom& loom;
    std::vector<Wire*> reads, writes;
    std::vector<Strand*> inputs, outputs;
    std::vector<Send> sends;
};

/// Turns the nodes into steps. A return is no step of its own: its first reader opens it. Nor is a send that one
/// stage feeds, nor a stage that passes every channel.
class Graph::Weaver {
public:
    Weaver(Graph& graph, Loom& loom) : graph_(graph), loom_(loom) {}

    void weave() {
        for (const Node& node : graph_.nodes_) {
            made_.emplace_back();
            if (node.runner != nullptr && seenThrough(node))
                made_.back() = wiresInto(node);
            else if (node.runner != nullptr)
                addStage(node);
            else if (node.sources.empty())
                addReturn(*node.fifo);
            else
                addSend(node);
        }
        for (Wire& wire : loom_.wires)
            wire.strand.heard = wire.readers > 0 || wire.storedIn != nullptr;
        // A return from this graph's own send, as for a delay, has to wait for that.
        for (const auto& [step, fifo] : returnReads_)
            if (const auto sender = senders_.find(&fifo->cable());
                sender != senders_.end() && fifo->followsWriter())
                follow(step, sender->second);
    }

private:
    Work& work(std::size_t step) const { return dynamic_cast<Work&>(*graph_.steps_[step]); }

    void follow(std::size_t step, std::size_t source) const {
        if (std::vector<std::size_t>& sources = work(step).sources;
            source < step && std::ranges::count(sources, source) == 0)
            sources.push_back(source);
    }

    /// Null for an input with no cable.
    std::vector<Wire*> wiresInto(const Node& node) const {
        std::vector<Wire*> wires(node.sources.size());
        std::ranges::transform(node.sources, wires.begin(), [&](const std::optional<Pin>& pin) {
            return pin ? made_[pin->node].at(pin->channel) : nullptr;
        });
        return wires;
    }

    static bool seenThrough(const Node& node) {
        return node.runner->stage().passesEveryChannel() && !node.converts && !node.runner->guarded() &&
               node.sources.size() == node.runner->outputChannels() &&
               std::ranges::all_of(node.sources, &std::optional<Pin>::has_value);
    }

    std::size_t addStep(const Node& node) {
        const std::size_t step = graph_.steps_.size();
        graph_.steps_.push_back(std::make_unique<Work>(node.name, node.runner, loom_));
        for (Wire* const wire : wiresInto(node)) {
            work(step).inputs.push_back(wire != nullptr ? &wire->strand : &loom_.unplugged);
            if (wire == nullptr)
                continue;
            ++wire->readers;
            work(step).reads.push_back(wire);
            if (wire->writer)
                follow(step, *wire->writer);
            else
                returnReads_.emplace_back(step, wire->returnedBy);
        }
        return step;
    }

    void addStage(const Node& node) {
        const std::size_t step = addStep(node), room = node.runner->outputRoom(loom_.block);
        BufferPool& pool = node.converts ? loom_.converterPools.emplace_back(room) : loom_.pool;
        for (std::size_t c = 0; c < node.runner->outputChannels(); ++c) {
            work(step).writes.push_back(&loom_.wires.emplace_back(pool, loom_.block));
            loom_.wires.back().writer = step;
            work(step).outputs.push_back(&loom_.wires.back().strand);
        }
        made_.back() = work(step).writes;
        std::span<Wire* const> rest = work(step).writes;
        for (std::size_t port = 0; port < node.sends.size(); ++port) {
            const std::size_t channels = channelCount(node.runner->stage().declaration().outputs[port].signal);
            for (Fifo* fifo : node.sends[port])
                sendFrom(step, rest.first(channels), fifo->cable());
            rest = rest.subspan(channels);
        }
    }

    void addReturn(Fifo& fifo) {
        loom_.returns.push_back(&fifo);
        for (std::size_t c = 0; c < fifo.channels(); ++c) {
            Wire& wire = loom_.wires.emplace_back(loom_.pool, loom_.block);
            wire.returnedBy = &fifo;
            wire.channel = c;
            made_.back().push_back(&wire);
        }
    }

    void addSend(const Node& node) {
        const std::vector<Wire*> wires = wiresInto(node);
        const auto alike = [&](const Wire* wire) {
            return wire != nullptr && wire->writer && wire->writer == wires[0]->writer;
        };
        if (std::ranges::all_of(wires, alike))
            return sendFrom(*wires[0]->writer, wires, node.fifo->cable());
        const std::size_t step = addStep(node);
        work(step).sends.push_back({&node.fifo->cable(), work(step).inputs});
        senders_[&node.fifo->cable()] = step;
    }

    void sendFrom(std::size_t step, std::span<Wire* const> wires, CableStore& cable) {
        Work::Send& send = work(step).sends.emplace_back(Work::Send{&cable});
        for (std::size_t c = 0; c < wires.size(); ++c) {
            send.channels.push_back(&wires[c]->strand);
            if (wires[c]->storedIn == nullptr) {
                wires[c]->storedIn = &cable;
                wires[c]->channel = c;
            }
        }
        senders_[&cable] = step;
    }

    Graph& graph_;
    Loom& loom_;
    std::vector<std::vector<Wire*>> made_; ///< By node.
    std::vector<std::pair<std::size_t, const Fifo*>> returnReads_;
    std::map<const CableStore*, std::size_t> senders_;
};

Graph::Graph() = default;
Graph::~Graph() = default;

std::uint32_t Graph::add(Node node, std::size_t inputChannels) {
    node.sources.resize(inputChannels);
    nodes_.push_back(std::move(node));
    return std::uint32_t(nodes_.size() - 1);
}

std::uint32_t Graph::addStage(const std::string& name, Runner& runner) {
    return add({name, &runner}, runner.inputChannels());
}

std::uint32_t Graph::addConverter(const std::string& name, Runner& runner, std::size_t,
                                  std::vector<std::vector<Fifo*>> sends) {
    return add({name, &runner, nullptr, true, std::move(sends)}, runner.inputChannels());
}

std::uint32_t Graph::addSend(Fifo& fifo) {
    return add({"send", nullptr, &fifo}, fifo.channels());
}

std::uint32_t Graph::addReturn(Fifo& fifo) {
    return add({"return", nullptr, &fifo}, 0);
}

void Graph::connect(Pin from, Pin to, std::size_t channels) {
    if (from.node >= to.node)
        throw std::logic_error("a graph's nodes are added in the order of the signal");
    for (std::size_t c = 0; c < channels; ++c)
        nodes_.at(to.node).sources.at(to.channel + c) = Pin{from.node, from.channel + c};
}

void Graph::prepare(Hertz rate, std::size_t block, GraphHost::Maker makeHost) {
    host_.reset();
    steps_.clear();
    loom_ = std::make_unique<Loom>(block);
    Weaver(*this, *loom_).weave();
    host_ = makeHost(steps_, rate);
    host_->process(block);
    loom_->rehearsing = false;
}

void Graph::process(std::size_t count) {
    if (count == 0)
        return;
    const FlushDenormals flushing;
    loom_->unplugged.open(count);
    loom_->unplugged.silence({0, count});
    loom_->unplugged.mirror(loom_->zeros.data());
    host_->process(count);
    for (Fifo* fifo : loom_->returns)
        fifo->skip(count);
}

} // namespace jungle
