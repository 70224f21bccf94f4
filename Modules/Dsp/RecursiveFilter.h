#pragma once

#include "Dsp/Fir.h"

#include <array>

namespace jungle {

/// (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2)
struct Biquad {
    double b0 = 1, b1 = 0, b2 = 0, a1 = 0, a2 = 0;

    /// The bilinear transform of (n[0] + n[1] s + n[2] s^2) / (d[0] + d[1] s + d[2] s^2), where s is j
    /// at `corner`; the response is exact there.
    static Biquad fromAnalogue(std::array<double, 3> n, std::array<double, 3> d, Hertz corner, Hertz rate);
};

/// A biquad in a block form that vectorises: an FIR that cancels the poles' first sixteen steps, then a
/// recursion on every sixteenth sample. Single precision limits it to corners above about 1/2000 of the
/// rate for two poles; slower loops belong at line or field rate.
class RecursiveFilter {
public:
    void prepare(std::size_t maxBlock);
    void set(const Biquad& biquad);
    /// `out` may be `in`.
    void process(ConstSamples in, Samples out);
    void clear();

private:
    Fir forward_;
    History past_;
    float near_ = 0, far_ = 0;
};

} // namespace jungle
