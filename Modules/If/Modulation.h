#pragma once

#include "Node/Stage.h"

namespace jungle {

/// Which way the vision carrier is modulated. `if-agc` brings its peak to 1 either way.
class Modulation {
public:
    enum class Sense { negative, positive };

    explicit Modulation(Stage& owner)
        : sense_{owner,
                 "modulation",
                 Sense::negative,
                 {"negative", "positive"},
                 "Sync is the peak of the carrier, or (system L) white is"} {}

    bool positive() const { return sense_() == Sense::positive; }
    /// The carrier at blanking. With it, white is at 1 when positive, and at 0.16 when negative.
    float blanking() const { return positive() ? 0.3F : 0.75F; }
    /// Volts of video for a unit of carrier.
    float slope() const { return positive() ? 1.0F : -1.2F; }

private:
    Choice<Sense> sense_;
};

} // namespace jungle
