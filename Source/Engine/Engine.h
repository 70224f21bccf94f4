#pragma once

#include "Engine/Tap.h"
#include "Patch/Netlist.h"

namespace jungle {

struct EngineOptions {
    Hertz rate;                     ///< Of the feeds, and of `push`.
    std::vector<std::string> feeds; ///< Addresses of the inputs that the host drives, in place of their cables.
    std::vector<Tap> taps;
    FrameReceiver onFrame;
    std::size_t block = 8192;
    unsigned threads = 1; ///< Counting the one that calls `push`.
    bool profile = false; ///< Time each node.
    bool guard = false;   ///< Silence, flag and restart a node that puts out NaN or runs away.
    bool bare = false;    ///< Call the stages directly, and not through JUCE's graphs. The result is the same.
};

struct NodeStatus {
    std::string path;
    const NodeType* type;
    Hertz rate;
    std::vector<double> readouts;
    Seconds busy;            ///< With `profile`.
    std::int64_t faults;     ///< With `guard`.
    std::size_t segment = 0; ///< Nodes of one segment run on one thread at a time.
};

/// Runs a netlist. The result is the same to the bit for any number of threads.
/// One thread at a time drives it; the const members, `set` and `adjust` are safe from any thread.
/// In an application, unless it is `bare`, construction and destruction wait for JUCE's message thread.
class Engine {
public:
    /// With `previous`, which may still be running, unchanged nodes keep their state; call `takeOver`
    /// before anything else.
    Engine(const Netlist& netlist, EngineOptions options, const Engine* previous = nullptr);
    ~Engine();

    /// Carries on where `previous` has got to. That one must not be driven again.
    void takeOver(Engine& previous);

    /// Moves time on by `count` samples, and takes that many from each channel of each feed, in order.
    /// It works, and calls receivers, while the pipeline is full; some of the signal stays in flight.
    void push(std::span<const float* const> channels, std::size_t count);
    /// Processes everything that has been pushed, short of the nodes' latency.
    void drain();
    /// Processes every whole block that has been pushed. Unlike `drain`, it leaves the output as it would have
    /// been.
    void catchUp();
    /// Ends the signal: every tap and picture gets exactly the length that was pushed. The readouts keep
    /// the values that they had at the end.
    void finish();
    /// Goes back to the first sample, with the loops still settled. See `Stage::rewind`.
    void rewind();
    /// Goes back to the first sample as a new engine would start, with the parameters as they now are and nothing
    /// scheduled. It needs no message thread.
    void restart();

    /// Says when the engine's time zero is in the capture or the clip, which modulators go by.
    void setOrigin(Seconds time);
    Seconds origin() const;

    /// Takes effect at the node's next block. A node that is asleep is passed over.
    void set(std::string_view address, double value);
    /// The same for an audio thread, with no allocation. The parameter must be live, and the value in its range.
    void setUnchecked(Netlist::Place parameter, double value);
    /// Takes effect at exactly `time` of the signal, which must not have been pushed yet.
    void schedule(std::string_view address, double value, Seconds time);
    /// Takes every value from a netlist of the same shape. False, with no change, if one needs a rebuild.
    bool adjust(const Netlist& netlist);

    Seconds time() const;
    const Netlist& netlist() const;
    const std::vector<std::string>& feeds() const;
    /// Nothing if no signal reaches the output.
    std::optional<Hertz> rateAt(std::string_view outputAddress) const;
    /// Nothing if the node is asleep.
    std::optional<double> readout(std::string_view address) const;
    /// That of the first running node of a type.
    std::optional<double> readoutOf(std::string_view type, std::string_view name) const;
    /// A warning for each cable into a parameter that no signal reaches.
    std::vector<std::string> idleModulations() const;
    /// Those, and what the stages complain of.
    std::vector<std::string> complaints() const;
    /// The nodes that run.
    std::vector<NodeStatus> status() const;

private:
    struct Machine;
    std::unique_ptr<Machine> machine_;
};

} // namespace jungle
