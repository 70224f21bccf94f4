#include "Engine/Engine.h"

#include "Engine/Assembly.h"
#include "Node/Error.h"
#include "Node/Spelling.h"

namespace jungle {

struct Engine::Machine {
    Machine(const Netlist& source, EngineOptions given, const Plan* previous)
        : netlist(source), options(std::move(given)), wiring(netlist, options.feeds),
          plan(makePlan(netlist, wiring, options.feeds.size(), {options.rate, options.block}, previous)),
          assembly(std::make_unique<Assembly>(plan, wiring, options)) {
        for (FrameTask& task : assembly->pictures)
            task.active = previous == nullptr;
        for (const Assembly::Feed& feed : assembly->feeds)
            lastFed.resize(lastFed.size() + feed.channels);
        scheduler.emplace(assembly->tasks(), options.threads);
    }

    bool canTakeBlock() const {
        for (const Assembly::Feed& feed : assembly->feeds)
            if (std::ranges::any_of(feed.fifos, [&](const Fifo* fifo) { return fifo->room() < options.block; }))
                return false;
        // Sources have no FIFO in front of them, so they are kept from falling behind by the clock.
        constexpr std::size_t backlog = 8;
        return std::ranges::all_of(assembly->segments, [&](const SegmentTask& segment) {
            return !segment.inlets.empty() ||
                   assembly->horizon.at(segment.rate) - segment.position < std::int64_t(backlog * segment.block);
        });
    }

    bool runOneRemainder() {
        bool ran = false;
        scheduler->whileIdle([&] { ran = std::ranges::any_of(assembly->segments, &SegmentTask::runRemainder); });
        return ran;
    }

    /// Paths that part and meet again at different paces need deeper FIFOs than they start with.
    void unblock() {
        if (runOneRemainder())
            return;
        bool grown = false;
        scheduler->whileIdle([&] { grown = assembly->growFullFifos(); });
        if (!grown)
            throw Error(
                "the patch cannot run: a feedback cable's delay is shorter than the resamplers in its loop");
    }

    void pushBlock(std::span<const float* const> channels, std::size_t offset, std::size_t count) {
        while (!scheduler->workUntil([this] { return canTakeBlock(); }))
            unblock();
        std::size_t first = 0;
        for (const Assembly::Feed& feed : assembly->feeds) {
            std::array<const float*, 3> planes{};
            for (std::size_t c = 0; c < feed.channels; ++c, ++first) {
                planes[c] = channels[first] + offset;
                lastFed[first] = planes[c][count - 1];
            }
            for (Fifo* fifo : feed.fifos)
                fifo->write(planes, count);
        }
        assembly->horizon.pushed += std::int64_t(count);
        scheduler->poke();
        // Alone, a thread takes each block right through, while it is in the cache.
        if (options.threads <= 1)
            scheduler->sweep();
    }

    bool reached(Seconds end) const {
        for (std::size_t s = 0; s < plan.segments.size(); ++s)
            for (const std::size_t member : plan.segments[s].members) {
                const Plan::Clock& clock = plan.members[member].in;
                if (assembly->segments[s].position - std::int64_t(clock.lead) < std::llround(end * clock.rate))
                    return false;
            }
        return std::ranges::all_of(assembly->taps, [](const TapTask& tap) { return tap.next.position >= tap.end; });
    }

    double readout(Netlist::Place place) const { return assembly->runners[place.part]->readout(place.index); }

    /// A parameter that may change while running, with `value` checked against it.
    Netlist::Place liveParameter(std::string_view address, double value) const {
        const Netlist::Place place = netlist.parameter(address);
        const ParameterInfo& info = netlist.parts()[place.part].declaration().parameters[place.index];
        at(std::string(address), [&] {
            if (info.change == Change::rebuild && value != netlist.parts()[place.part].values[place.index])
                throw Error("this cannot change while the patch runs");
            info.check(value);
        });
        return place;
    }

    Netlist netlist;
    EngineOptions options;
    Wiring wiring;
    Plan plan;
    std::unique_ptr<Assembly> assembly;
    std::optional<Scheduler> scheduler;
    std::vector<float> lastFed;

    Seconds finalTime;
    std::atomic<double> origin{0};
    std::atomic<bool> finished{false};
};

Engine::Engine(const Netlist& netlist, EngineOptions options, const Engine* previous) {
    if (options.block == 0 || options.block > (1U << 20U))
        throw UsageError("a block holds 1 to 1048576 samples");
    machine_ = std::make_unique<Machine>(netlist, std::move(options),
                                         previous != nullptr ? &previous->machine_->plan : nullptr);
}

Engine::~Engine() = default;

void Engine::takeOver(Engine& previous) {
    Machine& old = *previous.machine_;
    Machine& m = *machine_;
    previous.drain();
    old.scheduler->whileIdle([&] {
        for (FrameTask& task : old.assembly->pictures)
            task.active = false;
    });
    adjust(m.netlist);
    setOrigin(previous.origin());
    m.scheduler->whileIdle([&] {
        Assembly& assembly = *m.assembly;
        assembly.horizon.pushed = old.assembly->horizon.at(m.options.rate);
        for (SegmentTask& segment : assembly.segments)
            segment.position = assembly.horizon.at(segment.rate);
        for (TapTask& tap : assembly.taps)
            tap.next.position = assembly.horizon.at(tap.next.rate) - tap.lead;
        assembly.inherit(*old.assembly);
        for (FrameTask& task : assembly.pictures)
            task.active = true;
        for (std::size_t member = 0; member < m.netlist.parts().size(); ++member)
            if (Runner* runner = assembly.runners[member].get()) {
                const auto before = old.plan.find(m.netlist.parts()[member].path);
                const bool kept = before && old.plan.members[*before].stage == m.plan.members[member].stage;
                runner->resume(assembly.horizon.at(m.plan.members[member].in.rate),
                               kept ? old.assembly->runners[*before].get() : nullptr);
            }
    });
}

void Engine::push(std::span<const float* const> channels, std::size_t count) {
    Machine& m = *machine_;
    if (channels.size() != m.lastFed.size())
        throw Error("the patch takes " + std::to_string(m.lastFed.size()) + " channels, but was given " +
                    std::to_string(channels.size()));
    for (std::size_t done = 0; done < count; done += m.options.block)
        m.pushBlock(channels, done, std::min(m.options.block, count - done));
}

void Engine::drain() {
    while (machine_->runOneRemainder()) {
    }
}

void Engine::catchUp() {
    machine_->scheduler->settle();
}

void Engine::finish() {
    Machine& m = *machine_;
    if (m.finished)
        return;
    drain();
    const Seconds end = time();
    m.scheduler->whileIdle([&] {
        for (const auto& runner : m.assembly->runners)
            if (runner)
                runner->endAt(end);
        for (TapTask& tap : m.assembly->taps)
            tap.end = std::llround(end * tap.next.rate);
    });
    m.finalTime = end;
    m.finished = true;

    // Each feed holds its last value while the latency is flushed out.
    constexpr std::size_t padding = 1024;
    std::vector<std::vector<float>> held;
    std::vector<const float*> channels;
    channels.reserve(m.lastFed.size());
    for (const float value : m.lastFed)
        channels.push_back(held.emplace_back(padding, value).data());
    while (!m.reached(end)) {
        push(channels, padding);
        drain();
    }
    m.scheduler->whileIdle([&] {
        for (const auto& runner : m.assembly->runners)
            if (runner)
                runner->stage().finish();
    });
    m.scheduler->settle();
}

void Engine::rewind() {
    Machine& m = *machine_;
    drain();
    m.scheduler->whileIdle([&] {
        m.assembly->horizon.pushed = 0;
        std::ranges::for_each(m.assembly->fifos, &Fifo::clear);
        for (SegmentTask& segment : m.assembly->segments) {
            segment.position = 0;
            std::ranges::for_each(segment.runners, &Runner::rewind);
        }
        for (TapTask& tap : m.assembly->taps) {
            tap.next.position = -tap.lead;
            tap.end = std::numeric_limits<std::int64_t>::max();
        }
    });
    m.finished = false;
}

void Engine::restart() {
    rewind();
    machine_->scheduler->whileIdle([&] {
        for (const auto& runner : machine_->assembly->runners)
            if (runner)
                runner->restart();
    });
}

void Engine::setOrigin(Seconds time) {
    Machine& m = *machine_;
    m.scheduler->whileIdle([&] {
        m.origin = time.value;
        for (const auto& runner : m.assembly->runners)
            if (runner)
                runner->stage().setOrigin(time);
    });
}

Seconds Engine::origin() const {
    return Seconds{machine_->origin};
}

void Engine::set(std::string_view address, double value) {
    setUnchecked(machine_->liveParameter(address, value), value);
}

void Engine::setUnchecked(Netlist::Place parameter, double value) {
    if (const auto& stage = machine_->plan.members[parameter.part].stage)
        stage->setParameter(parameter.index, value);
}

void Engine::schedule(std::string_view address, double value, Seconds time) {
    const Netlist::Place place = machine_->liveParameter(address, value);
    if (Runner* runner = machine_->assembly->runners[place.part].get())
        machine_->scheduler->whileIdle([&] { runner->schedule(time, place.index, value); });
}

bool Engine::adjust(const Netlist& netlist) {
    const Machine& m = *machine_;
    if (!std::ranges::equal(netlist.parts(), m.netlist.parts(), sameBuild))
        return false;
    for (std::size_t part = 0; part < netlist.parts().size(); ++part)
        if (const auto& stage = m.plan.members[part].stage)
            for (std::size_t i = 0; i < netlist.parts()[part].values.size(); ++i)
                stage->setParameter(i, netlist.parts()[part].values[i]);
    return true;
}

Seconds Engine::time() const {
    return machine_->finished ? machine_->finalTime
                              : double(machine_->assembly->horizon.pushed) / machine_->options.rate;
}

const Netlist& Engine::netlist() const {
    return machine_->netlist;
}

const std::vector<std::string>& Engine::feeds() const {
    return machine_->options.feeds;
}

std::optional<Hertz> Engine::rateAt(std::string_view outputAddress) const {
    const auto source = machine_->wiring.sourceOfOutput(netlist().output(outputAddress));
    return source ? std::optional(machine_->plan.members[source->output.part].out.rate) : std::nullopt;
}

std::optional<double> Engine::readout(std::string_view address) const {
    const Netlist::Place place = netlist().readout(address);
    return machine_->plan.members[place.part].stage ? std::optional(machine_->readout(place)) : std::nullopt;
}

std::optional<double> Engine::readoutOf(std::string_view type, std::string_view name) const {
    const NodeType& wanted = nodeType(type);
    const std::size_t index = lookUpName(name, namesOf(wanted.declaration.readouts), "readout");
    for (std::size_t part = 0; part < netlist().parts().size(); ++part)
        if (netlist().parts()[part].type == &wanted && machine_->plan.members[part].stage)
            return machine_->readout({part, index});
    return std::nullopt;
}

std::vector<std::string> Engine::idleModulations() const {
    std::vector<std::string> warnings;
    for (const Netlist::Modulation& each : netlist().modulations()) {
        if (machine_->plan.members[each.coupler].stage || !machine_->plan.members[each.parameter.part].stage)
            continue;
        const auto cable =
            std::ranges::find(netlist().cables(), Netlist::Place{each.coupler, 0}, &Netlist::Cable::to);
        const Netlist::Part& target = netlist().parts()[each.parameter.part];
        warnings.push_back(
            "no signal reaches " + netlist().parts()[cable->from.part].path + ", so it does not modulate " +
            (target.hidden() ? "the " + target.path.substr(target.path.find('=') + 1)
                             : target.path + "." + target.declaration().parameters[each.parameter.index].name));
    }
    return warnings;
}

std::vector<std::string> Engine::complaints() const {
    std::vector<std::string> warnings = idleModulations();
    for (std::size_t part = 0; part < netlist().parts().size(); ++part)
        if (const auto& stage = machine_->plan.members[part].stage; stage && stage->complaint() != nullptr)
            warnings.push_back(netlist().parts()[part].path + ": " + stage->complaint());
    return warnings;
}

std::vector<NodeStatus> Engine::status() const {
    std::vector<NodeStatus> nodes;
    for (std::size_t member = 0; member < netlist().parts().size(); ++member)
        if (const Runner* runner = machine_->assembly->runners[member].get()) {
            const Netlist::Part& part = netlist().parts()[member];
            nodes.push_back({part.path,
                             part.type,
                             machine_->plan.members[member].in.rate,
                             {},
                             runner->busy(),
                             runner->faults(),
                             machine_->assembly->segmentOf(member)});
            for (std::size_t i = 0; i < part.declaration().readouts.size(); ++i)
                nodes.back().readouts.push_back(machine_->readout({member, i}));
        }
    return nodes;
}

} // namespace jungle
