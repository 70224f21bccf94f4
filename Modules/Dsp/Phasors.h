#pragma once

#include "Dsp/Units.h"

#include <complex>
#include <cstdint>

namespace jungle {

/// A unit phasor, good to 1e-11, in a third of the time of `std::polar`.
std::complex<double> phasorAt(double turns);

} // namespace jungle

/// Vector kernels on complex signals. Angles are in turns, good to about 1e-7 of one. Each fills the
/// whole of `out`, which may be one of its inputs.
namespace jungle::kernel {

/// A unit phasor from a phase accumulator in which 2^32 is one turn.
void oscillate(std::uint32_t phase, std::uint32_t step, IqSamples out);
/// The same at a third of the cost, by turning one vector of it. Its rounding depends on where a block begins.
void spin(std::uint32_t phase, std::uint32_t step, IqSamples out);
/// A unit phasor at each angle.
void phasor(ConstSamples turns, IqSamples out);
/// The angle of each sample, from -0.5 to 0.5; 0 at the origin.
void angle(ConstIqSamples in, Samples turns);
void magnitude(ConstIqSamples in, Samples out);
/// out = a * b
void multiply(ConstIqSamples a, ConstIqSamples b, IqSamples out);
/// out = a * b * gain
void multiply(ConstIqSamples a, ConstIqSamples b, std::complex<float> gain, IqSamples out);
/// out = a * conj(b)
void multiplyConjugate(ConstIqSamples a, ConstIqSamples b, IqSamples out);

} // namespace jungle::kernel
