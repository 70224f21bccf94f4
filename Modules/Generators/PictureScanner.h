#pragma once

#include "Dsp/LineResampler.h"
#include "Dsp/Timing.h"

#include <bitset>

namespace jungle {

/// Scans a stored picture across the BT.601 window. Each row is asked for the first time that it is scanned, and
/// kept.
class PictureScanner {
public:
    void prepare(Hertz rate, Hertz pixelRate) {
        rate_ = rate;
        step_ = pixelRate / rate;
        width_ = std::size_t(std::lround(bt601Width * (pixelRate / bt601Rate)));
        resampler_.prepare(step_);
        margin_ = resampler_.reach() + LineResampler::slack + 1;
        for (std::size_t c = 0; c < 3; ++c) {
            rows_[c].assign((width_ + 2 * margin_) * scan625.height, 0.0F);
            scanned_[c].assign(std::size_t(double(width_) / step_) + 2 + LineResampler::slack, 0.0F);
        }
        count_ = 0;
        forget();
    }

    /// The picture has changed.
    void forget() { drawn_.reset(); }

    /// Writes one span of `out`. `draw(int row, const ScanStandard&, RgbSamples)` fills a row, in volts.
    template <class Draw>
    void scan(const LineSpan& span, const RgbSamples& out, Draw draw) {
        if (span.startsLine)
            startLine(span.line, draw);
        const auto within = [&](std::int64_t sample) {
            return std::size_t(
                std::clamp(sample - span.position, std::int64_t(span.begin), std::int64_t(span.end)));
        };
        const Stretch picture{within(first_), within(first_ + count_)};
        for (std::size_t c = 0; c < 3; ++c) {
            kernel::fill(0, Stretch{span.begin, picture.begin}.of(out[c]));
            kernel::fill(0, Stretch{picture.end, span.end}.of(out[c]));
            if (!picture.empty())
                copy({scanned_[c].data() + (std::int64_t(picture.begin) + span.position - first_), picture.size()},
                     picture.of(out[c]));
        }
    }

private:
    template <class Draw>
    void startLine(const ScanLine& line, Draw draw) {
        const ScanStandard& standard = line.scan();
        if (standard_ != &standard)
            forget();
        standard_ = &standard;
        const int row = int(2 * line.row) - 2 * standard.topRow;
        count_ = 0;
        if (row < 0 || row >= standard.height)
            return;
        const auto plane = [&](std::size_t c) { return Samples(rows_[c]).subspan(row * (width_ + 2 * margin_)); };
        if (!drawn_[std::size_t(row)])
            draw(row, standard,
                 RgbSamples{plane(0).subspan(margin_, width_), plane(1).subspan(margin_, width_),
                            plane(2).subspan(margin_, width_)});
        drawn_.set(std::size_t(row));
        const double start = line.start + standard.windowStart * rate_;
        first_ = std::int64_t(std::ceil(start));
        count_ = std::int64_t(double(width_ - 1) / step_);
        resampler_.resample({plane(0), plane(1), plane(2)}, double(margin_) + (double(first_) - start) * step_,
                            step_, {scanned_[0], scanned_[1], scanned_[2]}, std::size_t(count_));
    }

    LineResampler resampler_;
    std::array<std::vector<float>, 3> rows_, scanned_;
    std::bitset<scan625.height> drawn_;
    const ScanStandard* standard_ = nullptr;
    Hertz rate_;
    double step_ = 1;
    std::size_t width_ = 0, margin_ = 0;
    std::int64_t first_ = 0, count_ = 0; ///< The samples of the signal that `scanned_` stands for.
};

} // namespace jungle
