#pragma once

#include <array>
#include <string_view>

namespace jungle {

/// What a pilot tone says of an FM sound carrier. The `pilot` readout of `pilot-detector` holds its number.
enum class Pilot { none, btsc, a2Mono, a2Stereo, a2Dual };
inline constexpr std::array<std::string_view, 5> pilotNames{"none", "btsc", "a2-mono", "a2-stereo", "a2-dual"};

} // namespace jungle
