#pragma once

#include "Dsp/Units.h"

#include <array>
#include <cstdint>

/// Vector kernels at the edge of the program: samples in and pixels out.
namespace jungle::kernel {

/// Each fills `out`, from interleaved pairs unless `out.im` is empty. Integers become -1 to 1.
void unpack(const std::uint8_t* in, IqSamples out);
void unpack(const std::int8_t* in, IqSamples out);
void unpack(const std::uint16_t* in, IqSamples out);
void unpack(const std::int16_t* in, IqSamples out);
void unpack(const float* in, IqSamples out);

/// Interleaved 16-bit R'G'B' to three 8-bit planes of BT.601 Y'CbCr, one after another in `planes`.
void toYCbCr(std::span<const std::uint16_t> rgb, std::uint8_t* planes);
/// The same in 10 bits, to planes that lie anywhere.
void toYCbCr(std::span<const std::uint16_t> rgb, const std::array<std::uint16_t*, 3>& planes);
/// Brings codes whose full scale is 255 * 256 up to 65535.
void stretchToFullScale(std::span<std::uint16_t> codes);
/// Fills `rgb` from three planes.
void interleave(const std::array<const std::uint16_t*, 3>& planes, std::span<std::uint16_t> rgb);

} // namespace jungle::kernel
