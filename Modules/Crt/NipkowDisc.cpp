#include "Dsp/Nbtv.h"
#include "Dsp/Timing.h"
#include "Node/Frame.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class NipkowDisc final : public Stage {
public:
    Input in{*this, "in", Signal::video, "The lamp: black at 0 and white at 0.7 V"};
    Input timing{*this, "timing", Signal::timing, "From nbtv-sync"};
    WholeNumber width{*this,          "width", 0, {0, Frame::maxSide}, Unit::pixels, "0 is 320, ten for each line",
                      Change::rebuild};
    WholeNumber height{*this, "height", 0, {0, Frame::maxSide}, Unit::pixels, "0 is 480", Change::rebuild};

    void prepare(const Setup&) override {
        width_ = width() > 0 ? width() : 10 * nbtv::lines;
        height_ = height() > 0 ? height() : 480;
        frames_.prepare(std::size_t(width_) * std::size_t(height_));
        columns_.assign(std::size_t(height_) * nbtv::lines, 0);
        rewind();
    }

    void process(std::size_t count) override {
        constexpr double blanked = nbtv::syncWidth * nbtv::lineRate;
        for (std::size_t i = 0; i < count; ++i) {
            const float phase = timing[0][i];
            const float level = in.samples()[i] / float(peakWhite.value);
            if (phase < phase_)
                nextLine(LineLabel::decode(timing[1][i]), position() + std::int64_t(i));
            for (; y_ < height_; ++y_) {
                const double place = blanked + (1 - blanked) * (y_ + 0.5) / height_;
                if (!(place <= phase))
                    break;
                light(level + (level_ - level) * float((phase - place) / (phase - phase_)));
            }
            phase_ = phase;
            level_ = level;
        }
    }

    void rewind() override {
        phase_ = 1;
        level_ = 0;
        y_ = height_;
        drawn_ = 0;
    }
    void finish() override { nextLine({}, 0); }
    FrameQueue* frames() override { return &frames_; }

private:
    void light(float level) {
        const auto code = std::uint16_t(level > 0 ? std::min(level, 1.0F) * 65535 + 0.5F : 0);
        columns_[std::size_t(height_ - 1 - y_) * nbtv::lines + (nbtv::lines - 1 - line_)] = code;
    }

    void nextLine(const LineLabel& label, std::int64_t sample) {
        for (; y_ < height_; ++y_)
            light(level_);
        if (label.startsField()) {
            if (drawn_ > nbtv::lines - 2)
                publish();
            began_ = double(sample) / rate();
            drawn_ = 0;
            locked_ = true;
        }
        line_ = std::min(std::size_t(label.row), std::size_t(nbtv::lines - 1));
        locked_ &= label.lineLocked;
        ++drawn_;
        y_ = 0;
    }

    void publish() {
        Frame& frame = frames_.drawing();
        frame = {
            width_, height_, std::move(frame.store), began_, nbtv::frameRate, FieldOrder::progressive, nbtv::aspect,
            true,   locked_};
        for (int y = 0; y < height_; ++y)
            for (int x = 0; x < width_; ++x)
                std::ranges::fill(
                    frame.row(y).subspan(3 * std::size_t(x), 3),
                    columns_[std::size_t(y) * nbtv::lines + std::size_t(x) * nbtv::lines / std::size_t(width_)]);
        frames_.publish();
    }

    FrameQueue frames_;
    std::vector<std::uint16_t> columns_; ///< A picture with one pixel for each line.
    Seconds began_;
    std::size_t line_ = 0;
    int width_ = 0, height_ = 0, y_ = 0, drawn_ = 0;
    float phase_ = 1, level_ = 0;
    bool locked_ = true;
};

const Registration<NipkowDisc> registration{"nipkow-disc", Family::display,
                                            "The screen of narrow-band television: 32 upright lines"};

} // namespace
} // namespace jungle
