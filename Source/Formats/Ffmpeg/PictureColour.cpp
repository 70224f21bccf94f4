#include "Formats/Ffmpeg/PictureColour.h"

#include <Eigen/LU>

#include <optional>

namespace jungle {
namespace {

using Matrix = Eigen::Matrix3d;

constexpr double fullScale = 65535;
constexpr double screenGamma = 2.4; ///< BT.1886
/// In cd/m²: where BT.2408 puts diffuse white, and the peaks of BT.2100's two systems.
constexpr double referenceWhite = 203, pqPeak = 10000, hlgPeak = 1000;
/// Light above this share of white is compressed. Diffuse white then comes out at 89 % of the signal, which
/// leaves highlights the rest.
constexpr float knee = 0.5F;
/// Primaries whose matrix to BT.709's is within this of doing nothing are left alone, as those of 625-line and
/// 525-line television are.
constexpr double samePrimaries = 0.07;
constexpr int fewestHdRows = 720, fewestHdColumns = 1280;

/// BT.2100, table 4.
double pqLight(double signal) {
    constexpr double m1 = 2610.0 / 16384, m2 = 2523.0 / 32, c1 = 3424.0 / 4096, c2 = 2413.0 / 128,
                     c3 = 2392.0 / 128;
    const double root = std::pow(signal, 1 / m2);
    return pqPeak / referenceWhite * std::pow(std::max(root - c1, 0.0) / (c2 - c3 * root), 1 / m1);
}

/// BT.2100, table 5: the light of the scene, from 0 to 1.
double hlgSceneLight(double signal) {
    constexpr double a = 0.17883277, b = 0.28466892, c = 0.55991073;
    return signal <= 0.5 ? signal * signal / 3 : (std::exp((signal - c) / a) + b) / 12;
}

/// The same table's OOTF, whose system gamma is 1.2.
Eigen::Vector3f hlgScreenLight(const Eigen::Vector3f& scene) {
    const float luminance = scene.dot(Eigen::Vector3f(0.2627F, 0.6780F, 0.0593F));
    return scene * (float(hlgPeak / referenceWhite) * std::pow(luminance, 0.2F));
}

/// All three alike, which keeps the hue.
Eigen::Vector3f withHighlightsCompressed(const Eigen::Vector3f& light) {
    const float highest = light.maxCoeff(), over = (highest - knee) / (1 - knee);
    return over > 0 ? Eigen::Vector3f(light * ((knee + (1 - knee) * over / (1 + over)) / highest)) : light;
}

/// To XYZ over that of its own white, so that white stays white.
Matrix relativeXyz(const AVColorPrimariesDesc& space) {
    const auto xyz = [](const AVCIExy& point) {
        const double x = av_q2d(point.x), y = av_q2d(point.y);
        return Eigen::Vector3d(x, y, 1 - x - y);
    };
    Matrix primaries;
    primaries << xyz(space.prim.r), xyz(space.prim.g), xyz(space.prim.b);
    primaries = xyz(space.wp).cwiseInverse().asDiagonal() * primaries;
    return primaries * primaries.inverse().rowwise().sum().asDiagonal();
}

/// The colorants of an ICC profile (ICC.1, 7.3 and 10.31), which are adapted to D50.
std::optional<Matrix> colorantsIn(std::string_view profile) {
    const auto word = [&](std::size_t at) {
        std::uint32_t value = 0;
        for (const char byte : profile.substr(std::min(at, profile.size()), 4))
            value = value << 8U | std::uint8_t(byte);
        return value;
    };
    constexpr std::size_t header = 128, entrySize = 12;
    const std::size_t end = std::min(profile.size(), header + 4 + entrySize * word(header));
    Matrix colorants = Matrix::Zero();
    for (std::size_t entry = header + 4; entry < end; entry += entrySize)
        if (const auto gun = std::string_view("rgb").find(profile[entry]);
            gun != profile.npos && profile.substr(entry + 1, 3) == "XYZ")
            for (std::size_t row = 0; row < 3; ++row)
                colorants(Eigen::Index(row), Eigen::Index(gun)) =
                    std::int32_t(word(word(entry + 4) + 8 + 4 * row)) / 65536.0;
    return colorants.determinant() > 0 ? std::optional(colorants) : std::nullopt;
}

/// For linear light.
Matrix toBt709(const AVFrame& frame) {
    if (const AVFrameSideData* profile = av_frame_get_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE))
        if (const auto colorants = colorantsIn({reinterpret_cast<const char*>(profile->data), profile->size})) {
            const Matrix srgb{{0.4361, 0.3851, 0.1431}, {0.2225, 0.7169, 0.0606}, {0.0139, 0.0971, 0.7141}};
            return srgb.inverse() * *colorants;
        }
    const AVColorPrimariesDesc* own = av_csp_primaries_desc_from_id(frame.color_primaries);
    // NTSC's primaries of 1953 label video that was graded on ordinary tubes.
    if (own == nullptr || frame.color_primaries == AVCOL_PRI_BT470M)
        return Matrix::Identity();
    return relativeXyz(*av_csp_primaries_desc_from_id(AVCOL_PRI_BT709)).inverse() * relativeXyz(*own);
}

std::string nameOr(const char* name) {
    return name != nullptr ? name : "unknown";
}

} // namespace

void setMatrixAndRange(SwsContext& scaler, const AVFrame& frame, MediaWarnings& warnings) {
    const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(AVPixelFormat(frame.format));
    const std::string_view name = format.name;
    if ((format.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0 || name.starts_with("xyz"))
        return;
    const bool grey = format.nb_components < 3;
    const bool fullRange = name.starts_with("yuvj") || frame.color_range == AVCOL_RANGE_JPEG ||
                           (grey && frame.color_range != AVCOL_RANGE_MPEG);
    int matrix = SWS_CS_ITU601;
    switch (grey ? AVCOL_SPC_BT470BG : frame.colorspace) {
    case AVCOL_SPC_BT470BG:
    case AVCOL_SPC_SMPTE170M:
        break;
    case AVCOL_SPC_BT709:
        matrix = SWS_CS_ITU709;
        break;
    case AVCOL_SPC_FCC:
        matrix = SWS_CS_FCC;
        break;
    case AVCOL_SPC_SMPTE240M:
        matrix = SWS_CS_SMPTE240M;
        break;
    case AVCOL_SPC_BT2020_NCL:
        matrix = SWS_CS_BT2020;
        break;
    case AVCOL_SPC_UNSPECIFIED:
        if (!fullRange && (frame.height >= fewestHdRows || frame.width >= fewestHdColumns))
            warnings.add(
                "it does not state its colour matrix; BT.601 is taken, as FFmpeg does, though HD is often BT.709");
        break;
    default:
        matrix = frame.colorspace == AVCOL_SPC_BT2020_CL ? SWS_CS_BT2020 : matrix;
        warnings.add("its colours will be off: the matrix " + nameOr(av_color_space_name(frame.colorspace)) +
                     " is not supported");
    }
    constexpr int unity = 1 << 16;
    const int* coefficients = sws_getCoefficients(matrix);
    sws_setColorspaceDetails(&scaler, coefficients, int(fullRange), coefficients, 1, 0, unity, unity);
}

StudioColour::Transfer StudioColour::transferOf(const AVFrame& frame) {
    switch (frame.color_trc) {
    case AVCOL_TRC_LINEAR:
        return Transfer::linear;
    case AVCOL_TRC_SMPTE2084:
        return Transfer::pq;
    case AVCOL_TRC_ARIB_STD_B67:
        return Transfer::hlg;
    case AVCOL_TRC_LOG:
    case AVCOL_TRC_LOG_SQRT:
    case AVCOL_TRC_SMPTE428:
        warnings_.add("its brightness will be off: the transfer " +
                      nameOr(av_color_transfer_name(frame.color_trc)) + " is not supported");
        return Transfer::gamma;
    default:
        return Transfer::gamma;
    }
}

void StudioColour::tabulate(Transfer transfer) {
    if (!light_.empty() && tabulated_ == transfer)
        return;
    tabulated_ = transfer;
    light_.resize(std::size_t(fullScale) + 1);
    for (std::size_t code = 0; code < light_.size(); ++code) {
        const double signal = double(code) / fullScale;
        light_[code] = float(transfer == Transfer::pq       ? pqLight(signal)
                             : transfer == Transfer::hlg    ? hlgSceneLight(signal)
                             : transfer == Transfer::linear ? signal
                                                            : std::pow(signal, screenGamma));
    }
}

void StudioColour::convert(const AVFrame& frame, const RgbPlanes& pixels) {
    const Transfer transfer = transferOf(frame);
    const bool high = transfer == Transfer::pq || transfer == Transfer::hlg;
    const Eigen::Matrix3f gamut = toBt709(frame).cast<float>();
    const bool wide = (gamut - Eigen::Matrix3f::Identity()).cwiseAbs().maxCoeff() > samePrimaries;
    if (transfer == Transfer::gamma && !wide)
        return;
    if (high)
        warnings_.add("it has a high dynamic range, whose highlights are compressed to fit");
    if (wide)
        warnings_.add("its primaries are converted to BT.709's, and colours beyond those are clipped");
    tabulate(transfer);
    for (std::size_t i = 0; i < pixels[0].size(); ++i) {
        Eigen::Vector3f light(light_[pixels[0][i]], light_[pixels[1][i]], light_[pixels[2][i]]);
        if (transfer == Transfer::hlg)
            light = hlgScreenLight(light);
        if (wide)
            light = gamut * light;
        if (high)
            light = withHighlightsCompressed(light);
        for (int c = 0; c < 3; ++c)
            pixels[std::size_t(c)][i] = std::uint16_t(
                std::lround(fullScale * std::pow(std::clamp(light[c], 0.0F, 1.0F), float(1 / screenGamma))));
    }
}

} // namespace jungle
