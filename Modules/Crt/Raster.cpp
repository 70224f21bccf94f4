#include "Crt/FrameCadence.h"
#include "Crt/FrameSize.h"
#include "Dsp/CatmullRom.h"
#include "Node/Registry.h"

#include <bitset>
#include <utility>

namespace jungle {
namespace {

constexpr int tallest = scan625.height;

/// Rows that the signal did not bring take the other field's lines, or else black.
void fillMissingRows(Frame& frame, const std::bitset<tallest>& drawn) {
    for (int y = 0; y < frame.height; ++y) {
        if (drawn[y])
            continue;
        const int above = y > 0 && drawn[y - 1] ? y - 1 : y + 1;
        const int below = y + 1 < frame.height && drawn[y + 1] ? y + 1 : above;
        if (above < frame.height && drawn[above])
            std::ranges::transform(frame.row(above), frame.row(below), frame.row(y).begin(),
                                   [](int a, int b) { return std::uint16_t((a + b + 1) / 2); });
        else
            std::ranges::fill(frame.row(y), 0);
    }
}

/// Catmull-Rom, widened when shrinking so that fine detail does not alias.
void scaleRows(const Frame& from, Frame& to, Samples sums) {
    const double step = double(from.height) / to.height;
    const double width = std::max(1.0, step);
    for (int y = 0; y < to.height; ++y) {
        const double centre = (y + 0.5) * step - 0.5;
        std::ranges::fill(sums, 0.0F);
        float total = 0;
        for (int source = int(std::ceil(centre - 2 * width)); source < centre + 2 * width; ++source) {
            const float weight = catmullRom(float((source - centre) / width));
            const auto row = from.row(std::clamp(source, 0, from.height - 1));
            for (std::size_t i = 0; i < row.size(); ++i)
                sums[i] += weight * float(row[i]);
            total += weight;
        }
        std::ranges::transform(sums.first(to.row(y).size()), to.row(y).begin(), [&](float sum) {
            return std::uint16_t(std::clamp(sum / total + 0.5F, 0.0F, 65535.0F));
        });
    }
}

class Raster final : public Stage {
public:
    Input rgb{*this, "rgb", Signal::rgb, "The picture"};
    Input timing{*this, "timing", Signal::timing, "Where each line belongs"};
    FrameSize size{*this};
    Parameter black{*this, "black", 0, {-10, 10}, Unit::volts, "Input that is drawn as black"};
    Parameter white{*this, "white", peakWhite.value, {-10, 10}, Unit::volts, "Input that is drawn as full scale"};

    void prepare(const Setup& setup) override {
        width_ = size.width();
        frames_.prepare(std::max(size.mostPixels(), std::size_t(width_) * tallest));
        const bool fixedHeight = size.height(scan525) == size.height(scan625);
        unscaled_.store.assign(fixedHeight ? std::size_t(width_) * tallest * 3 : 0, 0);
        sums_.resize(std::size_t(width_) * 3);
        lines_.prepare(setup.rate);
        store_.prepare(setup.rate, width_, width_);
        rewind();
    }

    double costPerSample() const override { return 1; }

    void process(std::size_t) override {
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            store_.collect(span, {rgb[0], rgb[1], rgb[2]}, [&] { draw(); });
        });
    }

    void rewind() override {
        store_.clear();
        cadence_.prepare(rate(), size.eachField());
        drawn_.reset();
    }

    void finish() override {
        if (store_.covers(size.window(store_.line().scan())))
            draw();
        if (cadence_.finish())
            publish();
    }

    FrameQueue* frames() override { return &frames_; }

private:
    bool scales() const { return size.height(*scan_) != scan_->height; }

    Frame& canvas() {
        Frame& frame = scales() ? unscaled_ : frames_.drawing();
        frame.width = width_;
        frame.height = scan_->height;
        return frame;
    }

    void draw() {
        const ScanLine& line = store_.line();
        if (line.fieldLines == 0)
            return;
        if (cadence_.next(line) == FrameCadence::Step::publish)
            publish();
        if (std::exchange(scan_, &line.scan()) != &line.scan())
            drawn_.reset();
        const int row = cadence_.pictureRow(line);
        if (row < 0 || row >= scan_->height || !store_.covers(size.window(*scan_)))
            return;
        const double swing = white() - black();
        const auto gain = float(65535 / (std::abs(swing) < 1e-6 ? 1e-6 : swing));
        kernel::packRgb48(store_.pixels(size.window(*scan_), width_), gain, -gain * black.asFloat(),
                          canvas().row(row));
        drawn_.set(std::size_t(row));
        if (cadence_.single()) {
            std::ranges::copy(canvas().row(row), canvas().row(row + 1).begin());
            drawn_.set(std::size_t(row) + 1);
        }
    }

    void publish() {
        // Part of a field would meet its partner in a seam.
        if (const auto lone = cadence_.loneField())
            for (auto y = std::size_t(1 - *lone); y < drawn_.size(); y += 2)
                drawn_.reset(y);
        fillMissingRows(canvas(), drawn_);
        Frame& frame = frames_.drawing();
        cadence_.describe(frame);
        if (scales()) {
            frame.width = width_;
            frame.height = size.height(*scan_);
            frame.order = FieldOrder::progressive; // its rows now mix both fields
            scaleRows(unscaled_, frame, sums_);
        }
        frames_.publish();
        drawn_.reset();
    }

    LineTracker lines_;
    LineStore store_;
    FrameCadence cadence_;
    FrameQueue frames_;
    Frame unscaled_;
    std::vector<float> sums_;
    std::bitset<tallest> drawn_;
    int width_ = bt601Width;
    const ScanStandard* scan_ = &scan625;
};

const Registration<Raster> registration{"raster", Family::display,
                                        "An ideal screen: lays the lines out as interlaced frames"};

} // namespace
} // namespace jungle
