#include "Dsp/BurstGate.h"
#include "Support/EveryInstructionSet.h"
#include "Support/Signals.h"

using namespace jungle;
using namespace jungle::test;

namespace {

/// A zone plate and checks of colour, which pan down a diagonal. Each field is taken at its own instant.
struct Pan {
    System id;
    Hertz rate;
    int fields = 11;
    /// From this field on, the picture is another part of the scene.
    int cutAt = 1000;
    const TvSystem& system = describe(id);
    Seconds length = fields / system.scan.fieldRate();
    Trace chroma = sampled(length, rate, [&](Seconds t) { return chromaAt(spotAt(t)); });
    Trace composite = sampled(length, rate, [&](Seconds t) { return lumaAt(spotAt(t)); });

    struct Spot {
        Seconds time, along;
        double line, x, y; ///< In cycles of subcarrier, and in lines of a field.
        bool lit;
    };

    Spot spotAt(Seconds t) const {
        const double line = std::floor(t * system.scan.lineRate);
        const Seconds along = t - line / system.scan.lineRate;
        const double field = std::floor(line / system.scan.fieldLines());
        const double row = line - field * system.scan.fieldLines();
        const double moved = field + (field < cutAt ? 0 : -23);
        return {t,
                along,
                line,
                along * system.subcarrier - 0.4 * moved - 60,
                row - 0.3 * moved - 140,
                row > 30 && row < 250 && along > 12.0_us && along < 60.0_us};
    }

    static double lumaAt(const Spot& at) {
        return at.lit ? 0.35 + 0.1 * std::cos(twoPi * (0.004 * at.x * at.x + 0.002 * at.y * at.y)) : 0;
    }

    double chromaAt(const Spot& at) const {
        const bool pal = system.coding == ColourCoding::pal;
        std::complex<double> colour;
        if (at.along > 5.6_us && at.along < 7.9_us)
            colour = std::polar(burstAmplitude(system).value, radians(pal ? 135 : 180));
        else if (at.lit)
            colour = std::polar(0.1, 2.0) * std::sin(0.3 * at.x) * std::sin(0.2 * at.y);
        if (pal && std::fmod(at.line, 2) == 1)
            colour = std::conj(colour);
        return (colour * std::polar(1.0, twoPi * (at.time * system.subcarrier))).real();
    }

    /// A comb, fed but not yet run.
    Bench comb(std::string_view type) const {
        Trace in(chroma.size());
        kernel::mix(composite, 1, chroma, 1, 0, in);
        Bench bench(type, rate);
        bench.feed("in", in).feed("timing", idealTiming(system.scan, length, rate)).hold("system", float(id));
        return bench;
    }

    Trace lineComb() const { return comb("line-comb").run().out("chroma"); }

    double errorIn(const Trace& found, int field) const {
        Trace error(chroma.size());
        kernel::mix(found, 1, chroma, -1, 0, error);
        const Hertz fieldRate = system.scan.fieldRate();
        return deviation(between(error, (field + 0.1) / fieldRate, (field + 0.9) / fieldRate, rate));
    }
};

} // namespace

TEST_CASE("The frame comb leaves under half the line comb's error in a pan") {
    const auto [system, rate] = GENERATE(table<System, Hertz>(
        {{System::pal, 13.5_MHz}, {System::ntsc, 16.0_MHz}, {System::palM, 13.5_MHz}, {System::palN, 15.1_MHz}}));
    CAPTURE(describe(system).name);
    const Pan pan{system, rate};
    const Trace fallback = pan.lineComb();
    const Trace found = pan.comb("frame-comb").feed("chroma", fallback).run().out("chroma");
    for (const int field : {3, 4, 5, 6})
        CHECK(pan.errorIn(found, field) < 0.5 * pan.errorIn(fallback, field));
}

TEST_CASE("The frame comb beats the line comb in every field at a cut and at the start") {
    const Pan pan{GENERATE(System::pal, System::ntsc), 13.5_MHz, 12, 5};
    const Trace fallback = pan.lineComb();
    const Trace found = pan.comb("frame-comb").feed("chroma", fallback).run().out("chroma");
    for (int field = 0; field < 8; ++field) {
        CAPTURE(field);
        CHECK(pan.errorIn(found, field) < 0.8 * pan.errorIn(fallback, field));
    }
}

TEST_CASE("The frame comb gives one picture in motion for any block length and instruction set") {
    const Pan pan{System::ntsc, 13.5_MHz, 5};
    Bench bench = pan.comb("frame-comb");
    const Trace first = bench.feed("chroma", pan.lineComb()).run().out("chroma");
    bench.options.block = 333;
    CHECK(largestDifference(bench.run().out("chroma"), first) < 1e-5);
    // The store is of half precision, so a last bit's difference can grow to a part in 2000 of a tile's largest
    // bin.
    onEveryInstructionSet([&] { CHECK(largestDifference(bench.run().out("chroma"), first) < 1e-3); });
}

TEST_CASE("The frame comb recovers in motion from wild samples and wild timing") {
    Pan pan{System::ntsc, 13.5_MHz, 14};
    const Trace fallback = pan.lineComb();
    std::vector<Trace> timing = idealTiming(pan.system.scan, pan.length, pan.rate);
    const Trace wild = noise(200'000, 1, 1);
    for (Trace* trace : {&timing.front(), &timing.back()})
        copy(wild, Samples(*trace).subspan(300'000));
    kernel::scale(wild, 1e6, 0, Samples(pan.composite).subspan(100'000, wild.size()));
    const Trace found = pan.comb("frame-comb").feed("timing", timing).feed("chroma", fallback).run().out("chroma");
    CHECK(pan.errorIn(found, 9) < 0.5 * pan.errorIn(fallback, 9));
}

TEST_CASE("The frame comb passes on its timing and its system") {
    constexpr Hertz rate = 15.1_MHz;
    const std::vector<Trace> timing = idealTiming(scan525, 50.0_ms, rate);
    Bench bench("frame-comb", rate);
    bench.hold("in", 0).hold("chroma", 0).feed("timing", timing).hold("system", float(System::palM)).run();
    // The feed stops dead within its last line, which no time base does.
    const auto wholeLines = [&](const Trace& phase) { return between(phase, {}, 49.9_ms, rate); };
    CHECK(largestDifference(wholeLines(bench.out("timing", 0)), wholeLines(timing[0])) < 1e-6);
    CHECK(largestDifference(bench.out("timing", 1), timing[1]) == 0);
    CHECK(largestDifference(bench.out("system"), Trace(timing[0].size(), float(System::palM))) == 0);
}
