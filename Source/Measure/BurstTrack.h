#pragma once

#include "Measure/VideoLines.h"

namespace jungle {

/// How far the sample rate must exceed twice a subcarrier, for that to be told from its alias.
inline constexpr Hertz subcarrierRoom = 1.0_MHz;

constexpr Seconds burstMiddle(const ScanStandard& scan) {
    return scan.burstStart + scan.burstLength / 2;
}

/// The phasor of a line's burst, against sample 0 of the signal.
std::complex<double> burstOn(const VideoLines& video, const VideoLines::Line& line, Hertz subcarrier);

/// Each line's burst, against an oscillator that makes `cyclesPerLine` from one tick of a line clock to the next.
struct BurstTrack {
    System system;
    double cyclesPerLine;
    std::vector<double> clock; ///< A tick for each line, in samples.
    std::vector<std::complex<double>> bursts;
    double size = 0; ///< Of a typical burst.
};

/// The PAL or NTSC system, with its subcarrier below `bandwidth`, whose bursts the signal holds.
std::optional<BurstTrack> findBursts(const VideoLines& video, Hertz bandwidth);
bool carriesSecam(const VideoLines& video, Hertz bandwidth);

} // namespace jungle
