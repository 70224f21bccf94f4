#pragma once

#include "Dsp/Units.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace jungle {

/// Composite video, AM vision, FM vision, or a sound carrier alone.
enum class SignalKind { cvbs, am, fm, sif };
/// Also the names of a receiver patch's inputs.
const std::vector<std::string>& signalKindNames();

/// What the user said; the rest is found.
struct ProbeHints {
    std::optional<SignalKind> signal;
    std::optional<Hertz> carrier, sound;
};

struct ProbeResult {
    SignalKind signal = SignalKind::cvbs;
    std::map<std::string, std::string> variables; ///< For `Netlist::assign`; see docs/patches.md.
    std::optional<Hertz> carrier, sound;
    bool swapped = false;
    std::vector<std::string> warnings;

    /// Sets `sound`, and the variables that follow from it.
    void setSound(std::optional<Hertz> spacing, bool amplitudeModulated);
};

/// Works out how to receive a signal from a few fields of it; `opening.im` is empty for a real capture.
/// Nothing if there is no television in it.
std::optional<ProbeResult> probe(ConstIqSamples opening, Hertz rate, const ProbeHints& hints);

/// For a signal that `probe` refused: the number of samples after which it repeats, if it does.
std::optional<double> repeatLength(ConstIqSamples opening);

} // namespace jungle
