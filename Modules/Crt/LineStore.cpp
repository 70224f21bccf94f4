#include "Crt/LineStore.h"

namespace jungle {

void LineStore::prepare(Hertz rate, int fewestPixels, int mostPixels) {
    capacity_ = std::size_t(100.0_us * rate) + 2;
    resampler_.prepare(70.0_us * rate / fewestPixels);
    margin_ = resampler_.reach() + 2;
    for (auto& plane : samples_)
        plane.assign(capacity_ + 2 * margin_ + LineResampler::slack, 0.0F);
    for (auto& plane : pixels_)
        plane.assign(std::size_t(mostPixels) + LineResampler::slack, 0.0F);
    period_ = rate / scan625.lineRate;
    size_ = 0;
    lastMeasured_ = designedStep_ = 0;
}

void LineStore::append(const LineSpan& span, const ConstRgbSamples& block) {
    if (size_ == 0) {
        line_ = span.line;
        origin_ = double(margin_) + span.line.start - double(span.position + std::int64_t(span.begin));
    }
    const std::size_t count = std::min(span.size(), capacity_ - size_);
    for (std::size_t c = 0; c < 3; ++c)
        std::copy_n(block[c].data() + span.begin, count, samples_[c].data() + margin_ + size_);
    size_ += count;
}

void LineStore::measure(double period) {
    // A line cut short or drawn out by a jump in the sync was still sent at the old speed.
    const auto agrees = [&](double other) { return std::abs(period - other) < 0.004 * period; };
    if (agrees(period_) || agrees(lastMeasured_))
        period_ = period;
    lastMeasured_ = period;
}

bool LineStore::covers(Window window) const {
    return size_ > 0 && origin_ + (window.start + window.length) * period_ <= double(margin_ + size_);
}

ConstRgbSamples LineStore::pixels(Window window, int count) {
    const double step = window.length * period_ / count;
    if (std::abs(step - designedStep_) > 0.02 * step)
        resampler_.design(designedStep_ = step);

    // Pixels from `begin` to `end` lie within the samples that the line has.
    const double first = origin_ + window.start * period_;
    const auto pixelAt = [&](std::size_t sample) {
        return std::size_t(std::clamp(std::ceil((double(sample) - first) / step), 0.0, double(count)));
    };
    const std::size_t begin = pixelAt(margin_);
    const std::size_t end = std::max(begin, pixelAt(margin_ + size_));
    RgbSamples out;
    for (std::size_t c = 0; c < 3; ++c) {
        std::fill_n(samples_[c].data() + margin_ + size_, margin_, 0.0F);
        out[c] = Samples(pixels_[c]).subspan(begin);
    }
    resampler_.resample({samples_[0], samples_[1], samples_[2]}, first + double(begin) * step, step, out,
                        end - begin);
    for (auto& plane : pixels_) {
        std::fill_n(plane.begin(), begin, 0.0F);
        std::fill(plane.begin() + std::ptrdiff_t(end), plane.begin() + count, 0.0F);
    }
    return {pixels_[0], pixels_[1], pixels_[2]};
}

} // namespace jungle
