#pragma once

#include <array>

/// Test patterns as functions of place: x and y run from 0 to 1 over the 4:3 picture.
namespace jungle::pattern {

using Colour = std::array<float, 3>;

Colour bars(double x, double y);
Colour ramp(double x, double y);
Colour multiburst(double x, double y);
Colour crosshatch(double x, double y);
Colour zonePlate(double x, double y);
Colour card(double x, double y);

} // namespace jungle::pattern
