#pragma once

#include <array>
#include <string_view>

namespace jungle {

enum class Phosphors { bt709, ebu, smpteC, p22, ntsc1953 };
inline constexpr std::array<std::string_view, 5> phosphorNames{"bt709", "ebu", "smpte-c", "p22", "ntsc-1953"};

/// The colour temperature of D65.
inline constexpr double d65Kelvin = 6504;

/// Rows give linear R, G and B of BT.709 from the three beam currents. Equal currents make daylight of
/// the given temperature, as bright as the output can show it.
using ColourMatrix = std::array<std::array<float, 3>, 3>;
ColourMatrix lightFromCurrents(Phosphors phosphors, double whiteKelvin);

} // namespace jungle
