#pragma once

#include "Formats/Ffmpeg/MediaPictures.h"
#include "Formats/Ffmpeg/PictureColour.h"
#include "Formats/Media.h"

namespace jungle {

/// Scales pictures into a BT.601 window, upright and on black.
class PictureFitter {
public:
    PictureFitter(Fitting fitting, MediaWarnings& warnings)
        : fitting_(fitting), warnings_(warnings), colour_(warnings) {}

    /// `to` has its width and height already.
    void fit(const StoredPicture& from, double screenAspect, Frame& to);

private:
    struct Size {
        int width, height;
    };

    /// A scaler, and the pixels that it last made.
    struct Canvas {
        av::Owned<SwsContext> scaler;
        std::array<std::vector<std::uint16_t>, 4> planes; ///< In FFmpeg's order: green, blue, red and alpha.

        RgbPlanes rgb() { return {planes[2], planes[0], planes[1]}; }
    };

    int rowsPerLine() const { return fitting_.progressive ? 2 : 1; }
    /// `wider` is the picture's shape over the screen's.
    Size sizeFor(double wider, int rows, int lines) const;
    void scale(const AVFrame& from, Size size, AVPixelFormat format, Canvas& onto) const;
    void scaleOverBlack(const AVFrame& from, Size size);
    void place(Size size, Orientation orientation, Frame& to);

    Fitting fitting_;
    MediaWarnings& warnings_;
    StudioColour colour_;
    Canvas unscaled_, scaled_;
};

} // namespace jungle
