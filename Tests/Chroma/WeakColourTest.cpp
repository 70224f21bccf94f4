// What the ideal receiver does for colour that has been clipped by SECAM's limiter, or is deep in noise.
#include "Reception/Bars.h"
#include "Reception/Console.h"
#include "Support/Catch.h"

using namespace jungle;
using namespace jungle::test;

namespace {

constexpr Hertz rate = 13.5_MHz;

/// The rms error of the burst APC's phase over the last third of a signal, in degrees, against its own on `clean`.
double phaseError(const Trace& clean, const Trace& noisy, Seconds length, bool averaging) {
    const auto follow = [&](const Trace& signal, bool averages) {
        Bench bench("burst-apc", rate);
        bench.set("gain", 0.025).set("averaging", averages).hold("system", float(System::ntsc));
        return bench.feed("in", signal)
            .feed("timing", idealTiming(scan525, length, rate))
            .run()
            .recording("reference")
            .channels;
    };
    const auto truth = follow(clean, false), found = follow(noisy, averaging);
    Trace errors;
    errors.reserve(clean.size() / 3000 + 1);
    for (std::size_t i = clean.size() * 2 / 3; i < clean.size() - 20000; i += 1001)
        errors.push_back(
            float(std::arg(std::complex(found[0][i], found[1][i]) / std::complex(truth[0][i], truth[1][i]))));
    return std::hypot(mean(errors), deviation(errors)) / radians(1);
}

Trace inNoise(Trace signal, double decibels, unsigned seed) {
    kernel::mix(signal, 1, noise(signal.size(), peakWhite.value / fromDecibels(decibels), seed), 1, 0, signal);
    return signal;
}

} // namespace

TEST_CASE("SECAM's clipped edges are restored") {
    const auto errorWith = [](bool restores) {
        Netlist netlist = loadNetlist("reference");
        netlist.include("studio", loadNetlist("test-signal"));
        netlist.connect("studio.video", "cvbs");
        Bench bench(netlist, rate);
        bench.set("studio.sync.system", "secam")
            .set("studio.pattern.pattern", "bars")
            .set("decoder.secam.restore-edges", restores);
        return barError(bench.settleFor(80.0_ms).run(90.0_ms).frames().at(1));
    };
    CHECK(errorWith(false) > 0.03);
    CHECK(errorWith(true) < 0.015);
}

TEST_CASE("NTSC's bars hold in every frame at 15 dB") {
    const Bench bench =
        receive(inNoise(hacktvComposite("-m ntsc", rate, 400.0_ms), 15, GENERATE(1U, 2U, 3U)), rate);
    REQUIRE(bench.frames().size() >= 11);
    for (const Frame& frame : std::span(bench.frames()).first(11))
        CHECK(barError(frame) < 0.06);
}

TEST_CASE("A burst that holds still is averaged, and one that wanders is followed") {
    constexpr Seconds length = 400.0_ms;
    BarSource source(System::ntsc);
    SECTION("still") {
        const Trace clean = source.make(length, rate), noisy = inNoise(clean, 15, 4);
        CHECK(phaseError(clean, noisy, length, true) < phaseError(clean, noisy, length, false) / 2);
    }
    SECTION("by 40 degrees each way, ten times a second") {
        source.timeError = [](Seconds time) { return 0.031_us * std::sin(twoPi * (time * 10.0_Hz)); };
        const Trace clean = source.make(length, rate), noisy = inNoise(clean, GENERATE(15, 30), 5);
        CHECK(phaseError(clean, noisy, length, true) < 1.1 * phaseError(clean, noisy, length, false));
    }
}
