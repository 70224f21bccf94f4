#include "Dsp/Synthesis.h"
#include "Support/EveryInstructionSet.h"
#include "Support/Signals.h"

using namespace jungle;
using namespace jungle::test;

namespace {
constexpr Hertz rate = 16.0_MHz;
constexpr Seconds length = 1.0_ms;
} // namespace

TEST_CASE("The switching kernels match plain loops") {
    const Trace a = noise(131, 1, 1), b = noise(131, 1, 2), c = noise(131, 1, 3);
    Trace chosen(a.size()), sliced(a.size()), mixed(a.size()), out(a.size());
    for (std::size_t i = 0; i < a.size(); ++i) {
        chosen[i] = a[i] > 0.25F ? b[i] : c[i];
        sliced[i] = a[i] > 0.25F ? 3 : -2;
        mixed[i] = 2 * a[i] - b[i] + 0.5F * c[i];
    }
    onEveryInstructionSet([&] {
        kernel::choose(a, 0.25F, b, c, out);
        CHECK(out == chosen);
        kernel::slice(a, 0.25F, 3, -2, out);
        CHECK(out == sliced);
        kernel::mix(a, 2, b, -1, c, 0.5F, out);
        CHECK(largestDifference(out, mixed) < 1e-5);
    });
}

TEST_CASE("Noise is white and Gaussian and the same a sample at a time") {
    constexpr std::size_t count = 100000;
    constexpr std::int64_t first = (std::int64_t{1} << 32) - 1000;
    Trace plainRe(count), plainIm(count), re(count), im(count);
    for (std::size_t i = 0; i < count; ++i)
        kernel::gaussianNoise(5, first + std::int64_t(i), 2, IqSamples{plainRe, plainIm}.subspan(i, 1));
    onEveryInstructionSet([&] {
        kernel::gaussianNoise(5, first, 2, {re, im});
        CHECK(largestDifference(re, plainRe) < 1e-4);
        CHECK(largestDifference(im, plainIm) < 1e-4);
    });
    CHECK(deviation(re) == Approx(2).epsilon(0.01));
    CHECK(std::abs(kernel::dot(re, im)) / count < 0.05);
    CHECK(std::abs(kernel::dot(ConstSamples{re}.subspan(1), re)) / count < 0.05);
    const auto beyondTwoSigma = std::ranges::count_if(re, [](float x) { return std::abs(x) > 4; });
    CHECK(double(beyondTwoSigma) / count == Approx(0.0455).margin(0.003));
    CHECK(deviation(Bench("noise", rate).set("level", 0.1).run(length).out("out")) == Approx(0.1).epsilon(0.03));
}

TEST_CASE("The combiners do their arithmetic") {
    const auto last = [](Bench& bench) { return bench.run(length).out("out").back(); };
    CHECK(last(Bench("constant", rate).set("level", 2.5)) == 2.5F);
    CHECK(last(Bench("mixer", rate).hold("a", 1).hold("b", 2).hold("c", 4).set("gain-b", -3.0)) == -1);
    CHECK(last(Bench("multiplier", rate).hold("a", 2).hold("b", 3).set("bias", 1.0).set("gain", 0.5)) == 4);
    CHECK(last(Bench("comparator", rate).hold("in", 2).hold("reference", 1).set("threshold", 0.5)) == 1);
    CHECK(last(Bench("comparator", rate).hold("in", 2).hold("reference", 1).set("threshold", 1.5)) == 0);

    Bench changeOver("switch", rate);
    changeOver.hold("a", 5).hold("b", 7).feed("select", Trace{0, 1});
    CHECK(last(changeOver) == 7);
    CHECK(changeOver.out("out").front() == 5);
    CHECK(last(changeOver.set("position", "a")) == 5);
}

TEST_CASE("Splitting and joining keep the channels in order") {
    Bench joined("rgb-join", rate), split("rgb-split", rate), complex("iq-join", rate), parts("iq-split", rate);
    joined.hold("r", 1).hold("g", 2).hold("b", 3).run(length);
    split.feed("in", joined.recording("out").channels).run();
    CHECK(Trace{split.out("r")[9], split.out("g")[9], split.out("b")[9]} == Trace{1, 2, 3});
    complex.hold("i", 4).hold("q", 5).run(length);
    parts.feed("in", complex.recording("out").channels).run();
    CHECK(Trace{parts.out("i")[9], parts.out("q")[9]} == Trace{4, 5});
}

TEST_CASE("The delay is exact between samples") {
    const Seconds time{GENERATE(0.0, 37e-9, 64.3e-6)};
    Bench bench("delay", rate);
    bench.set("time", time.value).feed("in", cosine(4.0_MHz, 1, length, rate)).run();
    const Trace late = cosine(4.0_MHz, 1, length, rate, -360 * (time * 4.0_MHz));
    CHECK(largestDifference(between(bench.out("out"), 0.1_ms, 0.9_ms, rate), between(late, 0.1_ms, 0.9_ms, rate)) <
          3e-3);
}

TEST_CASE("The filter has each shape's gain at its corner") {
    const Hertz corner = GENERATE(8.0_kHz, 2.0_MHz);
    const auto [shape, gain] = GENERATE(table<const char*, double>(
        {{"low-pass", 0.707}, {"high-pass", 0.707}, {"band-pass", 1}, {"notch", 0}, {"peak", 2}, {"all-pass", 1}}));
    Bench bench("filter", rate);
    bench.set("shape", shape).set("frequency", corner.value).feed("in", cosine(corner, 1, length, rate)).run();
    CHECK(std::abs(toneIn(bench.out("out"), corner, rate, 8000)) == Approx(gain).margin(0.01));
}

TEST_CASE("The oscillator's shapes have their Fourier fundamentals") {
    constexpr double pi = std::numbers::pi;
    const auto [shape, fundamental] = GENERATE_COPY(table<const char*, double>(
        {{"sine", 1}, {"triangle", 8 / (pi * pi)}, {"sawtooth", 2 / pi}, {"square", 4 / pi}}));
    Bench bench("oscillator", rate);
    bench.set("shape", shape).set("frequency", 1e4).set("amplitude", 2.0).set("phase", 90.0).run(length);
    CHECK(std::abs(toneIn(bench.out("out"), 10.0_kHz, rate) - 2 * fundamental) < 0.01);
}
