// The insertion test signals of ITU-T J.63: lines 17, 18 and 330 of 625, and the NTC-7 composite and
// combination signals of 525. Each is known by its shape, on whichever blanking line it is.
#include "Measure/VideoMeter.h"

#include "Dsp/Estimation.h"
#include "Node/Spelling.h"

#include <map>
#include <set>

namespace jungle {
namespace {

using Complex = std::complex<double>;

struct Packet {
    Hertz frequency;
    Seconds start;
};

struct Layout {
    double flagToPacket; ///< A packet's peak-to-peak size, over the flag's height above their centre.
    std::array<Packet, 6> packets;
    Seconds pulse, pulseHalfWidth;
    std::array<Seconds, 6> treads; ///< The middle of each.
};

// clang-format off
constexpr Layout layout625{2,
    {{{0.5_MHz, 24.0_us}, {1.0_MHz, 30.0_us}, {2.0_MHz, 36.0_us},
      {4.0_MHz, 42.0_us}, {4.8_MHz, 48.0_us}, {5.8_MHz, 54.0_us}}},
    32.0_us, 2.0_us, {37.0_us, 42.0_us, 46.0_us, 50.0_us, 54.0_us, 58.0_us}};
constexpr Layout layout525{1,
    {{{0.5_MHz, 18.4_us}, {1.0_MHz, 23.8_us}, {2.0_MHz, 27.8_us},
      {3.0_MHz, 31.8_us}, {3.58_MHz, 35.8_us}, {4.2_MHz, 39.8_us}}},
    37.2_us, 1.57_us, {43.9_us, 47.3_us, 50.3_us, 53.3_us, 56.3_us, 59.1_us}};
// clang-format on

const Layout& layoutOf(const VideoLines& video) {
    return video.scan == &scan625 ? layout625 : layout525;
}

struct Lump {
    Seconds centre;
    double area;
};

/// Where a raised cosine balances on `height(index)`: the middle of a symmetrical pulse, whatever it sits on.
template <class Height>
Lump findLump(Seconds centre, Seconds reach, Height height) {
    double area = 0;
    for (int round = 0; round < 20; ++round) {
        double moment = 0;
        area = 0;
        for (std::size_t i = LineProfile::index(centre - reach); i <= LineProfile::index(centre + reach); ++i) {
            const double offset = std::clamp((LineProfile::step * double(i) - centre) / reach, -1.0, 1.0);
            const double weighted = height(i) * (1 + std::cos(offset * twoPi / 2));
            area += weighted;
            moment += weighted * offset;
        }
        if (area > 0)
            centre = centre + reach * std::clamp(moment / area, -0.1, 0.1);
    }
    return {centre, area};
}

} // namespace

void VideoMeter::measureInsertionSignals() {
    std::map<int, Lines> byNumber;
    for (const Line* line : linesWhere(std::mem_fn(&Line::inBlanking)))
        byNumber[line->number].push_back(line);
    std::set<int> used;
    for (const auto measure : {&VideoMeter::measureWhiteBar, &VideoMeter::measureMultiburst,
                               &VideoMeter::measureCompositePulse, &VideoMeter::measureStaircase})
        for (const auto& [number, lines] : byNumber)
            if ((this->*measure)(lines)) {
                used.insert(number);
                break;
            }
    for (const int number : used)
        result.exhibits.push_back({Measurements::Exhibit::Kind::testLine, "Test line " + std::to_string(number),
                                   sweepOf(*byNumber[number].front())});
}

bool VideoMeter::measureWhiteBar(const Lines& lines) {
    const LineProfile profile = colour.profile(lines);
    const double bar = profile.lumaIn(15.0_us, 19.0_us);
    const Seconds gap = layoutOf(video).pulse + layoutOf(video).pulseHalfWidth + 1.2_us;
    if (bar < 0.6 * nominalWhite() || std::abs(profile.lumaIn(gap, gap + 1.0_us)) > 0.15 * bar ||
        profile.lumaIn(58.0_us, 60.0_us) < 0.6 * bar)
        return false;
    white = bar;
    Section(result, "Insertion test signals", "its.").add("bar", "White bar", bar, shown::volts);
    return true;
}

bool VideoMeter::measureMultiburst(const Lines& lines) {
    const LineProfile profile = colour.profile(lines);
    const Layout& layout = layoutOf(video);
    const auto size = [&](const Packet& packet) {
        double sum = 0;
        for (const Line* line : lines)
            sum += std::abs(video.tone(*line, packet.start + 0.7_us, packet.start + 3.3_us, packet.frequency));
        return 2 * sum / double(lines.size());
    };
    const double pedestal = profile.lumaIn(60.0_us, 61.0_us);
    const double reference = (profile.lumaIn(13.0_us, 15.0_us) - pedestal) * layout.flagToPacket;
    const auto near = [](double value, double expected) { return std::abs(value / expected - 1) < 0.4; };
    if (!near(pedestal, nominalWhite() / 2) || !near(reference, 0.55 * nominalWhite()) ||
        !near(size(layout.packets[0]), reference) || !near(profile.lumaIn(32.0_us, 44.0_us), pedestal))
        return false;
    const Section section(result, "Insertion test signals", "its.response.");
    for (const Packet& packet : layout.packets)
        if (packet.frequency <= bandwidth)
            section.add(std::to_string(std::lround(packet.frequency / 1.0_kHz)) + "_khz",
                        "Response at " + formatQuantity(packet.frequency.value, "Hz"),
                        powerDecibels(std::pow(size(packet) / reference, 2)), shown::decibels);
    return true;
}

/// The 20T or 12.5T pulse: half luma and half chroma, which leave the transmitter together.
bool VideoMeter::measureCompositePulse(const Lines& lines) {
    const Layout& layout = layoutOf(video);
    const LineProfile profile = colour.profile(lines, layout.pulse);
    const Seconds after = layout.pulse + layout.pulseHalfWidth + 1.0_us;
    const double crest = profile.lumaIn(layout.pulse - 0.4_us, layout.pulse + 0.4_us);
    const Complex chroma = profile.chromaIn(layout.pulse - 0.4_us, layout.pulse + 0.4_us);
    if (crest < 0.25 * nominalWhite() || std::abs(profile.lumaIn(after, after + 1.0_us)) > 0.25 * crest ||
        std::abs(chroma) < 0.1 * crest || profile.lumaIn(15.0_us, 19.0_us) < 1.5 * crest)
        return false;
    const Seconds reach = layout.pulseHalfWidth * 1.25;
    const Lump luma = findLump(layout.pulse, reach, [&](std::size_t i) { return profile.luma[i]; });
    const Lump envelope = findLump(layout.pulse, reach, [&](std::size_t i) {
        return (profile.chroma[i] * std::conj(chroma)).real() / std::abs(chroma);
    });
    const Section section(result, "Insertion test signals", "its.");
    section.add("chroma_luma_delay", "Chroma/luma delay", (envelope.centre - luma.centre).value,
                shown::nanoseconds);
    section.add("chroma_luma_gain", "Chroma/luma gain", toDecibels(envelope.area / luma.area), shown::decibels);
    return true;
}

/// The same subcarrier on six levels of luma. Both readings are peak to peak, against the tread at blanking.
bool VideoMeter::measureStaircase(const Lines& lines) {
    const LineProfile profile = colour.profile(lines, layoutOf(video).treads[0]);
    std::vector<double> gains, phases;
    Complex first;
    double below = -nominalWhite();
    for (const Seconds tread : layoutOf(video).treads) {
        const double luma = profile.lumaIn(tread - 0.6_us, tread + 0.6_us);
        const Complex chroma = profile.chromaIn(tread - 0.6_us, tread + 0.6_us);
        if (luma < below + 0.08 * nominalWhite() || std::abs(chroma) < 0.02 * nominalWhite())
            return false;
        below = luma;
        first = gains.empty() ? chroma : first;
        gains.push_back(std::abs(chroma / first));
        phases.push_back(std::arg(chroma / first));
    }
    const auto spread = [](const std::vector<double>& values) {
        return std::ranges::max(values) - std::ranges::min(values);
    };
    const Section section(result, "Insertion test signals", "its.");
    section.add("differential_gain", "Differential gain", spread(gains), shown::percent);
    section.add("differential_phase", "Differential phase", spread(phases), shown::fineDegrees);
    return true;
}

} // namespace jungle
