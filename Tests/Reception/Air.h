#pragma once

#include "Reception/Bars.h"

/// RF from hacktv, spoilt in memory, and received by `jungle decode`.
namespace jungle::test {

struct Air {
    using Sample = std::complex<float>;

    /// hacktv's bars, with the vision carrier at 0 Hz.
    Air(const std::string& arguments, Hertz sampleRate, Seconds length, Seconds skip = {});

    /// Replaces each sample with `change(sample, Seconds time)`.
    template <class Change>
    Air& each(Change change) {
        for (std::size_t i = 0; i < samples.size(); ++i)
            samples[i] = Sample(change(samples[i], double(i) / rate));
        return *this;
    }

    /// `drift` is the further change in each second.
    Air& shift(Hertz by, Hertz drift = {});
    Air& add(const Air& other, Sample gain, Seconds delay);
    Air& addNoise(double rmsOfEachPart);
    /// Through an anti-alias filter, as a radio would.
    Air& resample(Hertz to);

    Hertz rate;
    std::vector<Sample> samples;
};

/// What `jungle decode` makes of a capture.
struct Decoded {
    /// `input` is the start of a command line, up to the outputs.
    Decoded(const Scratch& scratch, const std::string& input, bool picture = true);

    /// The first value of that name in the report, without its quotes; empty if there is none.
    std::string operator[](const std::string& key) const;
    double number(const std::string& key) const { return std::stod((*this)[key]); }
    double worstBarError() const;

    std::string report, messages;
    std::vector<Frame> frames;
    Trace sound;
};

/// As `cf32`, or only its real part as `f32`.
Decoded decode(const Air& air, bool real = false);

inline constexpr Hertz soundRate = 48.0_kHz;

} // namespace jungle::test
