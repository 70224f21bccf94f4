#include "Chroma/CombKernels.h"
#include "Reception/Bars.h"
#include "Reception/Console.h"
#include "Support/EveryInstructionSet.h"

using namespace jungle;
using namespace jungle::test;

namespace {

/// No multiple of a line rate or a subcarrier.
constexpr Hertz rate = 15.1_MHz;

/// Grey stripes at the subcarrier's frequency, which a trap would take for colour, on the last bar.
Trace stripes(const TvSystem& system, Seconds length, double slant, double speed) {
    return sampled(length, rate, [&](Seconds t) {
        const double line = std::floor(t * system.scan.lineRate);
        const Seconds along = t - line / system.scan.lineRate;
        const double row = std::fmod(line, system.scan.fieldLines());
        const double cycles =
            along * system.subcarrier + slant * row + speed * std::floor(line / system.scan.fieldLines());
        return row > 24 && row < 250 && along > 56.5_us && along < 61.5_us ? 0.1 * std::sin(twoPi * cycles) : 0;
    });
}

/// The chroma that comes out on the stripes, as a share of them.
double crossColour(const std::string& preset, System system, double slant, double speed) {
    const BarSource source(system);
    Trace signal = source.make(200.0_ms, rate);
    kernel::mix(signal, 1, stripes(source.system, 200.0_ms, slant, speed), 1, 0, signal);
    Bench bench(loadNetlist(preset), rate);
    const Trace chroma = bench.feed("cvbs", signal).record("decoder.chroma").run().out("decoder.chroma");
    CHECK(bench.readout("comb.combing") == 1);
    const Seconds start = (5 * source.system.scan.fieldLines() + 100.5) / source.lineRate;
    return deviation(between(chroma, start + 58.0_us, start + 60.0_us, rate)) / 0.0707;
}

double plainPower(const Trace& x, std::size_t first) {
    double power = 1e-12;
    for (int k = 0; k < 7; ++k)
        power += (4 - std::abs(k - 3)) * std::pow(x[first + 3 * k], 2);
    return power;
}

} // namespace

TEST_CASE("The line comb keeps upright stripes out of the colour on an unlocked clock") {
    CHECK(crossColour("reference", GENERATE(System::pal, System::ntsc), 0, 0) < 0.05);
}

TEST_CASE("The frame comb keeps still slanted stripes out of the colour and yields to motion") {
    const auto [system, slant] = GENERATE(table<System, double>({{System::pal, 0.25}, {System::ntsc, 0.5}}));
    const double lineComb = crossColour("reference", system, slant, 0.07);
    CHECK(lineComb > 0.8);
    CHECK(crossColour("reference-3d", system, slant, 0) < 0.05);
    CHECK(crossColour("reference-3d", system, slant, 0.07) < lineComb * 1.05);
}

TEST_CASE("The combs stand aside for a console's subcarrier") {
    BarSource source(System::ntsc);
    source.lineRate = ntscSubcarrier / 228;
    source.fieldLines = 262;
    const Bench bench = receive(source.make(150.0_ms, rate), rate, "reference-3d");
    CHECK(bench.readout("comb.combing") == 0);
    CHECK(bench.readout("frame-comb.combing") == 0);
    CHECK(barError(bench.frames().at(2)) < 0.02);
}

TEST_CASE("A signal shorter than the frame comb's delay is still reported in colour") {
    CHECK(receive(BarSource(System::pal).make(70.0_ms, rate), rate, "reference-3d").readout("killer.colour") == 1);
}

TEST_CASE("The comb kernels match plain loops") {
    const std::array in{noise(200, 1, 1), noise(200, 1, 2), noise(200, 1, 3), noise(200, 1, 4), noise(200, 1, 5)};
    const std::vector<comb::BankTap> taps{{1, 2, 3}, {-1, 0.5F, 2}};
    onEveryInstructionSet([&] {
        for (const std::size_t count : {3, 21, 101}) {
            std::vector<Trace> out(9, Trace(count));
            comb::split({in[0].data(), count}, in[1], in[2], out[0], out[1]);
            comb::filterBank(in[0], taps, {out[2], out[3], out[4]});
            comb::filterPair(in[0], taps, {out[5], out[6]});
            comb::weigh({in[0], in[1], in[2], in[3], in[4]}, {0.1F, 0.02F, 2, 0.05F}, 3, out[7]);
            comb::blend({in[0], in[1], in[2], in[3], 0.1F}, 3, out[8]);
            Trace gap(200);
            kernel::mix(in[1], 1, in[0], -1, 0, gap);
            for (std::size_t i = 0; i < count; ++i) {
                const auto share = [](double a, double b) { return a / (a + b); };
                const auto filtered = [&](std::size_t f) {
                    return taps[0][f] * in[0][i + 1] + taps[1][f] * (in[0][i] + in[0][i + 2]);
                };
                const double centre = plainPower(in[0], i), lower = plainPower(in[1], i),
                             upper = plainPower(in[2], i), shared = plainPower(in[4], i);
                const double weighed =
                    share(centre + 0.5 * upper, 0.1 * lower + 0.02 * shared) *
                    (in[0][i + 9] + share(2 * upper, lower + 0.06 * shared) * in[1][i + 9] +
                     share(1.5 * centre + 3.5 * std::min(lower, upper), upper + 0.02 * shared + 0.09 * lower) *
                         in[2][i + 9] +
                     share(0.05 * centre,
                           shared + 0.5 * lower + 0.01 * std::pow(std::hypot(in[3][i + 9], in[3][i + 12]), 2)) *
                         in[3][i + 9]);
                const double trust = std::clamp(
                    1.3 - (plainPower(in[2], i) + plainPower(in[3], i) + 1.6) / plainPower(gap, i), 0.0, 1.0);
                const double neighbours = (in[1][i] + in[2][i]) / 4;
                const std::array<double, 9> plain{in[0][i] / 2 - neighbours,
                                                  in[0][i] / 2 + neighbours,
                                                  filtered(0),
                                                  filtered(1),
                                                  filtered(2),
                                                  filtered(0),
                                                  filtered(1),
                                                  weighed,
                                                  in[0][i + 9] + trust * gap[i + 9]};
                for (std::size_t k = 0; k < plain.size(); ++k)
                    REQUIRE(out[k][i] == Approx(plain[k]).margin(1e-5));
            }
        }
    });
}
