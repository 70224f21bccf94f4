#include "Crt/Yoke.h"

namespace jungle {

Yoke::Yoke(Stage& owner)
    : flyback_{owner, "flyback", Signal::control, "From line-output: each pulse starts a scan", Need::optional},
      vertical_{owner, "vertical", Signal::control, "The V drive", Need::optional},
      eastWest_{owner, "east-west", Signal::control, "The E-W drive", Need::optional},
      shape_{owner, "aspect", Shape::normal, {"4:3", "16:9"}, "A 16:9 tube is as wide, and three quarters as high"},
      overscan_{owner, "overscan", 0, {-30, 30}, Unit::percent, "How much larger the scan is than the screen"},
      flybackThreshold_{owner,     "flyback-threshold", 2.5,
                        {-12, 12}, Unit::volts,         "Half the height of the flyback pulse"},
      verticalCentre_{owner,     "vertical-centre", 0,
                      {-12, 12}, Unit::volts,       "The V drive at the middle of the screen"},
      verticalAmplitude_{owner,      "vertical-amplitude", 2,
                         {0.01, 12}, Unit::volts,          "From the top of a 4:3 screen to the bottom"},
      flatness_{owner, "flatness", 0, {0, 8}, Unit::percent, "The S correction that its flat face needs"},
      eastWestCentre_{owner, "east-west-centre", 0, {-12, 12}, Unit::volts, "The E-W drive for full width"},
      eastWestGain_{owner, "east-west-gain", 20, {-100, 100}, Unit::percent, "Width for each volt of E-W drive"},
      pincushion_{owner, "pincushion", 0, {-20, 20}, Unit::percent, "The narrowing that the top and bottom need"},
      breathing_{owner, "breathing", 0, {0, 20}, Unit::percent, "How much a white field swells as the EHT sags"} {}

void Yoke::rewind() {
    linesSinceFlyback_ = 0;
}

void Yoke::follow(const LineSpan& span) {
    rate_ = span.rate;
    if (span.startsLine && energised())
        ++linesSinceFlyback_;
    timer_.scan(span.of(flyback_.wave()), span.position + std::int64_t(span.begin), flybackThreshold_.asFloat(),
                [&](double middle) {
                    const double late = middle - span.line.start - blankingMiddle(span.line.scan()) * rate_;
                    flybackLate_ = std::remainder(late, span.line.period) / rate_;
                    linesSinceFlyback_ = 0;
                });
    for (std::size_t i = 0; i < probes.size(); ++i)
        if (span.reaches(probes[i])) {
            const auto last = std::size_t(span.indexAt(probes[i]) - 1);
            verticalVolts_[i] = vertical_.wave()[last];
            probedAt_[i] = span.position + std::int64_t(last);
            eastWestVolts_ = eastWest_.wave()[last];
        }
}

/// From -1 at the top of a 4:3 screen to 1 at the bottom. A flat face stretches the ends of the scan.
double Yoke::heightOf(double volts) const {
    constexpr double farthest = 2;
    const double current = (volts - verticalCentre_()) / (verticalAmplitude_() / 2);
    double height = 0;
    for (int refinement = 0; refinement < 6; ++refinement)
        height = std::clamp(current + flatness_() / 100 * height * height * height, -farthest, farthest);
    return std::isfinite(height) ? height : farthest;
}

Yoke::Trace Yoke::trace(const ScanLine& line, double period, LineStore::Window nominal, double load) const {
    const ScanStandard& scan = line.scan();
    const double growth = (1 + overscan_() / 100) * (1 + breathing_() / 100 * load);

    double height = sweepAt(line.row + 0.5, line.fieldLines), pitch = 1, stretch = growth;
    if (vertical_.connected()) {
        const double early = heightOf(verticalVolts_[0]), late = heightOf(verticalVolts_[1]);
        const double linesApart = std::max(1.0, std::abs(double(probedAt_[1] - probedAt_[0]))) / period;
        height = (early + late) / 2;
        pitch = std::abs(rowAt(late, line.fieldLines) - rowAt(early, line.fieldLines)) / linesApart;
        stretch *= aspect() * 3 / 4;
    }

    const double driven = eastWest_.connected() ? eastWestGain_() / 100 * (eastWestVolts_ - eastWestCentre_()) : 0;
    const double wanted = growth * (1 + driven) / (1 - pincushion_() / 100 * height * height);
    const double width = wanted > 0.4 ? std::min(wanted, 4.0) : 0.4;
    const double middle = (scan.activeStart + scan.activeLength / 2) * scan.lineRate;
    const double start = middle + flybackLate_ * rate_ / period + (nominal.start - middle) / width;
    return {{start, nominal.length / width},
            rowAt(height * stretch, line.fieldLines) - 0.5,
            std::min(pitch * stretch, 8.0),
            width};
}

} // namespace jungle
