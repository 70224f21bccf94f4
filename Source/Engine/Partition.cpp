// Divides a plan into segments. The cuts do not depend on the number of threads, so neither does the result.
#include "Engine/Plan.h"

#include <set>

namespace jungle {
namespace {

using Members = std::span<const std::size_t>;

constexpr std::size_t nodesPerSegment = 6;
constexpr std::size_t maxSegmentsPerDomain = 5;

/// How many channels a cut before `members[cut]` would have to carry.
std::size_t channelsAcross(const Plan& plan, Members members, std::size_t cut) {
    const std::set<std::size_t> before(members.begin(), members.begin() + std::ptrdiff_t(cut));
    std::set<Netlist::Place> crossing;
    for (const std::size_t member : members.subspan(cut))
        for (const auto& link : plan.members[member].links)
            if (link && before.contains(link->from.part))
                crossing.insert(link->from);
    std::size_t channels = 0;
    for (const Netlist::Place& output : crossing)
        channels += channelCount(plan.netlist.parts()[output.part].declaration().outputs[output.index].signal);
    return channels;
}

/// Slow domains take short blocks, so that no domain holds the others up for long.
std::size_t blockFor(const Plan& plan, Hertz rate, Hertz fastest) {
    constexpr double shortest = 64;
    const auto full = double(plan.maxBlock);
    const double inStep = std::max(full * (rate / fastest) * 4, shortest);
    auto block = std::size_t(std::max(1.0, std::min({full, inStep, 10.0_ms * rate})));
    for (const Plan::Member& member : plan.members)
        for (const auto& link : member.links)
            if (link && link->prefill > 0 && member.in.rate == rate)
                block = std::min(block, link->prefill);
    return block;
}

void cutDomain(Plan& plan, Members members, Hertz fastest) {
    const Plan::Clock clock = plan.members[members[0]].in;
    const std::size_t pieces = std::clamp<std::size_t>(members.size() / nodesPerSegment, 1, maxSegmentsPerDomain);
    const std::size_t slack = members.size() / pieces / 3;
    for (std::size_t piece = 1, begin = 0; piece <= pieces; ++piece) {
        const std::size_t even = members.size() * piece / pieces;
        std::size_t end = even;
        if (piece < pieces)
            for (std::size_t cut = even - slack; cut <= even + slack; ++cut)
                if (channelsAcross(plan, members, cut) < channelsAcross(plan, members, end))
                    end = cut;
        const Members part = members.subspan(begin, end - begin);
        plan.segments.push_back(
            {clock.rate, clock.depth, blockFor(plan, clock.rate, fastest), {part.begin(), part.end()}});
        begin = end;
    }
}

} // namespace

void divideIntoSegments(Plan& plan, std::span<const std::size_t> order) {
    std::map<std::pair<std::size_t, Hertz>, std::vector<std::size_t>> domains;
    Hertz fastest;
    for (const std::size_t member : order) {
        const Plan::Clock& clock = plan.members[member].in;
        domains[{clock.depth, clock.rate}].push_back(member);
        fastest = std::max(fastest, clock.rate);
    }
    for (const auto& [key, members] : domains)
        cutDomain(plan, members, fastest);
}

} // namespace jungle
