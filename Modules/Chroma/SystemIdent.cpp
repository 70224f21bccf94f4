#include "Dsp/BurstGate.h"
#include "Dsp/Phasors.h"
#include "Node/Registry.h"

#include <utility>

namespace jungle {
namespace {

constexpr double averagedLines = 48;

std::complex<double> unit(std::complex<double> z) {
    return z * (1 / (sizeOf(z) + 1e-30));
}

/// How the burst behaves from line to line at one crystal's frequency: it turns steadily in NTSC, and
/// swings either side of a steady turn in PAL.
class CrystalTrial {
public:
    void prepare(Hertz subcarrier, std::size_t length, Hertz rate) {
        *this = {};
        cycles_ = subcarrier / rate;
        fit_.prepare(length);
        fit_.tune(cycles_);
    }

    /// The power in a stretch that is not at this frequency.
    double residue(const ToneFit::Result& fit) const { return fit.variance * double(fit_.length()) / 2; }
    ToneFit::Result fit(const Gate& gate) const { return fit_(gate.samples()); }

    /// A phasor of 0 is a line without a burst.
    void add(std::complex<double> phasor, const Gate& gate, double lineSign) {
        const auto now = unit(phasor) * phasorAt(-cycles_ * double(gate.first()));
        const auto turn = now * std::conj(std::exchange(last_, now));
        steady_ += (turn - steady_) / averagedLines;
        swinging_ += (turn * lineSign - swinging_) / averagedLines;
    }

    ColourCoding coding() const {
        if (std::max(sizeOf(steady_), sizeOf(swinging_)) < 0.35)
            return ColourCoding::none;
        return std::norm(swinging_) > std::norm(steady_) ? ColourCoding::pal : ColourCoding::ntsc;
    }

private:
    ToneFit fit_;
    double cycles_ = 0;
    std::complex<double> last_, steady_, swinging_;
};

/// SECAM shows as a frequency on the back porch that alternates from line to line.
class SecamTrial {
public:
    void prepare(std::size_t length, Hertz rate) {
        fit_.prepare(length / 2);
        const double cycles = (secam::redRest + secam::blueRest) / 2 / rate;
        fit_.tune(cycles);
        advance_ = std::polar(1.0, -twoPi * cycles * double(fit_.length()));
        expected_ = std::sin(twoPi * ((secam::redRest - secam::blueRest) / 2 / rate) * double(fit_.length()));
        alternation_ = steadiness_ = 0;
    }

    void add(ConstSamples gate, double lineSign) {
        if (gate.size() < 2 * fit_.length())
            return;
        const auto turn = unit(fit_(gate.subspan(fit_.length())).phasor * std::conj(fit_(gate).phasor) * advance_);
        alternation_ += (turn.imag() * lineSign - alternation_) / averagedLines;
        steadiness_ += (turn.real() - steadiness_) / averagedLines;
    }

    bool found() const { return steadiness_ > 0.4 && std::abs(alternation_) > 0.4 * std::abs(expected_); }

private:
    ToneFit fit_;
    std::complex<double> advance_;
    double expected_ = 0, alternation_ = 0, steadiness_ = 0;
};

class SystemIdent final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video or chroma"};
    Input timing{*this, "timing", Signal::timing, "Keys the burst and gives the field rate"};
    Input apart{*this, "s-chroma", Signal::video,
                "S-video's chroma. While it has a signal, the burst is looked for here", Need::optional};
    Output out{*this, "system", Signal::control, "The number of the system, for the other colour nodes"};
    Choice<System> forced{*this, "system", System::unknown, systemNames, "Find it from the signal, or force one"};
    Toggle pal{*this, "pal", true, "Accept PAL; a system that is not accepted is shown in monochrome"};
    Toggle palM{*this, "pal-m", true, "Accept PAL-M"};
    Toggle palN{*this, "pal-n", true, "Accept PAL-N"};
    Toggle pal60{*this, "pal-60", true, "Accept PAL at 60 Hz"};
    Toggle ntsc{*this, "ntsc", true, "Accept NTSC"};
    Toggle ntsc443{*this, "ntsc-443", true, "Accept NTSC 4.43"};
    Toggle secam{*this, "secam", true, "Accept SECAM"};
    Readout chosen{*this, "system", Unit::none, "The number on the output"};
    Readout detected{*this, "detected", Unit::none,
                     "The number of the system in the signal, whether accepted or not"};
    Readout colour{*this, "colour", Unit::lamp, "The signal has the colour coding of the chosen system"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        gate_.prepare(gateTo - gateFrom, setup.rate);
        tip_.prepare(gateTo - gateFrom, setup.rate);
        length_ = std::max<std::size_t>(1, std::size_t((gateTo - gateFrom) * setup.rate));
        low_.prepare(ntscSubcarrier, length_, setup.rate);
        high_.prepare(palSubcarrier, length_, setup.rate);
        secamTrial_.prepare(length_, setup.rate);
        found_ = output_ = System::unknown;
        highVotes_ = amplitude_ = depth_ = 0;
        dissent_ = 0;
    }

    void process(std::size_t) override {
        const ConstSamples coloured = (apart.connected() ? apart : in).samples();
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine || span.position + std::int64_t(span.begin) == 0)
                startLine(span.line);
            tip_.collect(span, in.samples(), tipFrom, tipFrom + (gateTo - gateFrom));
            if (gate_.collect(span, coloured, gateFrom, gateTo) && gate_.samples().size() >= length_)
                measure(span.line);
            span.of(out.pen()).hold(float(output_));
        });
        chosen.set(double(output_));
        detected.set(double(found_));
        colour.set(describe(output_).coding != ColourCoding::none &&
                   describe(output_).coding == describe(found_).coding);
    }

private:
    static constexpr Seconds gateFrom = 5.9_us, gateTo = 7.7_us, tipFrom = 1.5_us;
    /// Where a picture starts within the gate, its edge has a steady phase at any frequency. But it leaves ten
    /// times that tone's power or more unexplained, which a burst does only in noise that is on the sync tip too.
    static constexpr double edgeRatio = 5, noiseMargin = 3;

    static System monochrome(const ScanStandard& scan) {
        return &scan == &scan525 ? System::mono525 : System::mono625;
    }

    bool accepts(System system) const {
        const std::array<std::pair<System, const Toggle*>, 7> switches{{{System::pal, &pal},
                                                                        {System::palM, &palM},
                                                                        {System::palN, &palN},
                                                                        {System::pal60, &pal60},
                                                                        {System::ntsc, &ntsc},
                                                                        {System::ntsc443, &ntsc443},
                                                                        {System::secam, &secam}}};
        return std::ranges::any_of(switches,
                                   [&](const auto& entry) { return entry.first == system && (*entry.second)(); });
    }

    void startLine(const ScanLine& line) {
        lineSign_ = -lineSign_;
        output_ = forced() != System::unknown ? forced() : accepts(found_) ? found_ : monochrome(line.scan());
    }

    /// At the two crystals' frequencies.
    std::array<std::complex<double>, 2> fitBursts() const {
        const auto low = low_.fit(gate_), high = high_.fit(gate_);
        const auto& stronger = std::norm(high.phasor) > std::norm(low.phasor) ? high : low;
        const double noise = tip_.samples().size() >= length_ ? high_.residue(high_.fit(tip_)) : 0;
        if (high_.residue(stronger) - noiseMargin * noise > edgeRatio * std::norm(stronger.phasor) / 2)
            return {};
        return {low.phasor, high.phasor};
    }

    void measure(const ScanLine& line) {
        // SECAM has no subcarrier on the lines above the picture.
        if (!line.lineLocked || !line.ordinary() || line.row < float(line.scan().topRow) ||
            !std::isfinite(gate_.mean() + tip_.mean()))
            return;
        const auto [lowBurst, highBurst] = fitBursts();
        const double low = sizeOf(lowBurst), high = sizeOf(highBurst);
        low_.add(lowBurst, gate_, lineSign_);
        high_.add(highBurst, gate_, lineSign_);
        secamTrial_.add(gate_.samples(), lineSign_);
        highVotes_ += (double(high > low) - double(low > high) - highVotes_) / averagedLines;
        amplitude_ += (std::max(low, high) - amplitude_) / averagedLines;
        depth_ += (gate_.mean() - tip_.mean() - depth_) / averagedLines;

        const System verdict = judge(line.scan());
        dissent_ = verdict == found_ ? 0 : dissent_ + 1;
        // A system that was found is given up slowly: after a break in the signal the swing of PAL and SECAM
        // may come back in the other order, and the averages pass through zero.
        const bool holding =
            describe(found_).coding != ColourCoding::none && &describe(found_).scan == &line.scan();
        if (dissent_ > (holding ? 120 : 24))
            found_ = verdict;
    }

    System judge(const ScanStandard& scan) const {
        const bool high = highVotes_ > 0;
        const bool sixty = &scan == &scan525;
        const bool carried = (high ? palSubcarrier : ntscSubcarrier) < rate() / 2;
        if (!carried || amplitude_ < std::max(0.004 * depth_, 1e-9))
            return monochrome(scan);
        if (high && secamTrial_.found())
            return System::secam;
        const ColourCoding coding = (high ? high_ : low_).coding();
        if (coding == ColourCoding::pal)
            return high ? (sixty ? System::pal60 : System::pal) : (sixty ? System::palM : System::palN);
        if (coding == ColourCoding::ntsc)
            return high ? System::ntsc443 : System::ntsc;
        return monochrome(scan);
    }

    LineTracker lines_;
    Gate gate_, tip_;
    CrystalTrial low_, high_;
    SecamTrial secamTrial_;
    std::size_t length_ = 1;
    double lineSign_ = 1, highVotes_ = 0, amplitude_ = 0, depth_ = 0;
    int dissent_ = 0;
    System found_ = System::unknown, output_ = System::unknown;
};

const Registration<SystemIdent> registration{"system-ident", Family::chroma,
                                             "Tells the colour systems apart by their bursts and field rate"};

} // namespace
} // namespace jungle
