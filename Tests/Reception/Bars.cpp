#include "Reception/Bars.h"

#include "Node/Spelling.h"

#include <cstring>

namespace jungle::test {

std::string hacktvCommand(const std::string& arguments, Hertz rate, Seconds length, bool complex, Seconds skip) {
    const auto bytes = [&](Seconds time) { return std::llround(time * rate) * (complex ? 4 : 2); };
    return "hacktv " + arguments + " -s " + formatNumber(rate.value) +
           " -o - test:colourbars 2>/dev/null | tail -c +" + std::to_string(bytes(skip) + 1) + " | head -c " +
           std::to_string(bytes(length));
}

Trace hacktvComposite(const std::string& arguments, Hertz rate, Seconds length) {
    const std::string bytes = Scratch().run(hacktvCommand(arguments, rate, length, false)).out;
    std::vector<std::int16_t> codes(bytes.size() / 2);
    std::memcpy(codes.data(), bytes.data(), 2 * codes.size());
    Trace volts(codes.size());
    std::ranges::transform(codes, volts.begin(), [](float code) { return code / 32767; });
    return volts;
}

double barError(const Frame& frame) {
    // White, then yellow to blue at 75 %, then black; the bits are red, green and blue.
    constexpr std::array<unsigned, 8> guns{7, 6, 3, 2, 5, 4, 1, 0};
    double worst = 0;
    for (std::size_t bar = 0; bar < guns.size(); ++bar) {
        const double centre = 0.012 + 0.976 * (double(bar) + 0.5) / 8;
        // This band is clear of the logo above it and the clock below.
        const auto colour = colourIn(frame, centre - 0.025, centre + 0.025, 0.22, 0.4);
        for (unsigned c = 0; c < 3; ++c)
            worst = std::max(worst, std::abs(colour[c] - (guns[bar] >> (2 - c) & 1U) * (bar == 0 ? 1 : 0.75)));
    }
    return worst;
}

std::vector<Frame> readRgbFrames(const std::string& bytes, int width, int height) {
    const std::size_t values = std::size_t(width) * height * 3;
    std::vector<Frame> frames;
    for (std::size_t offset = 0; offset + 2 * values <= bytes.size(); offset += 2 * values) {
        frames.push_back({width, height, std::vector<std::uint16_t>(values)});
        std::memcpy(frames.back().store.data(), &bytes[offset], 2 * values);
    }
    return frames;
}

Bench receive(Trace composite, Hertz rate, const std::string& preset) {
    Bench bench(loadNetlist(preset), rate);
    bench.feed("cvbs", std::move(composite)).settleFor(100.0_ms).run();
    return bench;
}

} // namespace jungle::test
