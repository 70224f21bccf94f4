#include "Node/Registry.h"

#include "Rgb/RgbKernels.h"

namespace jungle {
namespace {

/// The controls of one colour.
struct Channel {
    Channel(Stage& owner, const std::string& colour)
        : hold{owner, colour + "-hold", Signal::control, "From akb: shifts the level of " + colour, Need::optional},
          drive{owner, colour + "-drive", 1, {0, 4}, Unit::none, "The gain of " + colour},
          cutOff{owner, colour + "-cut-off", 0, {-5, 5}, Unit::volts, "Shifts the level of " + colour},
          on{owner, colour + "-on", true, "Off blanks " + colour + ", but for its reference pulse"} {}

    Input hold;
    Parameter drive, cutOff;
    Toggle on;
};

/// Brightness and the reference pulse go in before the drive, so that the three colours track.
class RgbOutput final : public Stage {
public:
    Input in{*this, "in", Signal::rgb, "The picture"};
    Input lineBlanking{*this, "line-blanking", Signal::control, "High blanks: the flyback pulse", Need::optional};
    Input fieldBlanking{*this, "field-blanking", Signal::control, "High blanks all but the reference pulses",
                        Need::optional};
    Input mute{*this, "mute", Signal::control, "High blanks, as for a protection circuit", Need::optional};
    Input pulses{*this, "pulses", Signal::control, "From akb: 1, 2 or 3 sends a reference pulse on R, G or B",
                 Need::optional};
    Output out{*this, "out", Signal::rgb, "For the video amplifiers"};
    Toggle enabled{*this, "enabled", true, "Off blanks everything"};
    Parameter white{*this, "white", 2.5, {0, 10}, Unit::volts, "From black to white"};
    Parameter black{*this, "black", 2, {-5, 10}, Unit::volts, "The level of black, with every control central"};
    Parameter brightness{*this,   "brightness", 0,
                         {-5, 5}, Unit::volts,  "Shifts the picture, but not the reference pulses"};
    Parameter subBrightness{*this, "sub-brightness", 0, {-5, 5}, Unit::volts, "Adds to the brightness"};
    Parameter limit{*this, "limit", 10, {0, 10}, Unit::volts, "The picture is clipped this far above black"};
    Parameter blankingLevel{*this,    "blanking-level", 0.2,
                            {-5, 10}, Unit::volts,      "The output while blanked, and its floor"};
    Parameter threshold{*this,     "threshold", 0.5,
                        {0.1, 12}, Unit::volts, "Of the line blanking input; the others switch at 0.5 V"};
    Parameter reference{*this, "reference", 0.4, {0, 5}, Unit::volts, "The reference pulse, above black"};
    Parameter holdCentre{*this, "hold-centre", 0, {-12, 12}, Unit::volts, "The hold voltage that shifts nothing"};
    Parameter holdGain{*this, "hold-gain", 1, {-10, 10}, Unit::none, "The shift for each volt of hold"};
    std::array<Channel, 3> channels{{{*this, "red"}, {*this, "green"}, {*this, "blue"}}};
    Input pictureOff{*this, "picture-off", Signal::control, "From start-up: high blanks as field blanking does",
                     Need::optional};

    double costPerSample() const override { return 1; }

    void process(std::size_t) override {
        for (std::size_t c = 0; c < 3 && !enabled(); ++c)
            out.pen(c).hold(blankingLevel.asFloat());
        if (enabled())
            rgb::driveAndBlank({in[0], in[1], in[2]},
                               {{settingsOf(channels[0]), settingsOf(channels[1]), settingsOf(channels[2])},
                                lineBlanking.control(),
                                fieldBlanking.control(),
                                pictureOff.control(),
                                mute.control(),
                                pulses.control(),
                                threshold.asFloat(),
                                limit.asFloat(),
                                blankingLevel.asFloat(),
                                supply},
                               {out[0], out[1], out[2]});
    }

private:
    static constexpr float supply = 12;

    rgb::OutputStage::Channel settingsOf(const Channel& channel) const {
        const double drive = channel.drive(), perVolt = channel.hold.connected() ? holdGain() : 0;
        return {.hold = channel.hold.control(),
                .gain = float(drive * white() / peakWhite.value),
                .brightness = float(drive * (brightness() + subBrightness())),
                .reference = float(reference() * drive),
                .holdGain = float(perVolt),
                .black = float(black() + channel.cutOff() - perVolt * holdCentre()),
                .on = channel.on()};
    }
};

const Registration<RgbOutput> registration{
    "rgb-output", Family::rgb, "Brightness, drive, cut-off, limiter and blanking", {"brightness"}};

} // namespace
} // namespace jungle
