#include "Generators/Patterns.h"
#include "Generators/PictureScanner.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class TestPattern final : public Stage {
public:
    enum class Pattern { card, bars, ramp, multiburst, crosshatch, zonePlate, flat };

    Input timing{*this, "timing", Signal::timing, "From the sync generator"};
    Output rgb{*this, "rgb", Signal::rgb, "The picture"};
    Choice<Pattern> shown{*this,
                          "pattern",
                          Pattern::card,
                          {"card", "bars", "ramp", "multiburst", "crosshatch", "zone-plate", "flat"},
                          "What to draw"};
    Parameter red{*this, "red", 0.5, {0, 1}, Unit::none, "Of the flat field"};
    Parameter green{*this, "green", 0.5, {0, 1}, Unit::none, "Of the flat field"};
    Parameter blue{*this, "blue", 0.5, {0, 1}, Unit::none, "Of the flat field"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        scanner_.prepare(setup.rate, pixelRate);
    }

    void update() override { scanner_.forget(); }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            scanner_.scan(span, {rgb[0], rgb[1], rgb[2]}, [&](auto&&... row) { draw(row...); });
        });
    }

private:
    /// Twice BT.601's, so that the top of the multiburst is well within the resampler's flat band.
    static constexpr Hertz pixelRate = bt601Rate * 2;

    pattern::Colour colourAt(double x, double y) const {
        constexpr std::array painters{pattern::card,       pattern::bars,       pattern::ramp,
                                      pattern::multiburst, pattern::crosshatch, pattern::zonePlate};
        return shown() == Pattern::flat ? pattern::Colour{red.asFloat(), green.asFloat(), blue.asFloat()}
                                        : painters[std::size_t(shown())](x, y);
    }

    void draw(int row, const ScanStandard& standard, const RgbSamples& pixels) const {
        for (std::size_t i = 0; i < pixels[0].size(); ++i) {
            const double x =
                (standard.windowStart + double(i) / pixelRate - standard.activeStart) / standard.activeLength;
            const pattern::Colour colour = colourAt(x, (row + 0.5) / standard.height);
            for (std::size_t c = 0; c < 3; ++c)
                pixels[c][i] = colour[c] * float(peakWhite.value);
        }
    }

    LineTracker lines_;
    PictureScanner scanner_;
};

const Registration<TestPattern> registration{
    "test-pattern", Family::generators, "A test card, bars and other patterns", {"pattern"}};

} // namespace
} // namespace jungle
