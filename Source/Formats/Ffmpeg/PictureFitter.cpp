#include "Formats/Ffmpeg/PictureFitter.h"

#include "Dsp/Standards.h"
#include "Formats/PixelKernels.h"

#include <utility>

namespace jungle {
namespace {

/// The screen shows this many of the window's 720 samples.
constexpr double screenWidth = bt601ShapedWidth;
/// The scaler may write a little past the last row.
constexpr std::size_t scalerOverrun = 64;

/// In samples. The scaler's vectors need whole rows of them.
std::size_t strideOf(int width) {
    constexpr std::size_t vector = 32;
    return (std::size_t(width) + vector - 1) / vector * vector;
}

/// The scaler widens 8 bits by a shift, and takes studio range to the same scale, where white is 0.4 % short.
bool comesOutShort(const AVFrame& frame) {
    const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(AVPixelFormat(frame.format));
    const bool yuv = (format.flags & AV_PIX_FMT_FLAG_RGB) == 0 && format.nb_components >= 3 &&
                     !std::string_view(format.name).starts_with("xyz");
    return format.comp[0].depth <= 8 || (yuv && frame.color_range != AVCOL_RANGE_JPEG);
}

bool hasAlpha(const AVFrame& frame) {
    const AVPixFmtDescriptor* format = av_pix_fmt_desc_get(AVPixelFormat(frame.format));
    return format != nullptr && (format->flags & (AV_PIX_FMT_FLAG_ALPHA | AV_PIX_FMT_FLAG_PAL)) != 0;
}

} // namespace

void PictureFitter::fit(const StoredPicture& from, double screenAspect, Frame& to) {
    const AVFrame& frame = *from.frame;
    const bool sideways = from.orientation.transposed;
    const double shape = from.pixelAspect * frame.width / frame.height;
    const Size size = sizeFor((sideways ? 1 / shape : shape) / screenAspect, sideways ? frame.width : frame.height,
                              to.height / rowsPerLine());
    const Size stored = sideways ? Size{size.height, size.width} : size;
    if (hasAlpha(frame) && !from.premultiplied)
        scaleOverBlack(frame, stored);
    else
        scale(frame, stored, AV_PIX_FMT_GBRP16, scaled_);
    colour_.convert(frame, scaled_.rgb());
    place(size, from.orientation, to);
}

PictureFitter::Size PictureFitter::sizeFor(double wider, int rows, int lines) const {
    const auto even = [](double length) { return std::max(2, int(std::lround(length / 2)) * 2); };
    // Rows that nearly fill the raster are left as they are: a console's stay sharp, and fields stay apart.
    const double ownWidth = fitting_.stretch ? screenWidth : screenWidth * wider * rows / lines;
    const bool nearlyFills = rows == lines || (fitting_.progressive && rows < lines && 3 * rows >= 2 * lines);
    if (nearlyFills && even(ownWidth) <= bt601Width)
        return {even(ownWidth), rows};
    if (fitting_.stretch)
        return {even(screenWidth), lines};
    return {even(screenWidth * std::min(1.0, wider)), even(lines / std::max(1.0, wider))};
}

/// To planes, which the scaler makes several times faster than it does packed pixels of this depth.
void PictureFitter::scale(const AVFrame& from, Size size, AVPixelFormat format, Canvas& onto) const {
    const int method = fitting_.progressive ? SWS_AREA : SWS_BICUBIC;
    onto.scaler.reset(sws_getCachedContext(
        onto.scaler.release(), from.width, from.height, AVPixelFormat(from.format), size.width, size.height, format,
        method | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP, nullptr, nullptr, nullptr));
    if (!onto.scaler)
        throw Error("a picture of this size and pixel format cannot be scaled");
    setMatrixAndRange(*onto.scaler, from, warnings_);
    std::array<std::uint8_t*, 4> planes{};
    std::array<int, 4> strides{};
    for (std::size_t p = 0; p < (format == AV_PIX_FMT_GBRAP16 ? 4U : 3U); ++p) {
        onto.planes[p].resize(strideOf(size.width) * std::size_t(size.height) + scalerOverrun);
        planes[p] = reinterpret_cast<std::uint8_t*>(onto.planes[p].data());
        strides[p] = int(strideOf(size.width) * sizeof(std::uint16_t));
    }
    sws_scale(onto.scaler.get(), from.data, from.linesize, 0, from.height, planes.data(), strides.data());
    for (std::size_t p = 0; p < 3 && comesOutShort(from); ++p)
        kernel::stretchToFullScale(onto.planes[p]);
}

/// Alpha is applied first, or the colours that it hides would bleed into the edges of those that show.
void PictureFitter::scaleOverBlack(const AVFrame& from, Size size) {
    scale(from, {from.width, from.height}, AV_PIX_FMT_GBRAP16, unscaled_);
    const av::Owned<AVFrame> overBlack(av_frame_alloc());
    overBlack->format = AV_PIX_FMT_GBRP16;
    overBlack->width = from.width;
    overBlack->height = from.height;
    for (std::size_t p = 0; p < 3; ++p) {
        constexpr std::uint32_t opaque = 65535;
        std::vector<std::uint16_t>& plane = unscaled_.planes[p];
        std::ranges::transform(
            plane, unscaled_.planes[3], plane.begin(),
            [](std::uint32_t level, std::uint32_t alpha) { return std::uint16_t(level * alpha / opaque); });
        overBlack->data[p] = reinterpret_cast<std::uint8_t*>(plane.data());
        overBlack->linesize[p] = int(strideOf(from.width) * sizeof(std::uint16_t));
    }
    scale(*overBlack, size, AV_PIX_FMT_GBRP16, scaled_);
}

void PictureFitter::place(Size size, Orientation orientation, Frame& to) {
    const auto [w, h] = size;
    // The stored pixel that goes top left, and the steps to its right and down.
    const auto stride = int(strideOf(orientation.transposed ? h : w));
    int corner = 0, right = orientation.transposed ? stride : 1, down = orientation.transposed ? 1 : stride;
    const RgbPlanes planes = scaled_.rgb();
    if (orientation.leftForRight)
        corner += (w - 1) * std::exchange(right, -right);
    if (orientation.topForBottom)
        corner += (h - 1) * std::exchange(down, -down);
    const int top = (to.height - h * rowsPerLine()) / 4 * 2;
    to.store.assign(std::size_t(to.width) * to.height * 3, 0);
    for (int y = 0; y < h * rowsPerLine(); ++y) {
        const auto row = to.row(top + y).subspan(std::size_t(to.width - w) / 2 * 3);
        const int first = corner + y / rowsPerLine() * down;
        if (right == 1)
            kernel::interleave({&planes[0][first], &planes[1][first], &planes[2][first]},
                               row.first(3 * std::size_t(w)));
        else
            for (int k = 0; k < 3 * w; ++k)
                row[k] = planes[k % 3][first + k / 3 * right];
    }
}

} // namespace jungle
