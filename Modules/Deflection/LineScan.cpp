// Line deflection: the drive pulse, the output stage that it switches, and the loop round the two.
#include "Dsp/Picture.h"
#include "Dsp/Shaping.h"
#include "Dsp/Sweep.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// The length of a line, as the one before suggests; a jump in the time base does not count.
Seconds periodOf(const ScanLine& line, Hertz rate) {
    return std::clamp(line.period / rate, 58.0_us, 70.0_us);
}

/// A pulse in every line, with its middle at `centre` after 0H.
kernel::PulseShape shapeOf(Seconds centre, Seconds width, const ScanLine& line, Hertz rate) {
    const Seconds period = periodOf(line, rate);
    return {float(centre / period), float(width / period), float(edgeTime(rate) / period)};
}

/// As `kernel::pulse`, from `low` to `high`. On a ramp it is four straight runs in a turn.
void drawPulse(const WaveView& phase, kernel::PulseShape shape, float low, float high, const WavePen& out) {
    const auto plot = [&](Stretch part) {
        const Samples volts = part.of(out).samples();
        part.of(phase).expand(volts);
        kernel::pulse(volts, shape, volts);
        kernel::scale(volts, high - low, low, volts);
    };
    const double outer = (shape.width + shape.edge) / 2.0, inner = (shape.width - shape.edge) / 2.0;
    if (phase.sampled() || !(inner > 0 && outer < 0.5))
        return plot({0, phase.size()});
    const std::array corners{-outer, -inner, inner, outer, 1 - outer};
    phase.forEachPiece([&](Stretch piece, const WaveRun& run) {
        if (!(run.slope > 0 && run.slope < 1 && std::abs(run.at(piece.begin)) < 2))
            return plot(piece);
        for (Stretch part{piece.begin, piece.begin}; part.end < piece.end; part.begin = part.end) {
            double turns = run.level + double(run.slope) * (double(part.begin) - run.origin) - shape.centre;
            turns -= std::floor(turns + 0.5);
            const auto next = std::size_t(std::ranges::upper_bound(corners, turns) - corners.begin());
            const double samples = std::ceil((corners[next] - turns) / run.slope);
            part.end += std::size_t(std::clamp(samples, 1.0, double(piece.end - part.begin)));
            const double perTurn = (high - low) / shape.edge;
            if (next % 2 == 0)
                part.of(out).hold(next == 2 ? high : low);
            else
                part.of(out).ramp(float(low + (outer - std::abs(turns)) * perTurn),
                                  float((next == 1 ? run.slope : -run.slope) * perTurn));
        }
    });
}

/// The second AFC moves the drive until the flyback comes when it should, whatever the output
/// transistor's storage time.
class LineDrive final : public Stage {
public:
    Input timing{*this, "timing", Signal::timing, "The line oscillator"};
    Input flyback{*this, "flyback", Signal::control, "From line-output, by a feedback cable", Need::optional};
    Input sweep{*this, "sweep", Signal::control, "From field-ramp, for bow and angle", Need::optional};
    Input stop{*this, "stop", Signal::control, "Above 0.5 V it stops the drive", Need::optional};
    Output out{*this, "out", Signal::control, "The drive pulse"};
    Toggle enabled{*this, "enabled", true, "Off stops the drive"};
    Parameter phase{*this,         "phase",       0,
                    {-8e-6, 8e-6}, Unit::seconds, "The flyback's lateness; positive moves the picture left"};
    Parameter bow{*this, "bow", 0, {-2e-6, 2e-6}, Unit::seconds, "Added to the phase at the top and bottom"};
    Parameter angle{*this,         "angle",       0,
                    {-2e-6, 2e-6}, Unit::seconds, "Added at the bottom, and taken off at the top"};
    Parameter width{*this, "width", 26e-6, {5e-6, 45e-6}, Unit::seconds, "Of the pulse"};
    Parameter high{*this, "high", 5, {-12, 12}, Unit::volts, "During the pulse"};
    Parameter low{*this, "low", 0, {-12, 12}, Unit::volts, "Between pulses"};
    Parameter stopped{*this, "stopped", 0, {-12, 12}, Unit::volts, "When the drive is stopped"};
    Parameter threshold{*this, "threshold", 2.5, {-12, 12}, Unit::volts, "Where the flyback pulse is sliced"};
    Readout storage{*this, "storage", Unit::seconds, "From the drive's rise to the middle of the flyback"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        const double linesInFlight = (double(flyback.lag()) / setup.rate) * scan525.lineRate;
        aims_.assign(std::size_t(linesInFlight * 1.1) + 4, 0.0);
        loopGain_ = 0.4 / double(aims_.size());
        lead_ = usualLead;
        shape_ = {0, 0, 1};
        halt_.prepare(setup.maxBlock);
        rewind();
    }

    void rewind() override { std::ranges::fill(aims_, -std::numeric_limits<double>::infinity()); }

    void process(std::size_t count) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            const std::int64_t first = position() + std::int64_t(span.begin);
            if (span.startsLine || first == 0)
                aim(span.line, sweep.wave()[span.begin]);
            drawPulse(span.of(timing.wave(0)), shape_, low.asFloat(), high.asFloat(), span.of(out.pen()));
            timer_.scan(span.of(flyback.wave()), first, threshold.asFloat(),
                        [&](double middle) { compare(middle - double(flyback.lag())); });
        });
        if (!enabled()) {
            out.pen().hold(stopped.asFloat());
        } else if (stop.wave().findAbove(stopsFrom) < count) {
            kernel::transition(stop.samples(), stopsFrom, stopsBy, halt_(count));
            kernel::fade(out.samples(), stopped.asFloat(), halt_(count), out.samples());
        }
        storage.set(lead_.value);
    }

private:
    static constexpr float stopsFrom = 0.4F, stopsBy = 0.6F;
    static constexpr Seconds usualLead = 16.0_us, shortestLead = 6.0_us, longestLead = 30.0_us;

    /// Places this line's drive, which brings the flyback that opens the next line.
    void aim(const ScanLine& line, double height) {
        height = std::abs(height) < 2 ? height : 0;
        const Seconds wanted = blankingMiddle(line.scan()) + Seconds{phase() + (bow() * height + angle()) * height};
        shape_ = shapeOf(wanted - lead_ + width.seconds() / 2, width.seconds(), line, rate());
        newest_ = (newest_ + 1) % aims_.size();
        aims_[newest_] = line.start + (periodOf(line, rate()) + wanted) * rate();
    }

    void compare(double middle) {
        const double aim = std::ranges::min(aims_, {}, [&](double sample) { return std::abs(middle - sample); });
        if (const Seconds late = (middle - aim) / rate(); std::abs(late.value) < longestLead.value)
            lead_ = std::clamp(lead_ + late * loopGain_, shortestLead, longestLead);
    }

    LineTracker lines_;
    PulseTimer timer_;
    std::vector<double> aims_; ///< When each flyback still on its way round the loop was meant to come.
    Workspace halt_;
    std::size_t newest_ = 0;
    kernel::PulseShape shape_{};
    Seconds lead_;
    double loopGain_ = 0;
};

class LineOutput final : public Stage {
public:
    Input drive{*this, "drive", Signal::control, "From line-drive"};
    Output flyback{*this, "flyback", Signal::control, "A pulse for each rise of the drive"};
    Parameter storage{*this, "storage", 10e-6, {2e-6, 24e-6}, Unit::seconds, "From the drive's rise to the pulse"};
    Parameter width{*this, "width", 12e-6, {2e-6, 20e-6}, Unit::seconds, "Of the pulse"};
    Parameter height{*this, "height", 5, {0, 12}, Unit::volts, "Of the pulse"};
    Parameter threshold{*this, "threshold", 2.5, {-12, 12}, Unit::volts, "Where the drive switches the transistor"};

    void prepare(const Setup&) override { rewind(); }

    void rewind() override { rise_ = fall_ = -std::numeric_limits<double>::infinity(); }

    void process(std::size_t count) override {
        done_ = 0;
        edges_.scan(drive.wave(), position(), threshold.asFloat(), [&](double sample, bool rising) {
            if (!rising || sample < fall_ + edge())
                return;
            drawPulse(count);
            rise_ = sample + std::max(storage.seconds() * rate(), edge());
            fall_ = rise_ + width.seconds() * rate();
        });
        drawPulse(count);
        Stretch{done_, count}.of(flyback.pen()).hold(0);
    }

private:
    double edge() const { return edgeTime(rate()) * rate(); }

    /// Writes this block as far as the end of the latest pulse.
    void drawPulse(std::size_t count) {
        const auto now = [&] { return double(position() + std::int64_t(done_)); };
        const auto upTo = [&](double sample) {
            const auto end =
                std::size_t(std::clamp(std::ceil(sample) - double(position()), double(done_), double(count)));
            return Stretch{std::exchange(done_, end), end}.of(flyback.pen());
        };
        const double slope = height() / edge(), middle = (rise_ + fall_) / 2;
        upTo(rise_ - edge() / 2).hold(0);
        const auto rising = float(height() / 2 + (now() - rise_) * slope);
        upTo(std::min(rise_ + edge() / 2, middle)).ramp(rising, float(slope));
        upTo(fall_ - edge() / 2).hold(height.asFloat());
        const auto falling = float(height() / 2 + (fall_ - now()) * slope);
        upTo(fall_ + edge() / 2).ramp(falling, float(-slope));
    }

    std::size_t done_ = 0;
    EdgeFinder edges_;
    double rise_ = 0, fall_ = 0;
};

class LinePulse final : public Stage {
public:
    Input timing{*this, "timing", Signal::timing, "The line oscillator"};
    Input other{*this, "other", Signal::control, "A pulse to merge with; the higher passes", Need::optional};
    Output out{*this, "out", Signal::control, "The pulse"};
    Toggle enabled{*this, "enabled", true, "Off passes only the other pulse"};
    Parameter before{*this,           "before",      6e-6,
                     {-30e-6, 30e-6}, Unit::seconds, "Its start, before the middle of line blanking"};
    Parameter after{*this,           "after",       6e-6,
                    {-30e-6, 30e-6}, Unit::seconds, "Its end, after the middle of line blanking"};
    Parameter height{*this, "height", 5, {0, 12}, Unit::volts, "Of the pulse"};

    void prepare(const Setup& setup) override { lines_.prepare(setup.rate); }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            const Seconds centre = blankingMiddle(span.line.scan()) + (after.seconds() - before.seconds()) / 2;
            drawPulse(span.of(timing.wave(0)),
                      shapeOf(centre, before.seconds() + after.seconds(), span.line, rate()), 0,
                      enabled() ? height.asFloat() : 0, span.of(out.pen()));
        });
        if (other.wave().findAbove(0) < other.wave().size())
            kernel::maximum(out.samples(), other.samples(), out.samples());
    }

private:
    LineTracker lines_;
};

const Registration<LineDrive> lineDrive{
    "line-drive", Family::deflection, "The H drive pulse, with the second AFC, phase, bow and angle", {"phase"}};
const Registration<LineOutput> lineOutput{"line-output", Family::deflection,
                                          "The line output stage: turns H drive into flyback pulses"};
const Registration<LinePulse> linePulse{"line-pulse", Family::deflection,
                                        "A pulse at a set place in every line, as for wider blanking"};

} // namespace
} // namespace jungle
