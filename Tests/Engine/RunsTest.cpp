#include "Support/Catch.h"
#include "Support/Signals.h"

#include <map>

using namespace jungle;
using namespace jungle::test;

namespace {

constexpr Hertz rate = 13.5_MHz;

class Witness final : public Stage {
public:
    Input in{*this, "in", Signal::timing, "Timing"};
    Output out{*this, "out", Signal::timing, "The same, read and written as samples"};
    Readout runs{*this, "runs", Unit::lamp, "The last block came as runs"};

    void process(std::size_t) override {
        runs.set(!in.wave(0).sampled() && !in.wave(1).sampled());
        copy(in.timing().phase, out.timing().phase);
        copy(in.timing().label, out.timing().label);
    }
};

const Registration<Witness> witness{"test-witness", Family::utility, "Says how its cable is carried"};

Netlist playing(const std::string& preset) {
    Netlist netlist = loadNetlist(preset);
    netlist.include("studio", loadNetlist("test-signal"));
    netlist.connect("studio.video", "cvbs");
    return netlist;
}

} // namespace

TEST_CASE("Timing travels as runs, and is written out for a stage that reads samples") {
    Netlist netlist = playing("reference");
    netlist.add("witness", "test-witness");
    netlist.connect("sync.timing", "witness.in");
    Bench direct(netlist, rate);
    direct.options.threads = GENERATE(1U, 3U);
    direct.record("sync.timing").record("witness.out").run(70.0_ms);
    CHECK(direct.readout("witness.runs") == 1);
    CHECK(direct.recording("witness.out").channels == direct.recording("sync.timing").channels);

    netlist.disconnect("screen.timing");
    netlist.connect("witness.out", "screen.timing");
    Bench sampled(netlist, rate);
    REQUIRE(!direct.frames().empty());
    CHECK(std::ranges::equal(sampled.run(70.0_ms).frames(), direct.frames(), {}, &Frame::store, &Frame::store));
}

TEST_CASE("A stage may stop passing its input on in the middle of a block") {
    Bench bench("gain", 1.0_MHz);
    const Trace in = noise(3000, 1, 1);
    bench.feed("in", in).schedule("gain", 2, 1.0_ms).schedule("gain", 1, 2.0_ms).run();
    Trace expected = in;
    for (std::size_t i = 1000; i < 2000; ++i)
        expected[i] *= 2;
    CHECK(largestDifference(bench.out("out"), expected) == 0);
}

TEST_CASE("Segments are cut by cost, and alike for any number of threads") {
    const auto segmentsWith = [](unsigned threads) {
        std::map<std::string, std::size_t> segments;
        for (const NodeStatus& node :
             Engine(loadNetlist("cxa2000q"), {.rate = 16.0_MHz, .feeds = {"am"}, .threads = threads}).status())
            if (node.rate == 16.0_MHz)
                segments[node.path] = node.segment;
        return segments;
    };
    const auto segments = segmentsWith(1);
    CHECK(segments == segmentsWith(12));
    std::map<std::size_t, int> sizes;
    for (const auto& [path, segment] : segments)
        ++sizes[segment];
    CHECK(sizes.size() >= 8);
    CHECK(sizes[segments.at("display.tube")] <= 3);
}
