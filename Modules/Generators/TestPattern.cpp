#include "Dsp/LineResampler.h"
#include "Generators/Patterns.h"
#include "Node/Registry.h"

#include <bitset>

namespace jungle {
namespace {

/// Each row is worked out the first time that it is scanned, and kept.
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
        resampler_.prepare(pixelRate / setup.rate);
        margin_ = resampler_.reach() + LineResampler::slack + 1;
        for (std::size_t c = 0; c < 3; ++c) {
            rows_[c].assign(stride() * scan625.height, 0.0F);
            scanned_[c].assign(std::size_t(width * (setup.rate / pixelRate)) + 2 + LineResampler::slack, 0.0F);
        }
        count_ = 0;
    }

    void update() override { drawn_.reset(); }

    void process(std::size_t) override {
        rgb.silence();
        lines_.split(timing.timing(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                scan(span.line);
            const std::int64_t begin = std::max(first_ - span.position, std::int64_t(span.begin));
            const std::int64_t end = std::min(first_ + count_ - span.position, std::int64_t(span.end));
            for (std::size_t c = 0; c < 3 && begin < end; ++c)
                std::copy_n(scanned_[c].data() + (begin + span.position - first_), end - begin,
                            rgb[c].data() + begin);
        });
    }

private:
    /// Twice BT.601's, so that the top of the multiburst is well within the resampler's flat band.
    static constexpr Hertz pixelRate = bt601Rate * 2;
    static constexpr int width = 2 * bt601Width;

    std::size_t stride() const { return width + 2 * margin_; }

    pattern::Colour colourAt(double x, double y) const {
        constexpr std::array painters{pattern::card,       pattern::bars,       pattern::ramp,
                                      pattern::multiburst, pattern::crosshatch, pattern::zonePlate};
        return shown() == Pattern::flat ? pattern::Colour{red.asFloat(), green.asFloat(), blue.asFloat()}
                                        : painters[std::size_t(shown())](x, y);
    }

    void draw(int row, const ScanStandard& standard) {
        for (int i = 0; i < width; ++i) {
            const double x = (standard.windowStart + i / pixelRate - standard.activeStart) / standard.activeLength;
            const pattern::Colour colour = colourAt(x, (row + 0.5) / standard.height);
            for (std::size_t c = 0; c < 3; ++c)
                rows_[c][row * stride() + margin_ + i] = colour[c] * float(peakWhite.value);
        }
        drawn_.set(std::size_t(row));
    }

    void scan(const ScanLine& line) {
        const ScanStandard& standard = line.scan();
        if (standard_ != &standard)
            drawn_.reset();
        standard_ = &standard;
        const int row = int(2 * line.row) - 2 * standard.topRow;
        count_ = 0;
        if (row < 0 || row >= standard.height)
            return;
        if (!drawn_[std::size_t(row)])
            draw(row, standard);
        const double step = pixelRate / rate();
        const double start = line.start + standard.windowStart * rate();
        first_ = std::int64_t(std::ceil(start));
        count_ = std::int64_t((width - 1) / step);
        const auto plane = [&](std::size_t c) { return ConstSamples(rows_[c]).subspan(row * stride()); };
        resampler_.resample({plane(0), plane(1), plane(2)}, double(margin_) + (double(first_) - start) * step, step,
                            {scanned_[0], scanned_[1], scanned_[2]}, std::size_t(count_));
    }

    LineTracker lines_;
    LineResampler resampler_;
    std::array<std::vector<float>, 3> rows_, scanned_;
    std::bitset<scan625.height> drawn_;
    const ScanStandard* standard_ = nullptr;
    std::size_t margin_ = 0;
    std::int64_t first_ = 0, count_ = 0; ///< The samples of the signal that `scanned_` stands for.
};

const Registration<TestPattern> registration{"test-pattern", Family::generators,
                                             "A test card, bars and other patterns"};

} // namespace
} // namespace jungle
