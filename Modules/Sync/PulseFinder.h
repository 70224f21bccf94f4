#pragma once

#include "Dsp/Arithmetic.h"

#include <array>
#include <cstdint>

namespace jungle {

/// Times the pulses of a separated sync signal to a part of a sample, and keeps the latest.
class PulseFinder {
public:
    /// In samples from the start of the signal.
    struct Pulse {
        double start = -1e18, end = -1e18;
        double width() const { return end - start; }
    };

    void prepare(Hertz rate) {
        *this = {};
        narrowest_ = 1.3_us * rate;
        shortestGap_ = 0.7_us * rate;
    }

    void scan(ConstSamples sync, std::int64_t position) {
        constexpr float threshold = 0.5F;
        for (std::size_t i = 0; i < sync.size(); ++i) {
            i += inside_ ? kernel::findBelow(sync.subspan(i), threshold)
                         : kernel::findAbove(sync.subspan(i), threshold);
            if (i == sync.size())
                break;
            const double before = i > 0 ? sync[i - 1] : last_;
            const double back = (sync[i] - threshold) / (sync[i] - before);
            cross(double(position) + double(i) - (back >= 0 && back <= 1 ? back : 0));
        }
        if (!sync.empty())
            last_ = sync.back();
    }

    /// In no particular order. Enough for four lines that are full of copy-protection pulses.
    const std::array<Pulse, 48>& pulses() const { return pulses_; }

private:
    void cross(double time) {
        inside_ = !inside_;
        if (inside_) {
            // Noise can split a pulse in two.
            if (time - open_.end > shortestGap_ || open_.width() < narrowest_ / 2) {
                open_.start = time;
                kept_ = false;
            }
            return;
        }
        open_.end = time;
        if (open_.width() < narrowest_)
            return;
        if (!kept_)
            newest_ = (newest_ + 1) % pulses_.size();
        kept_ = true;
        pulses_[newest_] = open_;
    }

    std::array<Pulse, 48> pulses_{};
    Pulse open_;
    std::size_t newest_ = 0;
    double narrowest_ = 0, shortestGap_ = 0;
    float last_ = 0;
    bool inside_ = false, kept_ = false;
};

} // namespace jungle
