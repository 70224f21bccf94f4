#pragma once

#include "Dsp/Units.h"

/// The 32-line standard of the Narrow-bandwidth Television Association. Lines run up the picture, and follow
/// each other from right to left. Each begins with a sync pulse, except the first of a frame.
namespace jungle::nbtv {

inline constexpr int lines = 32;
inline constexpr Hertz lineRate = 400.0_Hz, frameRate = lineRate / lines;
inline constexpr Seconds syncWidth = 0.1_ms; ///< The shortest allowed.
inline constexpr double aspect = 2.0 / 3;
inline constexpr Volts syncDepth = 0.3_V;

} // namespace jungle::nbtv
