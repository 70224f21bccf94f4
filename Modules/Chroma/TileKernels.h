#pragma once

#include "Dsp/Units.h"

#include <array>
#include <complex>
#include <cstdint>

/// The vector kernels of `TransformComb`. A tile is 16 cycles of subcarrier by 16 lines by 7 fields. Along the line
/// it has three spectra, in millivolts: the upper sideband, the lower sideband mirrored on to it, and the luma at
/// the same distances from zero.
namespace jungle::tile {

inline constexpr std::size_t bins = 8, rows = 16, fields = 7;
/// The middle ones, whose chroma a tile gives.
inline constexpr std::size_t fieldsFound = 3;
/// Tiles overlap by half, along the line and down it.
inline constexpr std::size_t rowStep = rows / 2;
/// The real and imaginary parts of the sidebands; and of those and the luma.
inline constexpr std::size_t chromaParts = 4, allParts = 6;
/// A strip is two tiles side by side, which fill the widest vector.
inline constexpr std::size_t tilesInStrip = 2, stripWidth = tilesInStrip * bins;

template <class T, std::size_t Parts, std::size_t Rows>
struct alignas(64) Strip : std::array<std::array<std::array<T, stripWidth>, Parts>, Rows> {};
using Lines = Strip<float, allParts, rows>;
/// Transformed down the lines too, in half precision.
using Spectrum = Strip<std::uint16_t, allParts, rows>;
using ChromaLines = Strip<float, chromaParts, rows>;
using ChromaSpectrum = Strip<std::uint16_t, chromaParts, rows>;

/// Rows of `width` floats, a multiple of `stripWidth`.
struct Matrix {
    ConstSamples values;
    std::size_t width;
};
inline constexpr std::size_t fewestRows = 6;
/// Row i of `out` is the samples from `in[i * step]` on, times the matrix. It has `fewestRows` or more.
void project(ConstSamples in, std::size_t step, Matrix matrix, Samples out);

/// How a line's tiles lie against the subcarrier and against the line.
struct Placing {
    std::complex<float> carrier; ///< At the middle of the first tile.
    std::complex<float> advance; ///< Of that, from tile to tile.
    std::complex<float>
        delay; ///< The turn of the lowest bin that moves the tiles from whole samples to their place.
};
/// Takes `allParts * bins` floats for each tile into one row of the strips, and turns them to the subcarrier's
/// axes.
void demodulate(ConstSamples tiles, const Placing& placing, std::size_t row, std::span<Lines> strips);
/// The reverse, at `chromaParts * bins` floats for each.
void remodulate(std::span<const ChromaLines> strips, std::size_t row, const Placing& placing, Samples tiles);
/// Replaces another comb's tiles with how far they should move towards those that were found.
void findChanges(ConstSamples found, Samples tiles);

/// The lines are a ring, whose oldest is at `top`.
void transformDown(const Lines& lines, std::size_t top, Spectrum& spectrum);

/// A perceptron with one hidden layer, from the logarithms of powers to the gains of three estimates of each
/// sideband: itself, the other sideband, and the luma.
struct Weights {
    static constexpr std::size_t powers = 6, places = 6, hidden = 8, gains = 6;
    std::array<std::array<float, hidden>, powers> ofBin;
    std::array<std::array<float, hidden>, powers + places> ofAllTimes;
    std::array<std::array<float, gains>, hidden> ofHidden;
    std::array<float, gains> offsets;
};
extern const Weights palWeights, ntscWeights;

struct Scan {
    bool pal;
    bool secondField; ///< Of the middle field.
    /// The sine of the subcarrier's lag from line to line, which tells where upright luma falls.
    float lineLag;
};
/// Finds the chroma of the middle fields, as vertical spectra. Fields are in order of time.
void separate(const std::array<const Spectrum*, fields>& spectra, Scan scan,
              std::span<ChromaSpectrum, fieldsFound> found);
/// The first half of `lines` is then whole, from this tile and what the one above left in the second half.
void transformBack(const ChromaSpectrum& spectrum, ChromaLines& lines);

} // namespace jungle::tile
