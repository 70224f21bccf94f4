#include "Engine/Assembly.h"

#include <set>

namespace jungle {
namespace {

/// One thread does best with cables that stay in its cache. Several need room to keep to a task for a while, and
/// a turn's more for each segment that a cable passes.
constexpr std::size_t blocksAlone = 4, blocksShared = 2 * Scheduler::turnsInARow;
constexpr std::size_t farthestCounted = 12;
constexpr std::size_t largestFifo = std::size_t{1} << 26U;

/// Past a node's own inputs come the cables that modulate it, of one channel each.
std::size_t channelsAt(std::span<const PortInfo> ports, std::size_t port) {
    return port < ports.size() ? channelCount(ports[port].signal) : 1;
}

std::size_t firstChannel(std::span<const PortInfo> ports, std::size_t port) {
    std::size_t channel = 0;
    for (std::size_t earlier = 0; earlier < port; ++earlier)
        channel += channelsAt(ports, earlier);
    return channel;
}

} // namespace

Assembly::Assembly(const Plan& plan, const Wiring& wiring, const EngineOptions& options)
    : horizon{options.rate}, runners(plan.members.size()), plan_(plan), options_(options), memory_(plan.memory) {
    for (std::size_t segment = 0; segment < plan.segments.size(); ++segment)
        for (const std::size_t member : plan.segments[segment].members)
            segmentOf_[member] = segment;
    measureCables(wiring);
    chargeCables();
    for (std::size_t feed = 0; feed < options.feeds.size(); ++feed)
        feeds.push_back({channelCount(signalOf({plan.netlist.parts().size() + feed, 0}))});
    for (const Plan::Segment& segment : plan.segments) {
        segments.emplace_back(horizon, segment.rate, segment.block);
        for (const std::size_t member : segment.members)
            addRunner(member, segments.size() - 1, wiring);
    }
    for (std::size_t segment = 0; segment < segments.size(); ++segment)
        addFifos(segment);
    for (const Tap& tap : options.taps)
        if (const auto source = wiring.sourceOfOutput(plan.netlist.output(tap.address)))
            addTap(tap, source->output);
    for (std::size_t segment = 0; segment < segments.size(); ++segment)
        buildGraph(segment);
}

Signal Assembly::signalOf(Place output) const {
    const auto& parts = plan_.netlist.parts();
    if (output.part < parts.size())
        return parts[output.part].declaration().outputs[output.index].signal;
    const Place fed = plan_.netlist.input(options_.feeds[output.part - parts.size()]);
    return parts[fed.part].declaration().inputs[fed.index].signal;
}

void Assembly::extend(Place output, std::optional<std::size_t> segment, std::size_t prefill, std::size_t delay) {
    const auto writer = segmentOf_.find(output.part);
    const std::size_t from = writer != segmentOf_.end() ? writer->second : 0, to = segment.value_or(from + 1);
    const bool local = writer != segmentOf_.end() && to == from;
    const std::size_t passed = std::min(to - std::min(to, from), farthestCounted);
    const std::size_t blocks = options_.threads > 1 && prefill == 0 && !local
                                   ? blocksShared + passed * Scheduler::turnsInARow
                                   : blocksAlone;
    const std::size_t room = roomFor(output),
                      longest = std::max(room, segment ? plan_.segments[*segment].block : 1);
    Extent& extent = extents_[output];
    extent.holdsUp |= !local || prefill > 0;
    extent.past = std::max(extent.past, prefill + delay);
    extent.capacity = std::max(extent.capacity, (blocks * longest + prefill + delay + room - 1) / room * room);
}

void Assembly::measureCables(const Wiring& wiring) {
    for (const auto& [member, segment] : segmentOf_)
        for (const auto& link : plan_.members[member].links)
            if (link && !direct(*link, segment))
                extend(link->from, segment, link->prefill, link->delay);
    for (const Tap& tap : options_.taps)
        if (const auto source = wiring.sourceOfOutput(plan_.netlist.output(tap.address)))
            extend(source->output, std::nullopt, 0, 0);
}

void Assembly::chargeCable(Place output, double bytesEach) {
    const auto& parts = plan_.netlist.parts();
    memory_.chargeCable(output.part < parts.size() ? parts[output.part].path
                                                   : options_.feeds[output.part - parts.size()],
                        bytesEach * double(channelCount(signalOf(output))));
}

void Assembly::chargeCables() {
    for (const auto& [output, extent] : extents_)
        chargeCable(output, WaveRing::sizeOf(double(extent.capacity)));
    for (std::size_t segment = 0; segment < plan_.segments.size(); ++segment)
        chargeBuffers(segment);
}

/// A graph uses a buffer again once its last reader has run, so only a cable that finds none free costs one.
void Assembly::chargeBuffers(std::size_t segment) {
    const Plan::Segment& planned = plan_.segments[segment];
    std::map<Place, std::size_t> readersLeft;
    std::set<Return> returned;
    for (const std::size_t member : planned.members)
        for (const auto& link : plan_.members[member].links)
            if (link && direct(*link, segment))
                ++readersLeft[link->from];
            else if (link && returned.emplace(segment, link->from, link->prefill, link->delay).second)
                chargeCable(link->from, double(planned.block * sizeof(float)));
    std::size_t spare = 0;
    for (const std::size_t member : planned.members) {
        for (Place output{member, 0}; output.index < plan_.members[member].stage->outputs().size();
             ++output.index) {
            const std::size_t channels = channelCount(signalOf(output));
            if (plan_.members[member].converts)
                chargeCable(output, double(roomFor(output) * sizeof(float)));
            else if (spare < channels)
                chargeCable(output, double(planned.block * sizeof(float)));
            else
                spare -= channels;
            if (!plan_.members[member].converts && !readersLeft.contains(output))
                spare += channels;
        }
        for (const auto& link : plan_.members[member].links)
            if (link && direct(*link, segment) && --readersLeft[link->from] == 0)
                spare += channelCount(signalOf(link->from));
    }
}

std::size_t Assembly::roomFor(Place output) const {
    const auto writer = segmentOf_.find(output.part);
    if (writer == segmentOf_.end())
        return plan_.maxBlock;
    const Plan::Member& member = plan_.members[output.part];
    const std::size_t block = plan_.segments[writer->second].block;
    // As `Stage::convertedRate` promises.
    return member.converts ? std::size_t(std::ceil(double(block) * (member.out.rate / member.in.rate))) + 2 : block;
}

void Assembly::addRunner(std::size_t member, std::size_t segment, const Wiring& wiring) {
    const Plan::Member& planned = plan_.members[member];
    Runner::Options options{{planned.in.rate, plan_.maxBlock}, planned.in.lead};
    const auto& tables = plan_.netlist.parts()[member].tables;
    for (Place input{member, planned.stage->inputs().size()}; input.index < planned.links.size(); ++input.index) {
        const Netlist::Modulation& cable = *wiring.modulationAt(input);
        const auto table = tables.find(cable.parameter.index);
        options.leads.push_back(
            {cable.parameter.index, cable.selects, table != tables.end() ? table->second : std::vector<double>{}});
    }
    if (planned.converts)
        options.ratio = planned.out.rate / planned.in.rate;
    options.timed = options_.profile;
    options.guarded = options_.guard;
    runners[member] = std::make_unique<Runner>(planned.stage, options);
    segments[segment].runners.push_back(runners[member].get());
    if (FrameQueue* queue = planned.stage->frames()) {
        segments[segment].pictures.push_back(queue);
        pictures.emplace_back(plan_.netlist.parts()[member].path, *queue, options_.onFrame);
    }
}

bool Assembly::within(const Plan::Link& link, std::size_t segment) const {
    const auto source = segmentOf_.find(link.from.part);
    return link.prefill == 0 && source != segmentOf_.end() && source->second == segment;
}

Fifo& Assembly::addReader(Place output, std::size_t prefill, std::size_t delay) {
    std::shared_ptr<CableStore>& cable = cables_[output];
    if (cable)
        return fifos.emplace_back(cable, prefill, delay);
    const Extent extent = extents_.at(output);
    cable = std::make_shared<CableStore>(channelCount(signalOf(output)), extent.capacity, extent.past);
    Fifo& fifo = *(sends_[output] = &fifos.emplace_back(cable, prefill, delay));
    if (const auto writer = segmentOf_.find(output.part); writer == segmentOf_.end())
        feeds[output.part - plan_.netlist.parts().size()].fifos.push_back(&fifo);
    else if (extent.holdsUp)
        segments[writer->second].outlets.push_back({&fifo, roomFor(output)});
    return fifo;
}

void Assembly::addFifos(std::size_t segment) {
    for (const std::size_t member : plan_.segments[segment].members)
        for (const auto& link : plan_.members[member].links)
            if (link && !direct(*link, segment))
                if (Fifo*& fifo = returns_[{segment, link->from, link->prefill, link->delay}]; fifo == nullptr) {
                    fifo = &addReader(link->from, link->prefill, link->delay);
                    if (!within(*link, segment))
                        segments[segment].inlets.push_back(fifo);
                }
}

Fifo* Assembly::returnFor(std::size_t member, std::size_t port) const {
    const std::size_t segment = segmentOf_.at(member);
    const auto& links = plan_.members[member].links;
    if (port >= links.size() || !links[port] || direct(*links[port], segment))
        return nullptr;
    return returns_.at({segment, links[port]->from, links[port]->prefill, links[port]->delay});
}

void Assembly::addTap(const Tap& tap, Place source) {
    const Plan::Clock& clock = plan_.members[source.part].out;
    Fifo& fifo = addReader(source, 0, 0);
    fifo.peekUpTo(roomFor(source));
    taps.emplace_back(tap, fifo, TapBlock{signalOf(source), clock.rate}, clock.lead);
    tapped_.push_back(source);
}

void Assembly::buildGraph(std::size_t segment) {
    SegmentTask& task = segments[segment];
    Graph& graph = task.graph;
    const auto& parts = plan_.netlist.parts();
    std::map<const Fifo*, std::uint32_t> returnNodes;
    for (const auto& [reader, fifo] : returns_)
        if (std::get<0>(reader) == segment)
            returnNodes[fifo] = graph.addReturn(*fifo);

    std::map<std::size_t, std::uint32_t> nodes;
    const auto outputPin = [&](Place output) {
        return Graph::Pin{nodes.at(output.part),
                          firstChannel(parts[output.part].declaration().outputs, output.index)};
    };
    for (const std::size_t member : plan_.segments[segment].members) {
        const Plan::Member& planned = plan_.members[member];
        const Declaration& declared = parts[member].declaration();
        std::vector<std::vector<Fifo*>> sends(declared.outputs.size());
        for (std::size_t port = 0; port < sends.size(); ++port)
            if (const auto send = sends_.find({member, port}); send != sends_.end())
                sends[port].push_back(send->second);

        const std::string& path = parts[member].path;
        nodes[member] = planned.converts ? graph.addConverter(path, *runners[member], task.block, sends)
                                         : graph.addStage(path, *runners[member]);
        for (std::size_t port = 0; port < planned.links.size(); ++port)
            if (const auto& link = planned.links[port])
                graph.connect(direct(*link, segment) ? outputPin(link->from)
                                                     : Graph::Pin{returnNodes.at(returnFor(member, port))},
                              {nodes[member], firstChannel(declared.inputs, port)},
                              channelsAt(declared.inputs, port));
        for (std::size_t port = 0; port < sends.size() && !planned.converts; ++port)
            for (Fifo* fifo : sends[port])
                graph.connect(outputPin({member, port}), {graph.addSend(*fifo)}, fifo->channels());
    }
    graph.prepare(task.rate, task.block, options_.bare ? GraphHost::makeBare : GraphHost::usual());
}

std::optional<std::size_t> Assembly::keptIn(const Plan& other, std::size_t member) const {
    const auto& parts = plan_.netlist.parts();
    const auto before = member < parts.size() ? other.find(parts[member].path) : std::nullopt;
    return before && other.members[*before].stage == plan_.members[member].stage ? before : std::nullopt;
}

void Assembly::inherit(const Assembly& previous) {
    // Failing its own writer's past, a cable takes what one of its readers was reading.
    std::map<CableStore*, const CableStore*> forerunners;
    for (const auto& [output, cable] : cables_)
        if (const auto writer = keptIn(previous.plan_, output.part))
            if (const auto old = previous.cables_.find({*writer, output.index}); old != previous.cables_.end())
                forerunners[cable.get()] = old->second.get();
    const auto ofKeptWriters = forerunners;
    std::map<Fifo*, std::size_t> waiting;
    std::map<CableStore*, std::size_t> mostWaiting;
    for (const auto& [member, segment] : segmentOf_) {
        const auto reader = keptIn(previous.plan_, member);
        for (std::size_t port = 0; reader && port < plan_.members[member].links.size(); ++port) {
            Fifo* const fifo = returnFor(member, port);
            const Fifo* const old = previous.returnFor(*reader, port);
            if (fifo == nullptr || old == nullptr || old->channels() != fifo->channels())
                continue;
            CableStore* const cable = &fifo->cable();
            if (forerunners.emplace(cable, &old->cable()).first->second == &old->cable() &&
                ofKeptWriters.contains(cable) && fifo->followsWriter() && old->followsWriter() &&
                !within(*plan_.members[member].links[port], segment))
                mostWaiting[cable] = std::max(mostWaiting[cable], waiting[fifo] = old->available());
        }
    }
    for (const auto& [cable, old] : forerunners)
        cable->inherit(*old, mostWaiting[cable]);
    for (const auto& [fifo, count] : waiting)
        fifo->putBack(count);
    for (std::size_t tap = 0; tap < taps.size(); ++tap)
        if (const auto writer = keptIn(previous.plan_, tapped_[tap].part))
            if (const auto old = std::ranges::find(previous.tapped_, Place{*writer, tapped_[tap].index});
                old != previous.tapped_.end())
                if (const TapTask& before = previous.taps[std::size_t(old - previous.tapped_.begin())];
                    before.lead == taps[tap].lead)
                    taps[tap].next.position = before.next.position;
}

std::vector<Task*> Assembly::tasks() {
    std::vector<Task*> all;
    const auto add = [&](auto& kind) {
        for (Task& task : kind)
            all.push_back(&task);
    };
    add(segments);
    add(taps);
    add(pictures);
    return all;
}

bool Assembly::growFullFifos() {
    std::vector<Fifo*> full;
    for (const Feed& feed : feeds)
        for (Fifo* fifo : feed.fifos)
            if (fifo->room() < plan_.maxBlock)
                full.push_back(fifo);
    for (const SegmentTask& segment : segments)
        for (const SegmentTask::Outlet& outlet : segment.outlets)
            if (outlet.fifo->room() < outlet.room)
                full.push_back(outlet.fifo);
    if (std::ranges::any_of(full, [](const Fifo* fifo) { return fifo->capacity() > largestFifo; }))
        return false;
    for (const auto& [output, fifo] : sends_)
        if (std::ranges::count(full, fifo) > 0)
            chargeCable(output, WaveRing::sizeOf(double(fifo->capacity())));
    std::ranges::for_each(full, &Fifo::grow);
    return !full.empty();
}

} // namespace jungle
