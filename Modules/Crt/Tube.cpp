#include "Crt/FrameCadence.h"
#include "Crt/FrameSize.h"
#include "Crt/Optics.h"
#include "Crt/Screen.h"
#include "Crt/VelocityCoil.h"
#include "Crt/Yoke.h"
#include "Dsp/Picture.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class Tube final : public Stage {
public:
    enum class Fit { screen, normal, wide };

    Input rgb{*this, "rgb", Signal::rgb, "The picture"};
    Input timing{*this, "timing", Signal::timing, "Cuts the picture into lines and frames"};
    Output cathode{*this, "cathode", Signal::control,
                   "The three cathode currents across the sense resistor, for akb"};
    Output beam{*this, "beam", Signal::control, "The mean beam current, at 1 V for each mA, for ABL"};
    FrameSize size{*this};
    Parameter black{*this, "black", 0, {-10, 10}, Unit::volts, "The input at which a new gun cuts off"};
    Parameter swing{*this, "swing", peakWhite.value, {0.01, 10}, Unit::volts, "From there to white"};
    Parameter whiteCurrent{*this, "white-current", 0.4e-3, {0, 5e-3}, Unit::amperes, "Of each gun, at white"};
    Parameter sense{*this,    "sense",    175e3,
                    {0, 2e6}, Unit::none, "The sense resistor in ohms; its voltage clips at 4 V"};
    std::array<Gun, 3> guns{{{*this, "red"}, {*this, "green"}, {*this, "blue"}}};
    Choice<Phosphors> phosphors{*this, "phosphors", Phosphors::bt709, phosphorNames,
                                "Their colours; the output is BT.709"};
    Parameter whitePoint{*this,         "white-point", d65Kelvin,
                         {4000, 15000}, Unit::kelvin,  "The colour of equal currents"};
    Yoke yoke{*this};
    Parameter scanLines{*this,    "scan-lines",  0,
                        {0, 100}, Unit::percent, "Shows the beam itself, in a frame taller than the standard's"};
    Parameter spot{*this,     "spot",        45,
                   {10, 150}, Unit::percent, "A dim beam's width, of the distance between lines"};
    Choice<Screen::Mask> mask{*this,
                              "mask",
                              Screen::Mask::none,
                              {"none", "grille", "slot", "dots"},
                              "Shown in a frame taller than the standard's"};
    Parameter maskDepth{*this, "mask-depth", 50, {0, 100}, Unit::percent, "How strongly it shows"};
    Parameter maskPitch{*this, "mask-pitch", 3, {3, 24}, Unit::pixels, "From one triad to the next"};
    Optics optics{*this};
    VelocityCoil coil{*this};
    Parameter lineBlanking{*this,
                           "line-blanking",
                           0,
                           {0, 20e-6},
                           Unit::seconds,
                           "The tube's own, which evens the side borders of a frame that is not BT.601's size"};
    Choice<Fit> pictureShape{*this,
                             "picture-shape",
                             Fit::screen,
                             {"screen", "4:3", "16:9"},
                             "What render and the editor fit a picture to, where a wide mode needs another shape"};
    Readout beamCurrent{*this, "beam-current", Unit::amperes, "The mean of all three guns together"};
    Readout eht{*this, "eht", Unit::lamp, "The line output stage is running"};
    Readout linePitch{*this, "line-pitch", Unit::pixels, "From one line to the next; scan lines need 3 to show"};

    void prepare(const Setup& setup) override {
        frames_.prepare(size.mostPixels());
        lines_.prepare(setup.rate);
        store_.prepare(setup.rate, std::max(1, size.width() / 2), size.width());
        screen_.prepareFrames(std::size_t(size.width()), std::size_t(size.height(scan625)));
        coil.prepare(setup.rate, size.width());

        load_ = 0;
        rewind();
    }

    void rewind() override {
        store_.clear();
        cadence_.prepare(rate(), size.eachField());
        yoke.rewind();
        coil.rewind();
        screen_.forgetAfterglow();
        line_ = {};
        scan_ = nullptr;
    }

    double costPerSample() const override { return 4; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            store_.collect(span, {rgb[0], rgb[1], rgb[2]}, [&] { draw(); });
            coil.follow(span);
            if (span.startsLine || span.position + std::int64_t(span.begin) == 0)
                startLine(span.line);
            // Only now, or a flyback would count sooner when the block reaches it.
            yoke.follow(span);
            if (lit_)
                drawCurrent(span);
            else
                span.of(cathode.pen()).hold(0);
            span.of(beam.pen()).hold(float(amperes() * 1e3));
        });
        beamCurrent.set(amperes());
        eht.set(lit_);
    }

    void finish() override {
        if (store_.covers(size.window(store_.line().scan())))
            draw();
        if (cadence_.finish() && scan_ != nullptr)
            publish();
    }

    FrameQueue* frames() override { return &frames_; }

private:
    static constexpr float senseLimit = 4;
    /// Of the EHT's own capacitance.
    static constexpr Seconds smoothing = 10.0_ms;
    /// The share of the time that is picture.
    static constexpr double duty = 0.75;

    double amperes() const { return 3 * load_ * duty * whiteCurrent(); }

    void startLine(const ScanLine& line) {
        if (const auto mean = line_.take())
            load_ = std::lerp(load_, *mean / (3 * duty), settlingShare(1 / line.scan().lineRate, smoothing));
        for (Gun& gun : guns)
            gun.bias(Volts{black()}, Volts{swing()}, std::max(0.0, line.start) / rate());
        lit_ = yoke.energised();
        if (!lit_)
            line_.add(0, 1);
    }

    void drawCurrent(const LineSpan& span) {
        line_.add(kernel::senseCurrents({span.of(rgb[0]), span.of(rgb[1]), span.of(rgb[2])},
                                        {guns[0].law(), guns[1].law(), guns[2].law()},
                                        float(whiteCurrent() * sense()), senseLimit, span.of(cathode.samples())),
                  span.size());
    }

    Screen::Look look(const ScanLine& line) const {
        Screen::Look look{lightFromCurrents(phosphors(), whitePoint())};
        optics.describe(look);
        look.aspect = float(yoke.aspect());
        look.modulatesVelocity = coil.driven();
        if (size.height(line.scan()) <= line.scan().height)
            return look;
        const double lines = line.scan().height / (line.interlaced() ? 1.0 : 2.0),
                     linesAcross = lines * yoke.aspect();
        look.linePitch = float(size.height(line.scan()) / lines);
        look.scanLines = scanLines.asFloat() / 100;
        look.spot = spot.asFloat() / 100;
        look.blur = look.spot * float(size.width() / linesAcross);
        look.mask = mask();
        look.maskDepth = maskDepth.asFloat() / 100;
        look.maskPitch = maskPitch.asFloat();
        return look;
    }

    void draw() {
        const ScanLine& line = store_.line();
        if (line.fieldLines == 0)
            return;
        if (cadence_.next(line) == FrameCadence::Step::publish && scan_ != nullptr)
            publish();
        if (std::exchange(scan_, &line.scan()) != &line.scan())
            screen_.begin(std::size_t(size.width()), look(line));
        if (line.row < std::exchange(lastRow_, line.row))
            screen_.wipe(std::size_t(cadence_.field()));
        interlaced_ = line.interlaced();
        if (lit_)
            strike(line);
    }

    void strike(const ScanLine& line) {
        const ScanStandard& scan = line.scan();
        const Yoke::Trace trace = yoke.trace(line, store_.period(), size.window(scan), load_);
        const int height = size.height(scan);
        // Progressive fields fall on one another, unless each has its own rows to fill.
        const double offset = interlaced_                                   ? 0
                              : height == scan.height && !cadence_.single() ? cadence_.field()
                                                                            : 0.5;
        const double scale = double(height) / scan.height;
        const double row = (2 * (trace.row - scan.topRow) + offset + 0.5) * scale - 0.5;
        const double pitch = 2 * trace.pitch * scale;
        if (const int own = cadence_.pictureRow(line); own >= 0 && own < scan.height)
            std::fill_n(&landings_[std::size_t(own)], cadence_.single() ? 2 : 1, float((row + 0.5) / height));
        if (int(line.row) == int(line.fieldLines) / 2)
            linePitch.set(interlaced_ ? pitch / 2 : pitch);
        // Red or blue may land on the screen when green does not.
        const auto& convergence = screen_.look().convergence;
        const double margin = pitch + height * (std::abs(convergence.size) + std::abs(convergence.down)) / 2;
        if (row > -margin - 2 && row < height + margin + 1)
            sweep(line, trace.window, {float(row), float(pitch), float(2 * scale / trace.width)});
    }

    void sweep(const ScanLine& line, LineStore::Window window, Landing landing) {
        const double down = 2 * (landing.row + 0.5) / size.height(line.scan()) - 1;
        const double more = window.length * (screen_.look().narrowing(float(down)) - 1);
        window = {window.start - more / 2, window.length + more};
        Screen::Stroke stroke{landing};
        if (lineBlanking() > 0 && !size.keepsSamples(line.scan()))
            stroke.unblanked = float((1 - lineBlanking.seconds() * line.scan().lineRate) / window.length);
        if (screen_.look().modulatesVelocity)
            stroke.lead = coil.lead(store_, window, size.width());
        screen_.sweep(std::size_t(cadence_.field()), store_.pixels(window, size.width()), stroke);
    }

    void publish() {
        Frame& frame = frames_.drawing();
        cadence_.describe(frame);
        frame.width = size.width();
        frame.height = size.height(*scan_);
        frame.aspect = yoke.aspect();
        if (frame.height != scan_->height)
            frame.order = FieldOrder::progressive;
        frame.landings.assign(landings_.begin(), landings_.begin() + scan_->height);
        screen_.paint(frame, !interlaced_);
        frames_.publish();
        scan_ = nullptr;
    }

    LineTracker lines_;
    LineStore store_;
    FrameCadence cadence_;
    FrameQueue frames_;
    Screen screen_{guns};

    Integrator line_;
    std::array<float, scan625.height> landings_{};
    const ScanStandard* scan_ = nullptr; ///< Of the frame on the screen; null before its first line.
    double load_ = 0;                    ///< The beam current, as a share of a white field's.
    float lastRow_ = 0;
    bool lit_ = true, interlaced_ = true;
};

const Registration<Tube> registration{
    "tube",
    Family::display,
    "A picture tube: three guns, phosphors, and a scan drawn by the deflection waveforms",
    {"scan-lines", "mask"}};

} // namespace
} // namespace jungle
