#pragma once

#include "Formats/Ffmpeg/Libav.h"
#include "Formats/Ffmpeg/MediaWarnings.h"

#include <span>

namespace jungle {

/// R', G' and B'.
using RgbPlanes = std::array<std::span<std::uint16_t>, 3>;

/// Tells a scaler from `frame`'s format to RGB the frame's matrix and range.
void setMatrixAndRange(SwsContext& scaler, const AVFrame& frame, MediaWarnings& warnings);

/// Brings high dynamic range, linear light and wide primaries to what a television studio would send: BT.709's
/// primaries, for a screen with BT.1886's gamma.
class StudioColour {
public:
    explicit StudioColour(MediaWarnings& warnings) : warnings_(warnings) {}

    /// `pixels` came from `frame`. Those of an ordinary picture are left as they are.
    void convert(const AVFrame& frame, const RgbPlanes& pixels);

private:
    enum class Transfer { gamma, linear, pq, hlg };

    Transfer transferOf(const AVFrame& frame);
    void tabulate(Transfer transfer);

    MediaWarnings& warnings_;
    Transfer tabulated_ = Transfer::gamma;
    std::vector<float> light_; ///< For each code.
};

} // namespace jungle
