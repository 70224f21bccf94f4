#include "Reception/Console.h"

#include "Dsp/BurstGate.h"

namespace jungle::test {
namespace {

/// Rises from 0 to 1 over 0.3 us about zero.
double edge(Seconds time) {
    const double x = std::clamp(time / 0.3_us + 0.5, 0.0, 1.0);
    return x * x * (3 - 2 * x);
}

double pulse(Seconds time, Seconds start, Seconds width) {
    return edge(time - start) - edge(time - start - width);
}

std::array<double, 3> barAsYuv(int bar) {
    constexpr std::array<unsigned, 8> guns{7, 6, 3, 2, 5, 4, 1, 0};
    const auto gun = [&](unsigned bit) { return (guns[std::size_t(bar)] >> bit & 1U) * (bar == 0 ? 1 : 0.75); };
    const double y = lumaRed * gun(2) + lumaGreen * gun(1) + lumaBlue * gun(0);
    return {y, uWeight * (gun(0) - y), vWeight * (gun(2) - y)};
}

double syncAt(const BarSource& source, double lines) {
    const ScanStandard& scan = source.system.scan;
    const double slot = std::floor(2 * (lines + 0.02));
    const Seconds time = (lines - slot / 2) / source.lineRate;
    const double half = std::fmod(slot, 2 * source.fieldLines);
    const bool startsLine = std::fmod(slot, 2) == 0;
    if (source.fieldLines == std::floor(source.fieldLines) && half < 6)
        return startsLine ? edge(time) : 1 - edge(time - scan.broadWidth);
    if (source.fieldLines != std::floor(source.fieldLines)) {
        if (half < scan.broadPulses)
            return pulse(time, {}, scan.broadWidth);
        if (half < 2 * scan.broadPulses || half >= 2 * source.fieldLines - scan.broadPulses)
            return pulse(time, {}, scan.equalisingWidth);
    }
    return startsLine ? pulse(time, {}, scan.syncWidth) : 0;
}

} // namespace

Trace BarSource::make(Seconds length, Hertz rate) const {
    const ScanStandard& scan = system.scan;
    const Levels& levels = system.levels;
    return sampled(length, rate, [&](Seconds now) {
        const Seconds t = now + timeError(now) + 40 * fieldLines / lineRate;
        const double lines = t * lineRate;
        const double line = std::floor(lines);
        const double row = std::fmod(line, fieldLines);
        const Seconds time = (lines - line) / scan.lineRate;
        double luma = -levels.syncDepth.value * syncAt(*this, lines);
        if (row < 6 || row >= fieldLines - 3)
            return luma;

        const bool pal = system.coding == ColourCoding::pal;
        const double burst = burstAmplitude(system).value * pulse(time, scan.burstStart, scan.burstLength);
        std::complex<double> chroma = burst * std::polar(1.0, radians(pal ? 135 : 180));
        if (row >= scan.topRow) {
            const double swing = (levels.white - levels.black).value * brightness(int(line / fieldLines) - 40, row);
            luma += levels.black.value * pulse(time, scan.activeStart, scan.activeLength);
            const Seconds width = scan.activeLength / 8;
            const int near = int(std::floor((time - scan.activeStart) / width - 0.5));
            for (int bar = std::max(near, 0); bar <= std::min(near + 1, 7); ++bar) {
                const auto [y, u, v] = barAsYuv(bar);
                const double part = swing * pulse(time, scan.activeStart + width * bar, width);
                luma += part * y;
                chroma += part * std::complex(u, v);
            }
        }
        if (system.coding == ColourCoding::none || chroma == 0.0)
            return luma;
        const double cycles = t * subcarrier;
        const auto phase = float(twoPi * (cycles - std::floor(cycles)));
        const double vSign = pal && std::fmod(line, 2) == 1 ? -1 : 1;
        return luma + chroma.real() * std::sin(phase) + vSign * chroma.imag() * std::cos(phase);
    });
}

} // namespace jungle::test
