// Each video reading, with a known impairment put in. docs/measuring.md quotes these tolerances.
#include "Measure/Expect.h"

#include "Dsp/BurstGate.h"
#include "Dsp/Estimation.h"
#include "Dsp/FilterDesign.h"
#include "Reception/Bars.h"
#include "Reception/Console.h"

using namespace jungle;
using namespace jungle::test;

namespace {

/// hacktv's bars and insertion test signals.
struct Studio {
    explicit Studio(System id)
        : system(describe(id)), rate(id == System::ntsc ? 13.5_MHz : 16.0_MHz),
          video(hacktvComposite("--vits -m " + std::string(system.name), rate, 62.0_ms)) {}

    Measurements measure() const { return measureVideo(video, rate); }

    template <class Response>
    Trace through(Response response) const {
        Trace taps(tapsSpanning(8.0_us, rate));
        designResponse(Samples{taps}, rate, response, 6);
        std::ranges::reverse(taps);
        return estimate::filtered(video, taps);
    }

    /// Passes the band round the subcarrier through `response(Hertz from the subcarrier)`.
    template <class Response>
    Trace withChromaThrough(Response response) const {
        return through(
            [&](Hertz f) { return f < 2.0_MHz ? 1.0 : std::complex<double>(response(f - system.subcarrier)); });
    }

    /// Multiplies the chroma by `gain(luma, time into the line)`, a complex number.
    template <class Gain>
    void bendChroma(Gain gain) {
        const Trace luma = through([](Hertz f) { return f < 2.0_MHz ? 1 : 0; });
        const Trace ahead = through([](Hertz f) { return std::complex<double>(0, f < 2.0_MHz ? 0 : 1); });
        for (std::size_t i = 0; i < video.size(); ++i) {
            const Seconds time = std::fmod(double(i) / rate * system.scan.lineRate, 1) / system.scan.lineRate;
            const std::complex<double> by = gain(luma[i], time);
            video[i] = float(luma[i] + by.real() * (video[i] - luma[i]) + by.imag() * ahead[i]);
        }
    }

    TvSystem system;
    Hertz rate;
    Trace video;
};

} // namespace

TEST_CASE("hacktv's composite measures as the standards say") {
    const Studio studio(GENERATE(System::pal, System::ntsc));
    const TvSystem& system = studio.system;
    const bool pal = system.id == System::pal;
    INFO(system.name);
    const Measurements measured = studio.measure();
    CHECK(measured.system == system.id);
    CHECK(measured.interlaced == true);
    expect(measured, "line_hz", system.scan.lineRate.value, 0.01);
    expect(measured, "field_hz", system.scan.fieldRate().value, 0.002);
    expect(measured, "subcarrier_hz", system.subcarrier.value, 0.5);
    expect(measured, "jitter_ns", 0, 1);
    expect(measured, "sync.level_v", system.levels.syncDepth.value, 0.001);
    expect(measured, "burst.level_v", 2 * burstAmplitude(system).value, 0.002);
    expect(measured, "its.bar_v", system.levels.white.value, 0.002);

    // The 75 % bars of BT.471 and SMPTE 170M: luma and chroma in volts, and phase.
    const std::map<std::string, std::array<double, 3>> bars{
        {"yellow", {0.465, 0.470, 167.1}}, {"cyan", {0.368, 0.664, 283.5}}, {"green", {0.308, 0.620, 240.7}},
        {"magenta", {0.217, 0.620, 60.7}}, {"red", {0.157, 0.664, 103.5}},  {"blue", {0.060, 0.470, 347.1}}};
    const double scale = (system.levels.white - system.levels.black) / 0.7_V;
    for (const auto& [name, bar] : bars) {
        expect(measured, "bars." + name + ".luma_v", system.levels.black.value + scale * bar[0], 0.003);
        expect(measured, "bars." + name + ".chroma_v", scale * bar[1], 0.003);
        expect(measured, "bars." + name + ".phase_deg", bar[2], 0.5);
    }
    for (const int kilohertz :
         pal ? std::array{500, 1000, 2000, 4000, 4800, 5800} : std::array{500, 1000, 2000, 3000, 3580, 4200})
        expect(measured, "its.response." + std::to_string(kilohertz) + "_khz_db", 0, 0.1);
    expect(measured, "its.chroma_luma_delay_ns", 0, 3);
    expect(measured, "its.chroma_luma_gain_db", 0, 0.1);
    expect(measured, "its.differential_gain_percent", 0, 0.3);
    expect(measured, "its.differential_phase_deg", 0, 0.2);
}

TEST_CASE("Frequencies, sync and burst that are off their standard are read as they are") {
    const TvSystem& nominal = describe(GENERATE(System::pal, System::ntsc, System::palM, System::palN));
    INFO(nominal.name);
    ScanStandard scan = nominal.scan;
    scan.syncWidth = 4.45_us;
    scan.burstStart = scan.burstStart + 0.2_us;
    scan.burstLength = 2.0_us;
    TvSystem odd{nominal.id, nominal.name, scan, nominal.coding, nominal.subcarrier, nominal.levels};
    odd.levels.syncDepth = 0.25_V;
    BarSource bent(odd);
    bent.lineRate = scan.lineRate + 1.5_Hz;
    bent.subcarrier = nominal.subcarrier - 120.0_Hz;

    // Upside down, and on a pedestal.
    Trace video = bent.make(45.0_ms, 15.0_MHz);
    kernel::scale(video, -0.5F, 0.3F, video);
    const Measurements measured = measureVideo(video, 15.0_MHz);
    CHECK(measured.system == nominal.id);
    expect(measured, "line_hz", bent.lineRate.value, 0.01);
    expect(measured, "field_hz", bent.lineRate.value / scan.fieldLines(), 0.002);
    expect(measured, "subcarrier_hz", bent.subcarrier.value, 0.5);
    expect(measured, "sync.level_v", 0.125, 0.001);
    expect(measured, "sync.width_us", 4.45, 0.02);
    expect(measured, "burst.level_v", burstAmplitude(odd).value, 0.002);
    expect(measured, "burst.level_percent", 200 * (burstAmplitude(odd) / 0.25_V), 1);
    expect(measured, "burst.start_us", scan.burstStart.value * 1e6, 0.03);
    expect(measured, "burst.length_us", 2.0, 0.05);
    CHECK_FALSE(measured.find("its.bar_v"));
}

TEST_CASE("Jitter is the rms of a time-base error") {
    BarSource source(System::ntsc);
    source.fieldLines = 262;
    source.timeError = [](Seconds time) { return 0.04_us * std::sin(twoPi * (time * 700.0_Hz)); };
    const Measurements measured = measureVideo(source.make(55.0_ms, 14.0_MHz), 14.0_MHz);
    expect(measured, "jitter_ns", 40 / std::numbers::sqrt2, 1);
    expect(measured, "field_hz", source.lineRate.value / 262, 0.002);
    CHECK(measured.interlaced == false);
}

TEST_CASE("Jitter from line to line is told from a disc's wander, and the colour is followed through that") {
    BarSource source(GENERATE(System::pal, System::ntsc));
    const Trace random = noise(1000, 1, 9);
    source.timeError = [&](Seconds time) {
        const Seconds wander = 5.0_us * std::sin(twoPi * (time * 25.0_Hz));
        // Each line's own error starts on its front porch.
        return wander + 0.004_us * random[std::size_t((time + wander + 1.0_us) * source.lineRate)];
    };
    const Measurements measured = measureVideo(source.make(45.0_ms, 16.0_MHz), 16.0_MHz);
    CHECK(measured.system == source.system.id);
    expect(measured, "line_jitter_ns", 4, 1);
    expect(measured, "bars.yellow.phase_error_deg", 0, 1);
    expect(measured, "bars.blue.phase_error_deg", 0, 1);
}

TEST_CASE("Lost samples are named, and kept out of the timing") {
    Trace video = BarSource(System::pal).make(50.0_ms, 12.0_MHz);
    video.erase(video.begin() + 50000, video.begin() + 50300);
    const Measurements measured = measureVideo(video, 12.0_MHz);
    REQUIRE(measured.warnings.size() == 1);
    CHECK_THAT(measured.warnings[0], Catch::Contains("jumps once"));
    expect(measured, "line_hz", 15625, 0.01);
    expect(measured, "jitter_ns", 0, 1);
}

TEST_CASE("S/N is that of the noise put in") {
    Studio studio(GENERATE(System::pal, System::ntsc));
    const bool pal = studio.system.id == System::pal;
    const double decibels = GENERATE(26.0, 55.0);
    INFO(studio.system.name << " at " << decibels);
    const double share = (pal ? 5.0_MHz : 4.2_MHz) / (studio.rate / 2);
    const Trace hiss =
        noise(studio.video.size(), studio.system.levels.white.value / fromDecibels(decibels) / std::sqrt(share), 3);
    kernel::mix(studio.video, 1, hiss, 1, 0, studio.video);
    const Measurements measured = studio.measure();
    expect(measured, "snr_db", decibels, 0.4);
    // J.61's figures for white noise through its weighting network.
    expect(measured, "snr_weighted_db", decibels + (pal ? 7.4 : 6.8), 0.5);
    CHECK(measured.system == studio.system.id);
    expect(measured, "subcarrier_hz", studio.system.subcarrier.value, 0.5);
    expect(measured, "bars.red.phase_error_deg", 0, 1);
}

TEST_CASE("Heavy noise is warned of, and does not pass for SECAM") {
    Trace video = BarSource(System::pal).make(45.0_ms, 12.0_MHz);
    kernel::mix(video, 1, noise(video.size(), 0.17, 3), 1, 0, video);
    const Measurements measured = measureVideo(video, 12.0_MHz);
    CHECK(measured.system != System::secam);
    REQUIRE(measured.warnings.size() == 1);
    CHECK_THAT(measured.warnings[0], Catch::Contains("noise"));
}

TEST_CASE("The bars show a chroma gain and a phase error against the burst") {
    Studio studio(GENERATE(System::pal, System::ntsc));
    const Measurements before = studio.measure();
    studio.bendChroma([](double, Seconds time) { return time > 10.0_us ? std::polar(0.8, radians(12)) : 1.0; });
    const Measurements measured = studio.measure();
    for (const std::string bar : {"bars.yellow.", "bars.green.", "bars.red."}) {
        expect(measured, bar + "chroma_v", 0.8 * *before.find(bar + "chroma_v"), 0.003);
        expect(measured, bar + "phase_error_deg", 12, 0.5);
    }
}

TEST_CASE("The multiburst follows a roll-off") {
    Studio studio(GENERATE(System::pal, System::ntsc));
    const auto gain = [](Hertz f) { return 1 / std::hypot(1, f / 3.0_MHz); };
    studio.video = studio.through(gain);
    const Measurements measured = studio.measure();
    const bool pal = studio.system.id == System::pal;
    for (const int kilohertz : {500, 1000, 2000, pal ? 4000 : 3000, pal ? 4800 : 3580, pal ? 5800 : 4200})
        expect(measured, "its.response." + std::to_string(kilohertz) + "_khz_db",
               toDecibels(gain(1.0_kHz * kilohertz)), 0.1);
}

TEST_CASE("The composite pulse shows chroma's delay and gain") {
    Studio studio(GENERATE(System::pal, System::ntsc));
    const Seconds delay = GENERATE(-0.06_us, 0.17_us);
    studio.video =
        studio.withChromaThrough([&](Hertz f) { return std::polar(fromDecibels(-2), -twoPi * (delay * f)); });
    const Measurements measured = studio.measure();
    expect(measured, "its.chroma_luma_delay_ns", delay.value * 1e9, 3);
    expect(measured, "its.chroma_luma_gain_db", -2, 0.1);
}

TEST_CASE("The staircase shows differential gain and phase") {
    Studio studio(GENERATE(System::pal, System::ntsc));
    // NTC-7's top tread is at 90 IRE.
    const double top = studio.system.levels.white.value * (studio.system.id == System::pal ? 1 : 0.9);
    studio.bendChroma(
        [&](double luma, Seconds) { return std::polar(1 - 0.08 * luma / top, radians(5) * luma / top); });
    // With two frames, the test line comes once with each sign of PAL's V axis.
    const Measurements measured = studio.measure();
    expect(measured, "its.differential_gain_percent", 8, 0.3);
    expect(measured, "its.differential_phase_deg", 5, 0.2);
}

TEST_CASE("SECAM has rest frequencies in place of a burst") {
    const Studio studio(System::secam);
    // A sample clock that is off moves every frequency.
    const double fast = 1.002;
    const Measurements measured = measureVideo(studio.video, studio.rate * fast);
    CHECK(measured.system == System::secam);
    expect(measured, "secam.blue_rest_hz", secam::blueRest.value * fast, 2e3);
    expect(measured, "secam.red_rest_hz", secam::redRest.value * fast, 2e3);
    expect(measured, "bars.green.luma_v", 0.308, 0.003);
    for (const char* key :
         {"subcarrier_hz", "burst.level_v", "bars.green.chroma_v", "its.differential_gain_percent"})
        CHECK_FALSE(measured.find(key));
}

TEST_CASE("What is not video is refused, and a few lines give what they can") {
    CHECK_THROWS_WITH(measureVideo(noise(200000, 0.1, 1), 16.0_MHz), Catch::Contains("sync"));
    CHECK_THROWS_WITH(measureVideo(Trace(200000), 16.0_MHz), Catch::Contains("sync"));
    CHECK_THROWS_WITH(measureVideo(Trace(200000, NAN), 16.0_MHz), Catch::Contains("sync"));
    CHECK_THROWS_WITH(measureVideo({}, 16.0_MHz), Catch::Contains("sync"));
    CHECK_THROWS_WITH(measureVideo(Trace(2000), 48.0_kHz), Catch::Contains("sample rate"));

    const Trace video = BarSource(System::mono625).make(4.0_ms, 8.0_MHz);
    const Measurements measured = measureVideo(between(video, 3.0_ms, 3.9_ms, 8.0_MHz), 8.0_MHz);
    CHECK(measured.system == System::mono625);
    expect(measured, "line_hz", 15625, 0.2);
    for (const char* key : {"field_hz", "snr_db", "burst.level_v"})
        CHECK_FALSE(measured.find(key));
}
