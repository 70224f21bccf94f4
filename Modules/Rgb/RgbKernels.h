#pragma once

#include "Dsp/LineResampler.h"

/// The RGB stages' vector kernels. Each makes one pass, and its outputs are apart from its inputs.
namespace jungle::rgb {

/// The picture control: the gain and the brightness fall with each volt that `limit` is below `start`.
struct Contrast {
    LevelOrSamples limit;
    float start, span, gain, gainLost, dimming;
};
void turnDown(const ConstRgbSamples& in, const Contrast& contrast, const RgbSamples& out);

/// Adds shares of red and blue, as far as the least of the three has gone from `onset` to `white`.
struct Tint {
    float onset, white, red, blue;
};
void tintWhites(const ConstRgbSamples& in, const Tint& tint, Samples red, Samples blue);

/// Adds a triangle that is `height` at the knee, and nothing at 0 and at `white`.
struct Knee {
    float knee, white, height;
};
void bend(ConstSamples in, const Knee& knee, Samples out);

struct OutputStage {
    struct Channel {
        LevelOrSamples hold;
        float gain, brightness, reference, holdGain, black;
        bool on;
    };
    std::array<Channel, 3> channels;
    LevelOrSamples lineBlanking, fieldBlanking, pictureOff, mute, pulses;
    float threshold, limit, blankingLevel, supply;
};
void driveAndBlank(const ConstRgbSamples& in, const OutputStage& stage, const RgbSamples& out);

} // namespace jungle::rgb
