#pragma once

#include "Engine/Engine.h"

namespace jungle {

/// Runs a node or a patch on signals held in memory, and records the outputs asked for.
class Bench {
public:
    using Trace = std::vector<float>;
    struct Recording {
        Hertz rate;
        std::vector<Trace> channels;
    };

    Bench(Netlist patch, Hertz rate) : netlist(std::move(patch)), options{rate} {}
    /// One node on its own. Addresses are then its bare port and parameter names, and every output is
    /// recorded.
    Bench(std::string_view nodeType, Hertz rate);

    Bench& set(std::string_view address, double value);
    Bench& set(std::string_view address, std::string_view text);
    /// One trace for each channel. A trace shorter than the run holds its last value.
    Bench& feed(std::string_view address, std::vector<Trace> channels);
    Bench& feed(std::string_view address, Trace samples);
    /// A steady level.
    Bench& hold(std::string_view address, float value) { return feed(address, Trace{value}); }
    Bench& record(std::string_view address);
    Bench& schedule(std::string_view address, double value, Seconds time);
    /// Runs this much of the signal first and rewinds, as a file's look-ahead does.
    Bench& settleFor(Seconds time);

    /// From a fresh engine, for `length` or else as long as the longest feed.
    Bench& run(std::optional<Seconds> length = std::nullopt);

    const Recording& recording(std::string_view address) const;
    const Trace& out(std::string_view address, std::size_t channel = 0) const;
    double readout(std::string_view address) const;
    const std::vector<Frame>& frames() const { return frames_; }
    Engine& engine() const { return *engine_; }

    Netlist netlist;
    EngineOptions options;

private:
    struct Event {
        std::string address;
        double value;
        Seconds time;
    };

    std::string qualified(std::string_view address) const { return prefix_ + std::string(address); }
    void pushUpTo(std::size_t count);

    std::string prefix_;
    std::map<std::string, std::vector<Trace>> feeds_;
    std::map<std::string, Recording> recordings_;
    std::vector<Event> events_;
    std::vector<Frame> frames_;
    Seconds settling_;
    std::unique_ptr<Engine> engine_;
};

} // namespace jungle
