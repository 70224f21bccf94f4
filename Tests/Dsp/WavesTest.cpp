#include "Dsp/Arithmetic.h"
#include "Dsp/Convolution.h"
#include "Dsp/Phasors.h"
#include "Dsp/WaveRing.h"
#include "Support/Catch.h"
#include "Support/EveryInstructionSet.h"
#include "Support/Signals.h"

#include <numeric>
#include <random>

using namespace jungle;
using namespace jungle::test;

namespace {

std::size_t upTo(std::size_t most, std::mt19937& random) {
    return 1 + random() % most;
}

/// Draws the same levels, ramps and, with `rough`, samples on a strand and on a plain trace.
Trace drawAtRandom(Strand& strand, std::size_t longestRun, bool rough, std::mt19937& random) {
    Trace plain(strand.size());
    for (Stretch part; part.end < plain.size(); part.begin = part.end) {
        part.end = std::min(plain.size(), part.begin + upTo(longestRun, random));
        const auto level = float(random() % 3), slope = float(int(random() % 5) - 2) / 1024;
        const bool sampled = rough && random() % 4 == 0;
        for (const WavePen& pen : {WavePen(strand, part), WavePen(part.of(Samples(plain)))})
            if (sampled)
                copy(noise(part.size(), 1, unsigned(part.end)), pen.samples());
            else
                pen.ramp(level, slope);
    }
    return plain;
}

} // namespace

TEST_CASE("Runs answer every question as their samples do") {
    std::mt19937 random(3);
    BufferPool pool(2000);
    for (int round = 0; round < 300; ++round) {
        Strand strand(&pool, 2000);
        strand.open(upTo(2000, random));
        const Trace plain = drawAtRandom(strand, 600, false, random);
        const std::size_t begin = random() % plain.size();
        const Stretch part{begin, begin + upTo(plain.size() - begin, random)};
        const WaveView runs = part.of(strand.waveform()), samples = part.of(ConstSamples(plain));
        REQUIRE(!runs.sampled());
        const float threshold = float(random() % 300) / 100 - 0.5F;
        CHECK(runs.findAbove(threshold) == samples.findAbove(threshold));
        CHECK(runs.findBelow(threshold) == samples.findBelow(threshold));
        CHECK(runs.findDrop() == samples.findDrop());
        CHECK(runs.findWild(2.1F) == samples.findWild(2.1F));
        CHECK(runs.sum() == Approx(samples.sum()).margin(0.01));
        CHECK(runs[part.size() / 2] == samples[part.size() / 2]);
        CHECK(largestDifference({strand.read(), plain.size()}, plain) == 0);
        strand.close();
    }
}

TEST_CASE("A delay gives back any mixture of runs and samples, in blocks of any length") {
    std::mt19937 random(GENERATE(1U, 2U, 3U));
    const std::size_t longestRun = GENERATE(3U, 100U, 5000U), block = upTo(1500, random), late = random() % 9000;
    BufferPool pool(block);
    Strand in(&pool, block), out(&pool, block);
    WaveDelay delay;
    delay.prepare(late, block);
    Trace sent(late), received;
    while (received.size() < 60000) {
        in.open(upTo(random() % 2 == 0 ? block : std::min<std::size_t>(block, 8), random));
        out.open(in.size());
        const Trace plain = drawAtRandom(in, longestRun, random() % 8 == 0, random);
        sent.insert(sent.end(), plain.begin(), plain.end());
        delay.process(in.waveform(), {out, {0, out.size()}});
        received.insert(received.end(), out.read(), out.read() + out.size());
        in.close();
        out.close();
    }
    CHECK(largestDifference(received, ConstSamples(sent).first(received.size())) == 0);
}

TEST_CASE("A strand that shares another's samples copies them before it alters them") {
    BufferPool pool(100);
    Strand first(&pool, 100), second(&pool, 100);
    first.open(100);
    second.open(100);
    kernel::fill(1, {first.write(), 100});
    second.share(first);
    CHECK(second.read() == first.read());
    second.write()[5] = 2;
    CHECK(first.read()[5] == 1);
    CHECK(second.read()[6] == 1);
}

TEST_CASE("The quick phasors match the library's") {
    for (int k = -3000; k < 3000; ++k)
        REQUIRE(std::abs(phasorAt(k * 0.00125) - std::polar(1.0, twoPi * k * 0.00125)) < 1e-10);
    onEveryInstructionSet([] {
        for (const std::size_t count : {5, 64, 1135}) {
            std::vector<Trace> planes(4, Trace(count));
            kernel::oscillate(123456789, 1073741999, {planes[0], planes[1]});
            kernel::spin(123456789, 1073741999, {planes[2], planes[3]});
            CHECK(largestDifference(planes[0], planes[2]) < 3e-6);
            CHECK(largestDifference(planes[1], planes[3]) < 3e-6);
        }
    });
}

TEST_CASE("Sums of patches, projections and scattered correlations match plain loops") {
    const Trace in = noise(1000, 1, 1), taps = noise(32, 1, 2), other = noise(32, 1, 3);
    const std::vector<std::uint32_t> places{0, 9, 17, 26, 35, 44, 53, 62, 70, 79, 900};
    onEveryInstructionSet([&] {
        for (const std::size_t width : {3, 16, 29}) {
            Trace sums(11), correlated(11);
            kernel::sumPatches(in, width, sums);
            kernel::correlateAt(in, taps, places, correlated);
            for (std::size_t i = 0; i < sums.size(); ++i) {
                CHECK(sums[i] == Approx(std::accumulate(&in[i * width], &in[(i + 1) * width], 0.0)).margin(1e-5));
                CHECK(correlated[i] ==
                      Approx(std::inner_product(taps.begin(), taps.end(), &in[places[i]], 0.0)).margin(1e-5));
            }
            const auto along = [&](const Trace& b) {
                return Approx(std::inner_product(&in[0], &in[width], b.begin(), 0.0)).margin(1e-5);
            };
            const kernel::Projections found = kernel::project({in.data(), width}, taps, other);
            CHECK(found.onA == along(taps));
            CHECK(found.onB == along(other));
            CHECK(found.energy == along(in));
            CHECK(found.sum == along(Trace(width, 1)));
        }
    });
}
