#include "Crt/Phosphors.h"

#include <Eigen/LU>

namespace jungle {
namespace {

struct Chromaticity {
    double x, y;

    Eigen::Vector3d tristimulus() const { return {x / y, 1, (1 - x - y) / y}; }
};

/// In the order of `Phosphors`. P22 is a family; these are the figures usually given for a Trinitron.
constexpr std::array<std::array<Chromaticity, 3>, phosphorNames.size()> primaries{{
    {{{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}}},
    {{{0.640, 0.330}, {0.290, 0.600}, {0.150, 0.060}}},
    {{{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}}},
    {{{0.621, 0.340}, {0.281, 0.606}, {0.152, 0.067}}},
    {{{0.670, 0.330}, {0.210, 0.710}, {0.140, 0.080}}},
}};

/// The CIE daylight locus, from 4000 to 25000 K.
Chromaticity daylight(double kelvin) {
    const double t = 1000 / kelvin;
    const double x = kelvin <= 7000 ? 0.244063 + t * (0.09911 + t * (2.9678 - t * 4.6070))
                                    : 0.237040 + t * (0.24748 + t * (1.9018 - t * 2.0064));
    return {x, -3 * x * x + 2.87 * x - 0.275};
}

Eigen::Matrix3d toTristimulus(Phosphors phosphors, double whiteKelvin) {
    Eigen::Matrix3d colours;
    for (int c = 0; c < 3; ++c)
        colours.col(c) = primaries[std::size_t(phosphors)][std::size_t(c)].tristimulus();
    return colours * (colours.inverse() * daylight(whiteKelvin).tristimulus()).asDiagonal();
}

} // namespace

ColourMatrix lightFromCurrents(Phosphors phosphors, double whiteKelvin) {
    Eigen::Matrix3d light =
        toTristimulus(Phosphors::bt709, d65Kelvin).inverse() * toTristimulus(phosphors, whiteKelvin);
    light /= light.rowwise().sum().maxCoeff();
    constexpr double roundingError = 1e-9;
    ColourMatrix rows{};
    for (int row = 0; row < 3; ++row)
        for (int gun = 0; gun < 3; ++gun)
            if (std::abs(light(row, gun)) > roundingError)
                rows[std::size_t(row)][std::size_t(gun)] = float(light(row, gun));
    return rows;
}

} // namespace jungle
