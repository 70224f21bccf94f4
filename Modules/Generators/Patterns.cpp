#include "Generators/Patterns.h"

#include "Dsp/Units.h"

#include <string_view>

namespace jungle::pattern {
namespace {

constexpr double aspect = 4.0 / 3;
constexpr double lineMicroseconds = 52;

Colour grey(double level) {
    return {float(level), float(level), float(level)};
}

Colour blend(const Colour& under, const Colour& over, double share) {
    const auto mix = [&](std::size_t c) { return under[c] + (over[c] - under[c]) * float(share); };
    return {mix(0), mix(1), mix(2)};
}

/// How much of a pixel lies within a shape whose edge is `inside` picture heights away.
double cover(double inside) {
    return std::clamp(0.5 + inside * 400, 0.0, 1.0);
}

std::size_t cell(double x, std::size_t count) {
    return std::size_t(std::clamp(x, 0.0, 0.9999) * double(count));
}

// A pattern is drawn while it plays, and std::hypot and std::remainder would take most of that time.
double distance(double across, double down) {
    return std::sqrt(across * across + down * down);
}

double fromNearestMultiple(double place, double pitch) {
    return std::abs(place - pitch * double(std::lrint(place / pitch)));
}

/// How much of a pixel is on a grid of this pitch through the centre of the picture.
double grid(double x, double y, double pitch) {
    const double across = fromNearestMultiple((x - 0.5) * aspect, pitch);
    const double down = fromNearestMultiple(y - 0.5, pitch);
    return cover(0.0022 - std::min(across, down));
}

/// The name, in letters of five by seven dots; u and v run from 0 to 1 over it.
bool inName(double u, double v) {
    constexpr std::array<std::string_view, 7> rows{
        "  ### #   # #   #  ###  #     #####", "   #  #   # ##  # #   # #     #    ",
        "   #  #   # ##  # #     #     #    ", "   #  #   # # # # # ### #     #### ",
        "   #  #   # #  ## #   # #     #    ", "#  #  #   # #  ## #   # #     #    ",
        " ##    ###  #   #  #### ##### #####"};
    return u >= 0 && u < 1 && v >= 0 && v < 1 && rows[cell(v, rows.size())][cell(u, rows[0].size())] == '#';
}

/// Within the circle, from the top: a sky, the bars, the name, gratings, a grey scale and a sunset.
Colour cardCentre(double x, double y) {
    const double u = (x - 0.5) * aspect / 0.84 + 0.5;
    if (y < 0.25)
        return blend({0.05F, 0.2F, 0.5F}, {0.35F, 0.7F, 0.8F}, (y - 0.08) / 0.17);
    if (y < 0.4167)
        return bars(u, y);
    if (y < 0.5833)
        return grey(inName((u - 0.15) / 0.7, (y - 0.4417) / 0.1167) ? 1 : 0);
    if (y < 0.6667) {
        constexpr std::array megahertz{0.5, 1.0, 1.5, 2.0, 2.5, 3.0};
        const std::size_t band = cell(u, megahertz.size());
        return grey(0.5 + 0.35 * std::sin(twoPi * megahertz[band] * lineMicroseconds * (u - double(band) / 6) *
                                          0.84 / aspect));
    }
    if (y < 0.75)
        return grey(double(cell(u, 8)) / 7);
    return blend({0.9F, 0.65F, 0.5F}, {0.6F, 0.12F, 0.15F}, (y - 0.75) / 0.17);
}

} // namespace

Colour bars(double x, double) {
    // White at 100 % and the colours at 75 %, in order of luma; the bits are red, green and blue.
    constexpr std::array<unsigned, 8> guns{7, 6, 3, 2, 5, 4, 1, 0};
    const unsigned on = guns[cell(x, guns.size())];
    const float level = on == 7 ? 1 : 0.75F;
    return {level * float(on >> 2U & 1U), level * float(on >> 1U & 1U), level * float(on & 1U)};
}

Colour ramp(double x, double) {
    return grey(std::clamp(x, 0.0, 1.0));
}

Colour multiburst(double x, double) {
    // A white and a black flag, then the packets of ITU-T J.63's line 18.
    constexpr std::array megahertz{0.5, 1.0, 2.0, 4.0, 4.8, 5.8};
    const std::size_t packet = cell(x, megahertz.size() + 1);
    const double into = x * 7 - double(packet);
    if (packet == 0)
        return grey(into < 0.5 ? 0.8 : 0.2);
    const double cycles = megahertz[packet - 1] * lineMicroseconds / 7 * into;
    return grey(cycles < std::floor(megahertz[packet - 1] * 6) ? 0.5 + 0.3 * std::sin(twoPi * cycles) : 0.5);
}

Colour crosshatch(double x, double y) {
    return grey(grid(x, y, 1.0 / 12));
}

Colour zonePlate(double x, double y) {
    return grey(0.5 + 0.4 * std::cos(twoPi * 165 * (std::pow((x - 0.5) * aspect, 2) + std::pow(y - 0.5, 2))));
}

Colour card(double x, double y) {
    constexpr double pitch = 1.0 / 12;
    const double across = std::abs(x - 0.5) * aspect;
    const double down = std::abs(y - 0.5);
    Colour colour = blend({0.2F, 0.27F, 0.27F}, grey(0.85), grid(x, y, pitch));
    // Castellations, which show overscan.
    if (across > aspect / 2 - pitch / 3 || down > 0.5 - pitch / 3)
        colour = grey((cell(x, 16) + cell(y, 12)) % 2 == 0 ? 0.05 : 0.85);
    // A disc in each corner, for geometry and purity.
    constexpr std::array<Colour, 4> corners{
        {{0.75F, 0.1F, 0.1F}, {0.1F, 0.65F, 0.2F}, {0.15F, 0.25F, 0.8F}, {0.8F, 0.7F, 0.1F}}};
    const double fromCorner = distance(across - 6 * pitch, down - 4 * pitch);
    colour = blend(colour, grey(0.95), cover(0.075 - fromCorner));
    colour = blend(colour, corners[cell(x, 2) + 2 * cell(y, 2)], cover(0.068 - fromCorner));

    const double fromCentre = distance(across, down);
    colour = blend(colour, grey(0.95), cover(0.427 - fromCentre));
    return fromCentre < 0.425 ? blend(colour, cardCentre(x, y), cover(0.42 - fromCentre)) : colour;
}

} // namespace jungle::pattern
