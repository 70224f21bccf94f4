#pragma once

#include "Measure/BurstTrack.h"

namespace jungle {

/// Lines laid over each other and averaged, with luma and chroma apart.
struct LineProfile {
    static constexpr Seconds step = 0.05_us;
    static constexpr std::size_t points = 1260;

    std::vector<double> luma = std::vector<double>(points); ///< Above blanking.
    /// U + jV, as the peak of the subcarrier.
    std::vector<std::complex<double>> chroma = std::vector<std::complex<double>>(points);

    static std::size_t index(Seconds time) { return std::size_t(std::clamp(time / step + 0.5, 0.0, points - 1.0)); }
    double lumaIn(Seconds from, Seconds to) const;
    std::complex<double> chromaIn(Seconds from, Seconds to) const;
};

/// Finds the colour system from the bursts, and demodulates each line against its own.
class VideoColour {
public:
    using Line = VideoLines::Line;

    /// A subcarrier is looked for only below `bandwidth`.
    VideoColour(const VideoLines& video, Hertz bandwidth);

    /// Of lines of the `VideoLines` itself, not copies. Luma and chroma pass the same filter. Chroma is
    /// taken from the lines with a burst and an upright V axis: to average PAL's two kinds of line would
    /// cancel the phase errors that are being looked for.
    LineProfile profile(std::span<const Line* const> lines) const;
    /// The same from every line, each turned so that its chroma is at 0° around the time `reference`.
    LineProfile profile(std::span<const Line* const> lines, Seconds reference) const;
    /// True for PAL and NTSC, which have a `subcarrier` and chroma.
    bool quadrature() const { return !references_.empty(); }
    bool hasBurst(const Line& line) const { return quadrature() && referenceOf(line).toU != 0.0; }

    System system;
    Hertz subcarrier;
    std::vector<float> luma;

private:
    struct Reference {
        std::complex<double> toU; ///< Turns the U axis to 0°. Zero on a line with no burst.
        bool switched = false;    ///< PAL's V axis is inverted.
        Hertz drift;              ///< Of the subcarrier on this line, from its mean.
    };

    void lock(const BurstTrack& track);
    void demodulate();
    std::complex<double> chromaAt(const Line& line, Seconds time) const;
    /// `turns` has a unit phasor for each line, or zero to leave its chroma out.
    LineProfile average(std::span<const Line* const> lines, std::span<const std::complex<double>> turns) const;
    const Reference& referenceOf(const Line& line) const {
        return references_[std::size_t(&line - video_.lines.data())];
    }

    const VideoLines& video_;
    std::vector<Reference> references_;
    std::vector<float> re_, im_;
};

} // namespace jungle
