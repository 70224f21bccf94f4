#include "Chroma/NamedAxes.h"
#include "Dsp/Gate.h"
#include "Dsp/Synthesis.h"
#include "Node/Registry.h"

#include <Eigen/Core>

namespace jungle {
namespace {

/// The node's own angles and gains, and then each of `namedAxes`.
enum class Axes { own };
constexpr auto axesNames = [] {
    std::array<std::string_view, 1 + namedAxes.size()> names{"own"};
    std::ranges::transform(namedAxes, names.begin() + 1, &NamedAxes::name);
    return names;
}();

class Matrix final : public Stage {
public:
    Input luma{*this, "y", Signal::video, "Luma, with blanking at 0"};
    Input blue{*this, "b-y", Signal::video, "Blue colour difference"};
    Input red{*this, "r-y", Signal::video, "Red colour difference"};
    Input system{*this, "system", Signal::control, "Takes out the system's set-up, and brings its white to 0.7 V",
                 Need::optional};
    Output rgb{*this, "rgb", Signal::rgb, "Red, green and blue"};
    Parameter colour{*this, "colour", 1, {0, 8}, Unit::none, "Gain of the colour differences"};
    Parameter hue{*this, "hue", 0, {-180, 180}, Unit::degrees, "Turns every colour this way round the vectorscope"};
    // The defaults undo the encoder's weights exactly.
    Parameter redAngle{*this, "r-y-angle", 90, {0, 180}, Unit::degrees, "Demodulation axis of R-Y"};
    Parameter redGain{*this, "r-y-gain", 0.56095, {0, 2}, Unit::none, "Gain on that axis, against B-Y"};
    Parameter greenAngle{*this, "g-y-angle", 235.796, {180, 300}, Unit::degrees, "Demodulation axis of G-Y"};
    Parameter greenGain{*this, "g-y-gain", 0.34548, {0, 2}, Unit::none, "Gain on that axis, against B-Y"};
    Parameter blueAngle{*this, "b-y-angle", 0, {-45, 45}, Unit::degrees, "Demodulation axis of B-Y"};
    Choice<Axes> named{
        *this, "axes", Axes::own, axesNames,
        "A chip's axes only, in place of the angles and gains above; nothing else of it is modelled"};

    bool uses(std::string_view parameter) const override {
        return named() == Axes::own || !(parameter.ends_with("-angle") || parameter.ends_with("-gain"));
    }

    void update() override {
        const NamedAxes chosen =
            named() == Axes::own
                ? NamedAxes{{}, {redAngle(), greenAngle(), blueAngle()}, {redGain(), greenGain(), 1}}
                : namedAxes[std::size_t(named()) - 1];
        const Eigen::Array3d angles = Eigen::Array3d(chosen.angles.data()) - hue();
        const Eigen::Array3d gains = Eigen::Array3d(chosen.gains.data()) / chosen.gains[2];
        Eigen::Matrix<double, 3, 2> axes;
        axes << gains * (angles * radians(1)).cos(), gains * (angles * radians(1)).sin();
        weights_ = (axes * Eigen::Vector2d(colour(), colour() * vWeight / uWeight).asDiagonal()).cast<float>();
    }

    void process(std::size_t) override {
        forEachRun(system.wave(), [&](Stretch run, float code) {
            const Levels& levels = describe(systemFrom(code)).levels;
            const auto gain = float(peakWhite / (levels.white - levels.black));
            kernel::MatrixRows rows;
            for (int c = 0; c < 3; ++c)
                rows[std::size_t(c)] = {gain, gain * weights_(c, 0), gain * weights_(c, 1),
                                        -gain * float(levels.black.value)};
            kernel::matrix({run.of(luma.samples()), run.of(blue.samples()), run.of(red.samples())}, rows,
                           {.level = 1}, {run.of(rgb[0]), run.of(rgb[1]), run.of(rgb[2])});
        });
    }

private:
    Eigen::Matrix<float, 3, 2> weights_; ///< Of B-Y and R-Y, for each gun.
};

const Registration<Matrix> registration{"matrix", Family::chroma,
                                        "Adds luma to the colour differences, on settable axes"};

} // namespace
} // namespace jungle
