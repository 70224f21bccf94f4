#include "Chroma/TileRow.h"

namespace jungle {
namespace {

using namespace tile;

constexpr std::size_t allWidth = allParts * bins, chromaWidth = chromaParts * bins;
constexpr double millivolts = 1000;
/// Far beyond any picture, and within what half precision holds of a tile in millivolts.
constexpr float wildest = 8;
/// The upper sideband reaches to one and a half times the subcarrier.
constexpr double fewestSamplesInCycle = 3;

std::size_t padded(std::size_t count) {
    return (count + stripWidth - 1) / stripWidth * stripWidth;
}

std::complex<float> turned(double turns) {
    return std::polar(1.0F, float(twoPi * (turns - std::floor(turns))));
}

} // namespace

std::size_t TileRow::hopFor(Hertz subcarrier) const {
    return std::size_t(std::max(1.0, std::round(bins * (rate_ / subcarrier))));
}

void TileRow::prepare(Hertz rate) {
    rate_ = rate;
    const std::size_t hop = hopFor(describe(System::palM).subcarrier);
    constexpr std::size_t mostTiles = mostStrips * tilesInStrip;
    analysis_.resize(2 * hop * allWidth);
    chromaAnalysis_.resize(2 * hop * chromaWidth);
    synthesis_.resize(2 * chromaWidth * padded(hop));
    line_.resize((mostTiles + 1) * hop);
    tiles_.resize((mostTiles + 2) * allWidth);
    found_.resize(mostTiles * chromaWidth);
    hops_.resize((mostTiles + 1) * padded(hop));
    strips_ = 0;
}

void TileRow::design(const TvSystem& system) {
    strips_ = 0;
    if (!hasBurst(system) || rate_ / system.subcarrier < fewestSamplesInCycle)
        return;
    hop_ = hopFor(system.subcarrier);
    const auto hop = double(hop_);
    strips_ = std::min(mostStrips,
                       std::size_t(std::lround((system.scan.activeLength * rate_ / hop + 0.5) / tilesInStrip)));
    offset_ = (system.scan.activeStart + system.scan.activeLength / 2) * rate_ - double(length()) / 2;

    const auto window = [&](std::size_t n) { return std::sin(std::numbers::pi * (double(n) + 0.5) / (2 * hop)); };
    const double carrier = system.subcarrier / rate_;
    for (std::size_t column = 0; column < allWidth; ++column) {
        const std::size_t part = column / bins;
        const double cycles =
            std::array{carrier, -carrier, 0.0}[part / 2] + (double(column % bins) + 0.5) / (2 * hop);
        const auto wave = [&](std::size_t n) {
            const double phase = twoPi * cycles * (double(n) + 0.5 - hop);
            return window(n) * (part % 2 == 0 ? std::cos(phase) : -std::sin(phase));
        };
        // The sidebands must not hear the brightness, which is far larger than they are.
        double leak = 0, area = 0;
        for (std::size_t n = 0; n < 2 * hop_; ++n) {
            leak += part < chromaParts ? wave(n) : 0;
            area += window(n);
        }
        for (std::size_t n = 0; n < 2 * hop_; ++n) {
            const double value = wave(n) - leak / area * window(n);
            analysis_[n * allWidth + column] = float(value * millivolts / hop);
            if (part >= chromaParts)
                continue;
            chromaAnalysis_[n * chromaWidth + column] = analysis_[n * allWidth + column];
            // A hop is made from the end of one tile and the start of the next.
            synthesis_[(column + (n < hop_ ? chromaWidth : 0)) * padded(hop_) + n % hop_] =
                float(value / millivolts);
        }
    }
}

TileRow::Place TileRow::place(const ScanLine& line, const SubcarrierLoop& subcarrier) const {
    const double exact = line.start + offset_, first = std::round(exact);
    const auto hop = double(hop_);
    return {std::int64_t(first),
            {turned(subcarrier.phaseAt(first + hop - 0.5)), turned(subcarrier.frequency() * hop),
             turned((exact - first) / (4 * hop))}};
}

Samples TileRow::fetch(const SampleRing& from, const Place& place) {
    const Samples line = Samples(line_).first(length());
    from.read(place.first, line);
    return line;
}

void TileRow::analyse(const SampleRing& composite, const Place& place, std::size_t row, std::span<Lines> lines) {
    const Samples line = fetch(composite, place);
    if (kernel::findWild(line, wildest) < line.size())
        kernel::fill(0, line);
    const Samples tiles = Samples(tiles_).first(strips_ * tilesInStrip * allWidth);
    project(line, hop_, {ConstSamples(analysis_).first(2 * hop_ * allWidth), allWidth}, tiles);
    demodulate(tiles, place.placing, row, lines.first(strips_));
}

void TileRow::replace(std::span<const ChromaLines> lines, std::size_t row, const Place& place, SampleRing& chroma) {
    const Samples line = fetch(chroma, place);
    const std::size_t count = strips_ * tilesInStrip, width = padded(hop_);
    // Empty tiles either side let the change fade in and out.
    const Samples bordered = Samples(tiles_).first((count + 2) * chromaWidth);
    const Samples tiles = bordered.subspan(chromaWidth, count * chromaWidth);
    kernel::fill(0, bordered.first(chromaWidth));
    kernel::fill(0, bordered.last(chromaWidth));
    project(line, hop_, {ConstSamples(chromaAnalysis_).first(2 * hop_ * chromaWidth), chromaWidth}, tiles);
    remodulate(lines.first(strips_), row, place.placing, found_);
    findChanges(found_, tiles);
    const Samples hops = Samples(hops_).first((count + 1) * width);
    project(bordered, chromaWidth, {ConstSamples(synthesis_).first(2 * chromaWidth * width), width}, hops);
    if (kernel::findWild(hops, wildest) < hops.size())
        return;
    for (std::size_t i = 0; i <= count; ++i) {
        const Samples part = line.subspan(i * hop_, hop_);
        kernel::mix(part, 1, hops.subspan(i * width, hop_), 1, 0, part);
    }
    chroma.write(place.first, line);
}

} // namespace jungle
