#include "Dsp/BurstGate.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/Oscillator.h"
#include "Dsp/SecamBell.h"
#include "Dsp/Synthesis.h"
#include "Generators/Waveforms.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

constexpr Seconds syncEdge = 0.35_us, pictureEdge = 0.4_us;

/// The width of the sync pulse that starts this many half lines after field sync does.
Seconds syncWidthAt(double half, const ScanLine& line, bool startsLine) {
    const ScanStandard& scan = line.scan();
    half = std::fmod(half, std::max(1.0F, 2 * line.fieldLines));
    if (half < scan.broadPulses)
        return scan.broadWidth;
    if (half < 2 * scan.broadPulses || half >= 2 * line.fieldLines - float(scan.broadPulses))
        return scan.equalisingWidth;
    return startsLine ? scan.syncWidth : Seconds{};
}

void addSync(const LineSpan& span, Samples block, Volts depth) {
    // The third is the next line's, whose edge begins in this one.
    for (int half = 0; half < 3; ++half) {
        const Seconds start = half / span.line.scan().lineRate / 2;
        if (const Seconds width = syncWidthAt(2 * span.line.row + float(half), span.line, half != 1);
            width > Seconds{})
            addPulse(span, block, start, start + width, -depth.value, syncEdge);
    }
}

/// The picture stops half-way along a line that ends in an equalising pulse.
Seconds pictureEnd(const ScanLine& line) {
    const ScanStandard& scan = line.scan();
    const Seconds end = scan.activeStart + scan.activeLength;
    return syncWidthAt(2 * line.row + 1, line, false) > Seconds{} ? end - 0.5 / scan.lineRate : end;
}

bool isOrdinary(const ScanLine& line) {
    return syncWidthAt(2 * line.row, line, true) == line.scan().syncWidth;
}

/// PAL's burst blanking moves from field to field, so that each field's first and last bursts are at +135 degrees.
/// A progressive source has no such sequence.
bool carriesBurst(const ScanLine& line, bool vReversed) {
    if (!isOrdinary(line) || !line.interlaced())
        return isOrdinary(line);
    const bool fifty = &line.scan() == &scan625;
    const float earliest = fifty ? 5 : 6.5F, latest = line.fieldLines - (fifty ? 3.5F : 4),
                margin = vReversed ? 1 : 0;
    return line.row >= earliest + margin && line.row <= latest - margin;
}

/// Lines 7 to 15 and 320 to 328 of SECAM.
bool identifies(const ScanLine& line) {
    return line.row >= 6 && line.row < 15;
}

class Encoder final : public Stage {
public:
    Input rgb{*this, "rgb", Signal::rgb, "The picture"};
    Input timing{*this, "timing", Signal::timing, "From the sync generator"};
    Input system{*this, "system", Signal::control, "From the sync generator; PAL if there is no cable",
                 Need::optional};
    Output composite{*this, "composite", Signal::video, "1 V from sync to white"};
    Output luma{*this, "luma", Signal::video, "Luma and sync, as on an S-video lead"};
    Output chroma{*this, "chroma", Signal::video, "Chroma and burst"};
    Parameter lumaBand{*this, "luma-bandwidth", 6.5e6, {1e6, 12e6}, Unit::hertz, "Where luma is 6 dB down"};
    Parameter chromaBand{*this,        "chroma-bandwidth", 1.5e6,
                         {0.4e6, 3e6}, Unit::hertz,        "Where the colour differences are 6 dB down"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        for (Fir& filter : filters_)
            filter.prepare(tapsSpanning(1.4_us, setup.rate), setup.maxBlock);
        for (auto& plane : work_)
            plane.resize(setup.maxBlock);
        setLatency(filters_[0].delay());
        emphasis_.prepare(setup.maxBlock);
        emphasis_.set(Biquad::fromAnalogue({1, 1, 0}, {1, 1.0 / 3, 0}, secam::emphasisCorner, setup.rate));
        antiBell_.prepare(setup.maxBlock);
        antiBell_.set(secamAntiBell(setup.rate));
        carrier_ = {};
        standard_ = &describe(System::pal);
        odd_ = false;
        lineNumber_ = fieldNumber_ = -1;
    }

    void update() override {
        // A SECAM encoder keeps luma out of the subcarrier's band, where it would be taken for colour.
        const bool notched = standard_->coding == ColourCoding::secam;
        filters_[0].design([&](Samples taps) {
            designResponse(taps, rate(), [&](Hertz f) {
                return f > lumaBand.hertz() || (notched && f > 3.5_MHz && f < 5.1_MHz) ? 0.0 : 1.0;
            });
            kernel::scale(taps, 1 / kernel::sum(taps), 0, taps);
        });
        for (std::size_t c = 1; c < 3; ++c)
            filters_[c].design([&](Samples taps) { designLowPass(taps, chromaBand.hertz(), rate(), 70); });
        subcarrier_.setFrequency(standard_->subcarrier, rate());
    }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 3; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                startLine(span);
            matrix(span);
            addSync(span, work_[bright], standard_->levels.syncDepth);
            filters_[0].process(plane(bright, span), span.of(luma.samples()));
            if (standard_->coding == ColourCoding::secam)
                modulateFrequency(span);
            else if (hasBurst(*standard_))
                modulateQuadrature(span);
            else
                kernel::fill(0, span.of(chroma.samples()));
        });
        kernel::mix(luma.samples(), 1, chroma.samples(), 1, 0, composite.samples());
    }

private:
    enum Plane : std::size_t { gate, bright, blue, red, spare };
    Samples plane(Plane which, const LineSpan& span) { return span.of(Samples(work_[which])); }

    void startLine(const LineSpan& span) {
        odd_ = !odd_;
        // SECAM's subcarrier starts afresh on each line, reversed on every third and in every other field.
        lineNumber_ = (lineNumber_ + 1) % 3;
        fieldNumber_ = (fieldNumber_ + int(span.line.startsField())) % 2;
        carrier_ = {};
        const System wanted = systemFrom(system.wave()[span.begin]);
        if (const TvSystem& next = describe(wanted == System::unknown ? System::pal : wanted); &next != standard_) {
            standard_ = &next;
            update();
        }
    }

    /// Y, B-Y and R-Y, or U and V where there is a burst; blanked and at the system's levels.
    void matrix(const LineSpan& span) {
        const ScanLine& line = span.line;
        const Levels& levels = standard_->levels;
        kernel::fill(0, plane(gate, span));
        if (isOrdinary(line) && line.row >= float(line.scan().topRow))
            addPulse(span, work_[gate], line.scan().activeStart, pictureEnd(line), 1, pictureEdge);
        const double swing = (levels.white - levels.black) / peakWhite;
        const auto difference = [](double gain, double ofRed, double ofBlue) {
            return std::array{float(gain * (ofRed - lumaRed)), float(gain * -lumaGreen),
                              float(gain * (ofBlue - lumaBlue)), 0.0F};
        };
        const bool weighted = hasBurst(*standard_);
        kernel::matrix({span.of(rgb[0]), span.of(rgb[1]), span.of(rgb[2])},
                       {{{float(swing * lumaRed), float(swing * lumaGreen), float(swing * lumaBlue),
                          float(levels.black.value)},
                         difference(weighted ? swing * uWeight : swing, 0, 1),
                         difference(weighted ? swing * vWeight * vSign() : swing, 1, 0)}},
                       {plane(gate, span).data()}, {plane(bright, span), plane(blue, span), plane(red, span)});
    }

    double vSign() const { return standard_->coding == ColourCoding::pal && !odd_ ? -1 : 1; }

    void modulateQuadrature(const LineSpan& span) {
        const bool pal = standard_->coding == ColourCoding::pal;
        const ScanStandard& scan = span.line.scan();
        if (pal ? carriesBurst(span.line, vSign() < 0) : isOrdinary(span.line)) {
            const auto burst = std::polar(burstAmplitude(*standard_).value, radians(pal ? 135 * vSign() : 180));
            addPulse(span, work_[blue], scan.burstStart, scan.burstStart + scan.burstLength, burst.real(), 0.2_us);
            addPulse(span, work_[red], scan.burstStart, scan.burstStart + scan.burstLength, burst.imag(), 0.2_us);
        }
        // Each plane is used again once it is done with.
        const Samples u = plane(bright, span), v = plane(blue, span);
        filters_[1].process(plane(blue, span), u);
        filters_[2].process(plane(red, span), v);
        // U sin + V cos, with the phase of the sine at zero where the signal starts.
        const IqSamples carrier{plane(gate, span), plane(spare, span)};
        const double sample = double(span.position) + double(span.begin) - double(latency());
        subcarrier_.setPhase(sample * (standard_->subcarrier / rate()));
        subcarrier_.spin(carrier);
        kernel::modulate(v, u, carrier, span.of(chroma.samples()));
    }

    /// A ramp to 350 kHz from the rest frequency: up on red lines, and down on blue.
    void drawIdentification(const LineSpan& span, Samples block) const {
        constexpr Hertz swing = 350.0_kHz;
        const ScanStandard& scan = span.line.scan();
        const Seconds rise = odd_ ? 15.0_us : 18.0_us;
        const double level =
            peakWhite.value * (odd_ ? swing / secam::redDeviation : -(swing / secam::blueDeviation));
        const Stretch active = span.between(scan.activeStart, scan.activeStart + scan.activeLength);
        for (std::size_t i = active.begin; i < active.end; ++i) {
            const Seconds time = (double(span.position) + double(i) - span.line.start) / span.rate;
            block[i] = float(level * std::min(1.0, (time - scan.activeStart) / rise));
        }
    }

    void modulateFrequency(const LineSpan& span) {
        constexpr double restAmplitude = 0.23 * 0.7 / 2;
        const Hertz rest = odd_ ? secam::redRest : secam::blueRest;
        const double perVolt = (odd_ ? secam::redDeviation : secam::blueDeviation) / rate() / peakWhite.value;
        const Samples signal = plane(odd_ ? red : blue, span);
        if (identifies(span.line))
            drawIdentification(span, work_[odd_ ? red : blue]);
        filters_[1].process(signal, signal);
        emphasis_.process(signal, signal);
        kernel::scale(signal, float(perVolt), float(rest / rate()), signal);
        kernel::limit(signal, float(secam::lowestFrequency / rate()), float(secam::highestFrequency / rate()),
                      signal);
        carrier_.integrate(signal);
        kernel::phasor(signal, {signal, plane(spare, span)});
        antiBell_.process(signal, signal);

        const Seconds late = double(latency()) / rate();
        const bool turned = (lineNumber_ == 2) != (fieldNumber_ == 1);
        kernel::fill(0, plane(gate, span));
        if (identifies(span.line) || (isOrdinary(span.line) && span.line.row >= float(span.line.scan().topRow)))
            addPulse(span, work_[gate], span.line.scan().burstStart + late, pictureEnd(span.line) + late,
                     turned ? -restAmplitude : restAmplitude, pictureEdge);
        kernel::multiply(signal, plane(gate, span), 1, span.of(chroma.samples()));
    }

    LineTracker lines_;
    std::array<Fir, 3> filters_;
    std::array<std::vector<float>, 5> work_;
    Oscillator subcarrier_;
    RecursiveFilter emphasis_, antiBell_;
    FmOscillator carrier_;
    const TvSystem* standard_ = &describe(System::pal);
    bool odd_ = false;
    int lineNumber_ = -1, fieldNumber_ = -1; ///< Within SECAM's sequence of phases.
};

const Registration<Encoder> registration{"encoder", Family::generators, "PAL, NTSC and SECAM encoder"};

} // namespace
} // namespace jungle
