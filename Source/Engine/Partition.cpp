// Divides a plan into segments, by what its stages say they cost. The cuts do not depend on the number of threads,
// so neither does the result.
#include "Engine/Plan.h"

#include <numeric>

namespace jungle {
namespace {

using Members = std::span<const std::size_t>;

/// No segment is dearer than this share of the patch, unless one stage is.
constexpr double largestShare = 1.0 / 10;
/// Nor is it worth cutting one that takes less of a core than this.
constexpr double smallestLoad = 0.02;
/// A segment's upkeep, as so many channels across a cut.
constexpr double upkeep = 2;
/// As `Stage::costPerSample` counts.
constexpr double nextToNothing = 0.1;

/// The share of a core that a member takes in real time.
double loadOf(const Plan::Member& member) {
    const double cost = member.stage->passesEveryChannel() ? 0 : member.stage->costPerSample();
    return (cost > 0 && cost < 1e6 ? cost : 0) * 1e-9 * member.in.rate.value;
}

/// For each place in `members`, the channels that a cut before it would send to another core.
std::vector<double> channelsAcross(const Plan& plan, Members members) {
    std::map<std::size_t, std::size_t> places;
    std::map<Netlist::Place, std::size_t> lastRead;
    for (std::size_t i = 0; i < members.size(); ++i) {
        for (const auto& link : plan.members[members[i]].links)
            if (link && places.contains(link->from.part))
                lastRead[link->from] = i;
        places[members[i]] = i;
    }
    std::vector<double> across(members.size() + 1);
    for (const auto& [output, last] : lastRead) {
        const Signal signal = plan.netlist.parts()[output.part].declaration().outputs[output.index].signal;
        // These mostly travel as runs.
        const double weight =
            signal == Signal::timing || signal == Signal::control ? 0.2 : double(channelCount(signal));
        // A stage that costs nothing passes its input on, which then has to be copied into the cable.
        const double price = plan.members[output.part].stage->costPerSample() < nextToNothing ? 2 * weight : weight;
        across[places[output.part] + 1] += price;
        across[last + 1] -= price;
    }
    std::partial_sum(across.begin(), across.end(), across.begin());
    return across;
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

/// Of all the ways to cut with no segment above `heaviest`, takes the one with the least across its cuts.
void cutDomain(Plan& plan, Members members, Hertz fastest, double heaviest) {
    const std::vector<double> across = channelsAcross(plan, members);
    std::vector<double> least(members.size() + 1); // for the members from each place on
    std::vector<std::size_t> ends(members.size());
    for (std::size_t begin = members.size(); begin-- > 0;) {
        least[begin] = std::numeric_limits<double>::infinity();
        double load = 0;
        for (std::size_t end = begin + 1; end <= members.size(); ++end) {
            load += loadOf(plan.members[members[end - 1]]);
            if (load > heaviest && end > begin + 1)
                break;
            if (const double price = upkeep + across[end] + least[end]; price <= least[begin]) {
                least[begin] = price;
                ends[begin] = end;
            }
        }
    }
    const Plan::Clock clock = plan.members[members[0]].in;
    const std::size_t block = blockFor(plan, clock.rate, fastest);
    for (std::size_t begin = 0; begin < members.size(); begin = ends[begin]) {
        const Members part = members.subspan(begin, ends[begin] - begin);
        plan.segments.push_back({clock.rate, clock.depth, block, {part.begin(), part.end()}});
    }
}

} // namespace

void divideIntoSegments(Plan& plan, std::span<const std::size_t> order) {
    std::map<std::pair<std::size_t, Hertz>, std::vector<std::size_t>> domains;
    Hertz fastest;
    double total = 0, dearest = 0;
    for (const std::size_t member : order) {
        const Plan::Clock& clock = plan.members[member].in;
        domains[{clock.depth, clock.rate}].push_back(member);
        fastest = std::max(fastest, clock.rate);
        total += loadOf(plan.members[member]);
        dearest = std::max(dearest, loadOf(plan.members[member]));
    }
    for (const auto& [key, members] : domains)
        cutDomain(plan, members, fastest, std::max({total * largestShare, dearest, smallestLoad}));
}

} // namespace jungle
