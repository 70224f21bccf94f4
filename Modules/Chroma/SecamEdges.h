#pragma once

#include "Dsp/SecamBell.h"

namespace jungle {

/// A SECAM transmitter clips the spike that pre-emphasis puts on a strong edge, so the colour after it arrives
/// slowly. This puts the spike back, from how long the frequency has stayed at the limit.
///
/// Pre-emphasis makes e = 3d - 2z of a colour d, where z lags e at the corner frequency w. A step from z0 that
/// has held e at the limit L for a time t is at least (L + 2 z0 x) / (1 + 2x), with x = exp(-3wt). De-emphasis
/// follows that if it is given L + (L - z0) 6x (1 - x) / (1 + 2x)^2 in place of L.
class SecamEdges {
public:
    void prepare(Hertz rate) {
        const double perSample = twoPi * (secam::emphasisCorner / rate);
        share_ = float(1 - std::exp(-perSample));
        decay_ = float(std::exp(-3 * perSample));
        startLine(secam::blueRest);
    }

    void startLine(Hertz rest) {
        lagging_ = float(rest.value);
        limit_ = 0;
    }

    /// On the discriminator's output, before de-emphasis.
    void restore(Samples hertz) {
        constexpr auto lowest = float(secam::lowestFrequency.value), highest = float(secam::highestFrequency.value);
        float lagging = lagging_;
        for (float& sample : hertz) {
            const float limit = sample > highest - margin ? highest : sample < lowest + margin ? lowest : 0;
            if (limit != limit_) {
                limit_ = limit;
                step_ = limit - lagging;
                left_ = 1;
            } else if (limit != 0) {
                left_ *= decay_;
                const float spike = trust * step_ * 6 * left_ * (1 - left_) / ((1 + 2 * left_) * (1 + 2 * left_));
                // A source with no limiter has sent the spike itself.
                sample = limit == highest ? std::max(sample, std::min(sample, limit) + spike)
                                          : std::min(sample, std::max(sample, limit) + spike);
            }
            lagging = lagging * (1 - share_) + sample * share_;
        }
        lagging_ = lagging;
    }

private:
    /// Fitted on bars and blocks with rise times from 0.1 to 0.4 us, in noise down to 20 dB. The discriminator
    /// rings about the limit; and an edge that takes time to rise loses less than a step does.
    static constexpr float margin = 35e3F, trust = 0.75F;

    float share_ = 0, decay_ = 0;
    float lagging_ = 0, limit_ = 0, step_ = 0, left_ = 1; ///< z, L or 0 for neither, L - z0, and x.
};

} // namespace jungle
