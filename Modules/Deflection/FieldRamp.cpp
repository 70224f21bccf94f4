#include "Dsp/Gate.h"
#include "Dsp/Picture.h"
#include "Dsp/Sweep.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// The sawtooth has one amplitude at any field rate, as under a ramp AGC. It is first fitted to the
/// screen (scroll, aspect, jump, zoom), and then corrected for the tube (size, linearity, S).
class FieldRamp final : public Stage {
public:
    enum class Interlace { normal, shiftFirst, shiftSecond };

    Input timing{*this, "timing", Signal::timing, "The field countdown"};
    Input eht{*this, "eht", Signal::control, "A voltage that falls with the EHT, as for ABL", Need::optional};
    Output out{*this, "out", Signal::control, "The V drive, rising down the screen"};
    Output inverted{*this, "inverted", Signal::control, "Its mirror image about the centre level"};
    Output sweep{*this, "sweep", Signal::control,
                 "Height before correction: -1 at the top of a 4:3 screen, 1 at the bottom"};
    Output blanking{*this, "blanking", Signal::control,
                    "1 during retrace, and where zoom or jump cuts the picture"};
    Output sag{*this, "sag", Signal::control, "The fall of EHT in the last field, from 0 to 1"};

    Toggle enabled{*this, "enabled", true, "Off stops the sawtooth at its centre"};
    Parameter centre{*this, "centre", 0, {-12, 12}, Unit::volts, "The level at the middle of the screen"};
    Parameter amplitude{*this, "amplitude", 2, {0, 12}, Unit::volts, "From the top of the picture to the bottom"};
    Parameter size{*this, "size", 100, {0, 200}, Unit::percent, "V size"};
    Parameter shift{*this, "shift", 0, {-2, 2}, Unit::volts, "V shift; positive lowers the picture"};
    Parameter linearity{*this,     "linearity",   0,
                        {-30, 30}, Unit::percent, "Positive shrinks the top half and stretches the bottom"};
    Parameter sCorrection{*this, "s-correction", 0, {0, 20}, Unit::percent, "Draws in the top and the bottom"};
    Parameter ehtCompensation{*this, "eht-compensation", 0, {0, 30}, Unit::percent, "Size taken off at full sag"};
    Parameter ehtHigh{*this, "eht-high", 8, {-12, 12}, Unit::volts, "The EHT input with no sag"};
    Parameter ehtSpan{*this, "eht-span", 7, {0.1, 12}, Unit::volts, "Its fall at full sag"};

    Parameter aspect{*this,     "aspect",      100,
                     {25, 200}, Unit::percent, "Height for a wide mode; 75 fills a 16:9 tube"};
    Parameter scroll{*this, "scroll", 0, {-50, 50}, Unit::percent, "Of half the picture; positive lowers it"};
    Parameter upperLinearity{*this,   "upper-linearity", 0,
                             {0, 30}, Unit::percent,     "Shrinks the top half towards its edge"};
    Parameter lowerLinearity{*this,   "lower-linearity", 0,
                             {0, 30}, Unit::percent,     "Shrinks the bottom half towards its edge"};
    Toggle zoom{*this, "zoom", false, "Stops and blanks the scan beyond the edges of a 16:9 tube"};
    Toggle jump{*this, "jump", false, "Shrinks the picture to two thirds, but not the blanking interval"};
    Choice<Interlace> interlace{*this,
                                "interlace",
                                Interlace::normal,
                                {"normal", "shift-first", "shift-second"},
                                "Half a line's shift lays one field on the other"};

    Parameter blankingEnd{*this, "blanking-end", 19, {0, 60}, Unit::lines, "From the start of field sync"};
    Parameter blankingLead{*this, "blanking-lead", 2, {0, 30}, Unit::lines, "Its start, before field sync"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        sag_ = 0;
        rewind();
    }

    void rewind() override { supply_ = {}; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (opensField(span))
                sag_ = std::clamp((ehtHigh() - supply_.take().value_or(ehtHigh())) / ehtSpan(), 0.0, 1.0);
            if (eht.connected())
                supply_.add(arrivedPart(span, eht.lag()).of(eht.wave()));
            draw(span);
        });
    }

private:
    /// A 16:9 tube is three quarters as high as a 4:3 one; the stop is just beyond it.
    static constexpr double zoomStop = 0.76, jumpShare = 2.0 / 3;

    void draw(const LineSpan& span) {
        const LineLabel& line = span.line;
        const bool retracing = line.row < blankingEnd() || line.row >= line.fieldLines - blankingLead();
        const double start = height(line, 0, retracing), end = height(line, 1, retracing);
        const auto along = [&](double from, double to, const Output& output) {
            span.of(output.pen()).trace(span.of(timing.wave(0)), float(to - from), float(from));
        };
        along(start, end, sweep);
        along(drive(start), drive(end), out);
        along(2 * centre() - drive(start), 2 * centre() - drive(end), inverted);
        const bool stopped = zoom() && std::abs(start + end) / 2 >= zoomStop;
        span.of(blanking.pen()).hold(retracing || stopped ? 1 : 0);
        span.of(sag.pen()).hold(float(sag_));
    }

    double height(const LineLabel& line, double phase, bool retracing) const {
        if (!enabled())
            return 0;
        const Interlace shifted = line.secondField() ? Interlace::shiftSecond : Interlace::shiftFirst;
        const double row = line.row + phase + (line.interlaced() && interlace() == shifted ? 0.5 : 0);
        double y = std::clamp(sweepAt(row, line.fieldLines), -1.5, 1.5) + scroll() / 100;
        y *= 1 - (y < 0 ? upperLinearity() * -y : lowerLinearity() * y * y) / 100;
        y *= aspect() / 100 * (jump() && !retracing ? jumpShare : 1);
        return zoom() ? std::clamp(y, -zoomStop, zoomStop) : y;
    }

    double drive(double y) const {
        const double corrected = y + (linearity() - sCorrection() * y) * y * y / 100;
        const double gain = size() / 100 * (1 - sag_ * ehtCompensation() / 100);
        return centre() + shift() + corrected * gain * amplitude() / 2;
    }

    LineTracker lines_;
    Integrator supply_;
    double sag_ = 0;
};

class EastWest final : public Stage {
public:
    Input sweep{*this, "sweep", Signal::control, "From field-ramp"};
    Input sag{*this, "sag", Signal::control, "From field-ramp", Need::optional};
    Output out{*this, "out", Signal::control, "The parabola; a higher voltage makes a wider line"};
    Parameter centre{*this, "centre", 0, {-12, 12}, Unit::volts, "The level at the middle of the screen"};
    Parameter size{*this, "size", 0, {-5, 5}, Unit::volts, "H size"};
    Parameter pin{*this, "pin", 0, {-5, 5}, Unit::volts, "Taken off at the top and bottom, against pincushion"};
    Parameter phase{*this,     "phase",       0,
                    {-50, 50}, Unit::percent, "Lowers the apex, against keystone; of half the height"};
    Parameter corner{*this, "corner", 0, {-5, 5}, Unit::volts, "Added at the very top and bottom"};
    Parameter ehtCompensation{*this, "eht-compensation", 0, {0, 2}, Unit::volts, "Taken off at full sag"};

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        forEachRun(sag.wave(), [&](Stretch part, float sagged) {
            const WaveView heights = part.of(sweep.wave());
            const WavePen pen = part.of(out.pen());
            if (heights.sampled())
                return plot(heights, sagged, pen.samples());
            heights.forEachPiece([&](Stretch piece, const WaveRun& run) {
                const float first = run.at(piece.begin), last = run.at(piece.end - 1);
                if (!(std::abs(last - first) < straightWithin))
                    return plot(piece.of(heights), sagged, piece.of(pen).samples());
                const double from = parabola(first, sagged), rise = parabola(last, sagged) - from;
                piece.of(pen).ramp(float(from), float(rise / std::max(1.0, double(piece.size()) - 1)));
            });
        });
    }

private:
    /// Of the sweep, which moves by 0.008 in a line. Over so little, a volt of parabola is within 25 uV of its
    /// chord.
    static constexpr float straightWithin = 0.01F;

    double parabola(double height, double sagged) const {
        const double square = (height - phase() / 100) * (height - phase() / 100);
        return centre() + size() - ehtCompensation() * sagged + (corner() * square - pin()) * square;
    }

    void plot(const WaveView& heights, float sagged, Samples volts) const {
        heights.expand(volts);
        for (float& sample : volts)
            sample = float(parabola(sample, sagged));
    }
};

class FieldPulse final : public Stage {
public:
    Input timing{*this, "timing", Signal::timing, "The field countdown"};
    Output out{*this, "out", Signal::control, "The pulse"};
    Toggle enabled{*this, "enabled", true, "Off leaves the output at rest"};
    Parameter start{*this, "start", 0, {-30, 100}, Unit::lines, "From the start of field sync"};
    Parameter length{*this, "length", 3, {0, 100}, Unit::lines, "Of the pulse"};
    Parameter extra625{*this, "extra-625", 0, {-30, 30}, Unit::lines, "Added to the length at 50 Hz"};
    Parameter active{*this, "active", 1, {-12, 12}, Unit::volts, "During the pulse"};
    Parameter rest{*this, "rest", 0, {-12, 12}, Unit::volts, "Between pulses"};

    void prepare(const Setup& setup) override { lines_.prepare(setup.rate); }

    double costPerSample() const override { return 0.05; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            const LineLabel& line = span.line;
            const double lines = length() + (line.scan().lines == scan625.lines ? extra625() : 0);
            std::size_t done = span.begin;
            const auto holdUpTo = [&](std::size_t end, const Parameter& level) {
                const Stretch part{done, std::max(done, end)};
                part.of(out.pen()).hold(level.asFloat());
                done = part.end;
            };
            // A pulse may begin in the line, or the lines, before its own field.
            for (const double from : {start() - line.row, start() - line.row + line.fieldLines})
                if (const Stretch pulse = phasesBetween(span, from, from + lines);
                    enabled() && line.fieldLines > 0 && !pulse.empty()) {
                    holdUpTo(pulse.begin, rest);
                    holdUpTo(pulse.end, active);
                }
            holdUpTo(span.end, rest);
        });
    }

private:
    Stretch phasesBetween(const LineSpan& span, double from, double to) const {
        const auto reach = [&](double phase) {
            return phase <= 0 ? span.begin : span.begin + span.of(timing.wave(0)).findAbove(float(phase));
        };
        return from >= 1 || to <= std::max(from, 0.0) ? Stretch{} : Stretch{reach(from), reach(to)};
    }

    LineTracker lines_;
};

const Registration<FieldRamp> fieldRamp{"field-ramp",
                                        Family::deflection,
                                        "The V sawtooth, with its geometry controls and wide modes",
                                        {"size", "shift"}};
const Registration<EastWest> eastWest{
    "east-west", Family::deflection, "The E-W parabola that sets the width of each line", {"size", "pin"}};
const Registration<FieldPulse> fieldPulse{"field-pulse", Family::deflection,
                                          "A pulse at a set place in every field"};

} // namespace
} // namespace jungle
