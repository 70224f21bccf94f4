// What a chip's registers do to its colour decoder.
#include "Dsp/Gate.h"
#include "Node/Registry.h"

#include <complex>

namespace jungle {
namespace {

class ColourControl final : public Stage {
public:
    Input blueIn{*this, "b-y", Signal::video, "Blue colour difference"};
    Input redIn{*this, "r-y", Signal::video, "Red colour difference"};
    Input system{*this, "system", Signal::control, "With a cable here, hue acts on NTSC alone", Need::optional};
    Output blueOut{*this, "b-y", Signal::video, "Blue colour difference"};
    Output redOut{*this, "r-y", Signal::video, "Red colour difference"};
    Parameter colour{*this, "colour", 1, {0, 8}, Unit::none, "Saturation"};
    Parameter subColour{*this, "sub-colour", 0, {-20, 20}, Unit::decibels, "Trims the saturation"};
    Parameter hue{*this, "hue", 0, {-180, 180}, Unit::degrees, "Positive turns skin towards green"};
    Parameter subHue{*this, "sub-hue", 0, {-90, 90}, Unit::degrees, "Trims the hue"};

    double costPerSample() const override { return 0.05; }

    void process(std::size_t count) override {
        forEachRun(system.wave(), [&](Stretch run, float code) {
            const bool turns = !system.connected() || describe(systemFrom(code)).coding == ColourCoding::ntsc;
            const auto gain = std::polar(colour() * subColour.gain(), turns ? radians(hue() + subHue()) : 0);
            if (gain == 1.0 && run.size() == count) {
                blueOut.pass(blueIn);
                redOut.pass(redIn);
                return;
            }
            // The turn is of U and V, which are weighted differently.
            constexpr double redToBlue = vWeight / uWeight;
            const ConstSamples blue = run.of(blueIn.samples()), red = run.of(redIn.samples());
            kernel::mix(blue, float(gain.real()), red, float(-gain.imag() * redToBlue), 0,
                        run.of(blueOut.samples()));
            kernel::mix(blue, float(gain.imag() / redToBlue), red, float(gain.real()), 0, run.of(redOut.samples()));
        });
    }
};

class CrystalSwitch final : public Stage {
public:
    enum class Crystal { any, ntsc, palM, palN, pal };

    Input found{*this, "system", Signal::control, "From system-ident"};
    Output out{*this, "system", Signal::control,
               "The system that the decoder is set to; monochrome if none can be"};
    Output delayed{*this, "delayed", Signal::control, "1 while that system needs the 1H delay line"};
    Choice<Crystal> crystal{*this,
                            "crystal",
                            Crystal::any,
                            {"auto", "ntsc", "pal-m", "pal-n", "4.43"},
                            "Follow the signal, or force one"};
    Choice<ColourCoding> coding{
        *this, "coding", ColourCoding::none, {"auto", "ntsc", "pal", "secam"}, "Follow the signal, or force one"};
    Toggle hasNtsc{*this, "ntsc-fitted", true, "The 3.579545 MHz crystal is there"};
    Toggle hasPalM{*this, "pal-m-fitted", true, "The 3.575611 MHz crystal is there"};
    Toggle hasPalN{*this, "pal-n-fitted", true, "The 3.582056 MHz crystal is there"};
    Toggle hasPal{*this, "443-fitted", true, "The 4.433619 MHz crystal, which SECAM needs too, is there"};
    Toggle secamWins{*this, "secam-wins", false, "A SECAM decoder that finds its signal overrides what is forced"};
    Readout system{*this, "system", Unit::none, "The number on the output"};
    Readout pal{*this, "pal", Unit::lamp, "The decoder is set to PAL"};
    Readout secam{*this, "secam", Unit::lamp, "The decoder is set to SECAM"};
    Readout ntsc{*this, "ntsc", Unit::lamp, "The decoder is set to NTSC"};
    Readout high{*this, "443", Unit::lamp, "The 4.43 MHz crystal is in use"};

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        forEachRun(found.wave(), [&](Stretch run, float code) {
            const TvSystem& chosen = choose(describe(systemFrom(code)));
            run.of(out.pen()).hold(float(chosen.id));
            run.of(delayed.pen())
                .hold(chosen.coding == ColourCoding::pal || chosen.coding == ColourCoding::secam ? 1 : 0);
            system.set(double(chosen.id));
            pal.set(chosen.coding == ColourCoding::pal);
            ntsc.set(chosen.coding == ColourCoding::ntsc);
            secam.set(chosen.coding == ColourCoding::secam);
            high.set(crystalOf(chosen) == Crystal::pal);
        });
    }

private:
    static Crystal crystalOf(const TvSystem& standard) {
        if (standard.coding == ColourCoding::none)
            return Crystal::any;
        if (standard.subcarrier > 4.0_MHz)
            return Crystal::pal;
        return standard.id == System::palM   ? Crystal::palM
               : standard.id == System::palN ? Crystal::palN
                                             : Crystal::ntsc;
    }

    bool fitted(Crystal which) const {
        return std::array{false, hasNtsc(), hasPalM(), hasPalN(), hasPal()}[std::size_t(which)];
    }

    const TvSystem& choose(const TvSystem& signal) const {
        const Crystal wantedCrystal = crystal() == Crystal::any ? crystalOf(signal) : crystal();
        const ColourCoding wantedCoding = coding() == ColourCoding::none ? signal.coding : coding();
        const auto suits = [&](const TvSystem& standard) {
            return fitted(wantedCrystal) && crystalOf(standard) == wantedCrystal && standard.coding == wantedCoding;
        };
        if (suits(signal) || (secamWins() && signal.coding == ColourCoding::secam))
            return describe(signal.id);
        const auto* other = std::ranges::find_if(tvSystems, suits);
        return other != tvSystems.end() ? *other
                                        : describe(&signal.scan == &scan525 ? System::mono525 : System::mono625);
    }
};

class StatusOutput final : public Stage {
public:
    enum class Fact { none, lineLock, sixty, colour, secam, highCrystal };

    Input timing{*this, "timing", Signal::timing, "Holds the lock and the field rate"};
    Input system{*this, "system", Signal::control, "From crystal-switch", Need::optional};
    Input colour{*this, "colour", Signal::control, "From the colour killer", Need::optional};
    Output out{*this, "out", Signal::control, "High while the fact holds"};
    Choice<Fact> shows{
        *this, "shows", Fact::lineLock, {"none", "line-lock", "60-hz", "colour", "secam", "4.43"}, "The fact"};
    Parameter high{*this, "high", 5, {-12, 12}, Unit::volts, "While it holds"};
    Parameter low{*this, "low", 0, {-12, 12}, Unit::volts, "While it does not"};
    Readout state{*this, "state", Unit::lamp, "The output is high"};

    void prepare(const Setup& setup) override { lines_.prepare(setup.rate); }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                holds_ = holds(span);
            span.of(out.pen()).hold(holds_ ? high.asFloat() : low.asFloat());
        });
        state.set(holds_);
    }

private:
    static constexpr float linesAt56Hz = 279;

    bool holds(const LineSpan& span) const {
        const TvSystem& standard = describe(systemFrom(system.wave()[span.begin]));
        return std::array{false,
                          span.line.lineLocked,
                          span.line.fieldLines < linesAt56Hz,
                          colour.wave()[span.begin] > 0.5F,
                          standard.coding == ColourCoding::secam,
                          standard.coding != ColourCoding::none &&
                              standard.subcarrier > 4.0_MHz}[std::size_t(shows())];
    }

    LineTracker lines_;
    bool holds_ = false;
};

const Registration<StatusOutput> statusOutput{
    "status-output",
    Family::chroma,
    "A pin that tells the set's microcontroller one fact about the signal",
    {"shows"}};
const Registration<ColourControl> colourControl{
    "colour-control", Family::chroma, "Saturation and hue, each with its trimmer", {"colour", "hue"}};
const Registration<CrystalSwitch> crystalSwitch{
    "crystal-switch", Family::chroma, "Holds the decoder to the crystals that it has, or to a forced system"};

} // namespace
} // namespace jungle
