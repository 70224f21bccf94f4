#include "Reception/Air.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

#include <cstring>

namespace jungle::test {
namespace {

template <class T>
std::string bytesOf(const std::vector<T>& values) {
    std::string bytes(values.size() * sizeof(T), 0);
    std::memcpy(bytes.data(), values.data(), bytes.size());
    return bytes;
}

/// The samples of a mono WAV file of integers.
Trace readWave(const std::string& file) {
    const std::size_t width = std::uint8_t(file.at(file.find("fmt ") + 22)) / 8;
    Trace sound;
    for (std::size_t at = file.find("data") + 8; at + width <= file.size(); at += width) {
        std::int32_t code = 0;
        std::memcpy(&code, &file[at], width);
        sound.push_back(float(code << (32 - 8 * width)) * 0x1p-31F);
    }
    return sound;
}

} // namespace

Air::Air(const std::string& arguments, Hertz sampleRate, Seconds length, Seconds skip) : rate(sampleRate) {
    const std::string bytes = Scratch().run(hacktvCommand("-m " + arguments, rate, length, true, skip)).out;
    std::vector<std::array<std::int16_t, 2>> codes(bytes.size() / 4);
    std::memcpy(codes.data(), bytes.data(), 4 * codes.size());
    samples.resize(codes.size());
    std::ranges::transform(codes, samples.begin(), [](auto code) { return Sample(code[0], code[1]) / 32768.0F; });
}

Air& Air::shift(Hertz by, Hertz drift) {
    return each([&](Sample sample, Seconds time) {
        const double turns = time * (by + drift * (time.value / 2));
        return sample * std::polar(1.0F, float(twoPi * (turns - std::rint(turns))));
    });
}

Air& Air::add(const Air& other, Sample gain, Seconds delay) {
    const auto lag = std::size_t(std::lround(delay * rate));
    // Backwards, so that `other` may be this signal.
    for (std::size_t i = samples.size(); i-- > lag;)
        samples[i] += gain * other.samples[i - lag];
    return *this;
}

Air& Air::addNoise(double rmsOfEachPart) {
    const Trace hiss = noise(2 * samples.size(), rmsOfEachPart, 7);
    for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] += Sample(hiss[2 * i], hiss[2 * i + 1]);
    return *this;
}

Air& Air::resample(Hertz to) {
    std::vector<Trace> planes(2);
    for (const Sample sample : samples) {
        planes[0].push_back(sample.real());
        planes[1].push_back(sample.imag());
    }
    Bench bench("resample-iq", rate);
    bench.set("rate", to.value).feed("in", planes).run();
    samples.resize(bench.out("out").size());
    std::ranges::transform(bench.out("out", 0), bench.out("out", 1), samples.begin(),
                           [](float re, float im) { return Sample(re, im); });
    rate = to;
    return *this;
}

Decoded::Decoded(const Scratch& scratch, const std::string& input, bool picture) {
    const Outcome outcome =
        scratch.run(input + (picture ? " -o out.rgb" : "") + " -o out.wav --report report.json --threads 1");
    if (outcome.status != 0)
        throw Error(outcome.err);
    messages = outcome.err;
    report = scratch.read("report.json");
    if (picture)
        frames = readRgbFrames(scratch.read("out.rgb"), int(number("width")), int(number("height")));
    sound = readWave(scratch.read("out.wav"));
}

std::string Decoded::operator[](const std::string& key) const {
    const std::size_t name = report.find('"' + key + "\":");
    if (name == std::string::npos)
        return {};
    const std::size_t first = report.find_first_not_of(" \"", name + key.size() + 3);
    return report.substr(first, report.find_first_of("\",}\n", first) - first);
}

double Decoded::worstBarError() const {
    double worst = frames.empty() ? 1 : 0;
    for (const Frame& frame : frames)
        worst = std::max(worst, barError(frame));
    return worst;
}

Decoded decode(const Air& air, bool real) {
    const Scratch scratch;
    Trace inPhase(real ? air.samples.size() : 0);
    for (std::size_t i = 0; i < inPhase.size(); ++i)
        inPhase[i] = air.samples[i].real();
    const std::string name = real ? "in.f32" : "in.cf32";
    scratch.write(name, real ? bytesOf(inPhase) : bytesOf(air.samples));
    return {scratch, "jungle decode " + name + " --rate " + formatNumber(air.rate.value)};
}

} // namespace jungle::test
