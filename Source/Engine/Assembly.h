#pragma once

#include "Engine/Engine.h"
#include "Engine/Plan.h"
#include "Engine/Tasks.h"

#include <deque>

namespace jungle {

/// A plan built into graphs, and the FIFOs that join them to each other and to the host.
class Assembly {
public:
    Assembly(const Plan& plan, const Wiring& wiring, const EngineOptions& options);

    std::size_t segmentOf(std::size_t member) const { return segmentOf_.at(member); }
    /// Upstream first.
    std::vector<Task*> tasks();
    /// Doubles each FIFO that holds its writer up. False if there is none, or one is too large already.
    /// Throws past the memory budget.
    bool growFullFifos();

    /// Takes over each cable's past from an assembly that has been drained. Where two branches with changes of
    /// rate meet, the quicker has samples waiting for the slower, and those are kept. Each tap carries on from
    /// where its forerunner stopped.
    void inherit(const Assembly& previous);

    struct Feed {
        std::size_t channels;
        std::vector<Fifo*> fifos;
    };

    Horizon horizon;
    std::deque<Fifo> fifos;
    std::vector<std::unique_ptr<Runner>> runners; ///< By member.
    std::vector<Feed> feeds;
    std::deque<SegmentTask> segments;
    std::deque<TapTask> taps;
    std::deque<FrameTask> pictures;

private:
    using Place = Netlist::Place;

    /// Who reads an output from its cable: a segment, with a feedback cable's prefill and a delay.
    using Return = std::tuple<std::size_t, Place, std::size_t, std::size_t>;
    /// The size of an output's cable.
    struct Extent {
        std::size_t capacity = 0, past = 0;
        bool holdsUp = false; ///< A reader may fall behind the writer.
    };

    void measureCables(const Wiring& wiring);
    /// Makes room for a reader, which with no segment is a tap.
    void extend(Place output, std::optional<std::size_t> segment, std::size_t prefill, std::size_t delay);
    /// Throws, before any is made, if the cables and the graphs' buffers would pass the budget.
    void chargeCables();
    void chargeBuffers(std::size_t segment);
    void chargeCable(Place output, double bytesEach);
    /// The most that the writer of an output puts out at once.
    std::size_t roomFor(Place output) const;
    void addRunner(std::size_t member, std::size_t segment, const Wiring& wiring);
    void addFifos(std::size_t segment);
    void addTap(const Tap& tap, Place source);
    Fifo& addReader(Place output, std::size_t prefill, std::size_t delay);
    /// The FIFO that an input reads, if it needs one.
    Fifo* returnFor(std::size_t member, std::size_t port) const;
    void buildGraph(std::size_t segment);
    bool within(const Plan::Link& link, std::size_t segment) const;
    bool direct(const Plan::Link& link, std::size_t segment) const {
        return link.delay == 0 && within(link, segment);
    }
    /// The same stage in another plan.
    std::optional<std::size_t> keptIn(const Plan& other, std::size_t member) const;
    Signal signalOf(Place output) const;

    const Plan& plan_;
    const EngineOptions& options_;
    MemoryBudget memory_;
    std::map<std::size_t, std::size_t> segmentOf_;
    std::map<Place, Extent> extents_;
    std::map<Place, std::shared_ptr<CableStore>> cables_;
    std::map<Place, Fifo*> sends_; ///< Any one reader of each cable, through which it is written.
    std::vector<Place> tapped_;    ///< By tap.
    std::map<Return, Fifo*> returns_;
};

} // namespace jungle
