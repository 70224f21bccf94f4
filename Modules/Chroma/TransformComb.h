#pragma once

#include "Chroma/BurstQueue.h"
#include "Chroma/TileRow.h"

namespace jungle {

/// Parts chroma from luma in a moving picture, by the spectra of overlapping tiles across seven fields. It works
/// four fields behind its input, a few lines at a time, and writes over a delayed chroma that is already there.
/// Where the signal is not standard enough, it leaves that alone.
class TransformComb {
public:
    /// How far behind it is at most: four fields of 50 Hz, a tile's lines, the burst queue's, and a few to spare.
    static constexpr Seconds reach = 81.7_ms;

    /// The chroma is read `delay` samples behind the input.
    void prepare(Hertz rate, std::size_t delay, std::size_t maxBlock);
    void rewind();
    /// `chroma` holds this block, and the `delay` before it.
    void process(ConstSamples in, const TimingWaves& timing, const WaveView& system, std::int64_t position,
                 SampleRing& chroma);

private:
    /// A band is a row of tiles across the picture.
    static constexpr std::size_t mostBands = scan625.height / 2 / tile::rowStep + 1;

    struct Field {
        double start = 0;
        bool second = false;
        std::array<std::optional<TileRow::Place>, (mostBands + 1) * tile::rowStep> rows;
        std::array<bool, mostBands> stored{};
    };

    /// A strip is separated once in three fields, and its neighbours in turn, so that the work is even.
    struct Found {
        std::array<tile::ChromaSpectrum, tile::fieldsFound> fields;
        std::optional<std::size_t> madeIn; ///< The count of the field that was coming in.
    };

    void select(const TvSystem& system);
    void takeLine(const ScanLine& line, std::int64_t now, SampleRing& chroma);
    bool standard(const ScanLine& line);
    void addRow(const std::optional<TileRow::Place>& place, std::int64_t now, SampleRing& chroma);
    void storeBand(std::size_t band);
    void separateBand(std::size_t band);
    void writeBand(std::size_t band, std::int64_t now, SampleRing& chroma);
    std::size_t rowCount() const { return std::size_t(system_->scan.height) / 2 + tile::rows; }
    /// Fields are kept in a ring; `age` 0 is the one that is coming in.
    std::size_t slot(std::size_t age) const { return (fieldCount_ + tile::fields - age) % tile::fields; }
    tile::Spectrum* spectra(std::size_t age, std::size_t band) {
        return &spectra_[(slot(age) * mostBands + band) * TileRow::mostStrips];
    }

    Hertz rate_;
    std::int64_t delay_ = 0, held_ = 0;
    const TvSystem* system_ = &describe(System::unknown);
    LineTracker tracker_;
    BurstGate gate_;
    BurstQueue bursts_;
    SubcarrierLoop subcarrier_;
    SampleRing composite_;
    TileRow transform_;

    std::complex<double> lineTurn_;
    double lastPhase_ = 0;

    std::vector<Field> fields_;
    std::size_t fieldCount_ = 0, nextRow_ = 0;
    bool wroteAbove_ = false;
    std::vector<tile::Lines> lines_;
    std::vector<tile::Spectrum> spectra_;
    std::vector<Found> found_;
    std::vector<tile::ChromaLines> chromaLines_;
};

} // namespace jungle
