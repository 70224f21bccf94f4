#pragma once

#include "Dsp/LineResampler.h"
#include "Dsp/Shaping.h"

/// The vector kernels of the guns. Their outputs are apart from their inputs.
namespace jungle::kernel {

/// out = in * gain + offset, held between 0 and the ceiling
void drive(ConstSamples in, const PowerLaw& law, Samples out);
/// out = the three guns' currents together, times `gain` and held at `limit`. Each is good to 4 parts in 100,000.
/// Returns the sum of the currents themselves.
float senseCurrents(const ConstRgbSamples& in, const std::array<PowerLaw, 3>& laws, float gain, float limit,
                    Samples out);

} // namespace jungle::kernel
