#pragma once

#include "Chroma/SampleRing.h"
#include "Chroma/SubcarrierLoop.h"
#include "Chroma/TileKernels.h"

namespace jungle {

/// The transform along a line: from its samples to the spectra of its tiles, and back.
class TileRow {
public:
    /// Enough to span a line of any system.
    static constexpr std::size_t mostStrips = 15;

    /// Where one line's tiles are.
    struct Place {
        std::int64_t first;
        tile::Placing placing;
    };

    void prepare(Hertz rate);
    /// Allocates nothing.
    void design(const TvSystem& system);

    /// None if the system has no burst, or the rate no room for its sidebands.
    std::size_t strips() const { return strips_; }
    /// Samples under the tiles.
    std::size_t length() const { return (strips_ * tile::tilesInStrip + 1) * hop_; }
    std::size_t longest() const { return line_.size(); }

    Place place(const ScanLine& line, const SubcarrierLoop& subcarrier) const;
    void analyse(const SampleRing& composite, const Place& place, std::size_t row, std::span<tile::Lines> lines);
    /// Puts the tiles' chroma in place of what `chroma` has in their band.
    void replace(std::span<const tile::ChromaLines> lines, std::size_t row, const Place& place, SampleRing& chroma);

private:
    std::size_t hopFor(Hertz subcarrier) const;
    Samples fetch(const SampleRing& from, const Place& place);

    Hertz rate_;
    std::size_t hop_ = 1, strips_ = 0;
    double offset_ = 0; ///< From 0H to the first tile, in samples.
    std::vector<float> analysis_, chromaAnalysis_, synthesis_, line_, tiles_, found_, hops_;
};

} // namespace jungle
