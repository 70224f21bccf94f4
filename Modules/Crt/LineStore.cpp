#include "Crt/LineStore.h"

#include "Dsp/Arithmetic.h"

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
    lastMeasured_ = designedStep_ = placed_ = 0;
}

void LineStore::append(const LineSpan& span, const ConstRgbSamples& block) {
    if (size_ == 0) {
        line_ = span.line;
        origin_ = double(margin_) + span.line.start - double(span.position + std::int64_t(span.begin));
    }
    const std::size_t count = std::min(span.size(), capacity_ - size_);
    for (std::size_t c = 0; c < 3; ++c)
        copy(block[c].subspan(span.begin, count), Samples(samples_[c]).subspan(margin_ + size_));
    size_ += count;
}

void LineStore::measure(double period) {
    // A line cut short or drawn out by a jump in the sync was still sent at the old speed.
    const auto agrees = [&](double other) { return std::abs(period - other) < 0.004 * period; };
    if (agrees(period_) || agrees(lastMeasured_))
        period_ = period;
    lastMeasured_ = period;
    const auto place = std::polar(1.0, twoPi * origin_);
    placeInSample_ += (place - placeInSample_) / (placed_ = std::min(placed_ + 1, 512.0));
}

bool LineStore::covers(Window window) const {
    // Half is enough at the end, where a jump in the sync may have cut the line short.
    const double first = origin_ + window.start * period_;
    return size_ > 0 && first >= double(margin_) - 1 &&
           first + window.length * period_ / 2 <= double(margin_ + size_);
}

float LineStore::mean(std::size_t channel) const {
    return size_ > 0 ? kernel::sum(ConstSamples(samples_[channel]).subspan(margin_, size_)) / float(size_) : 0;
}

ConstRgbSamples LineStore::pixels(Window window, int count) {
    double step = window.length * period_ / count;
    double first = origin_ + window.start * period_;
    // A capture whose clock is locked to its lines has pixels already: moving them would only blur them.
    if (std::abs(step - 1) * count < 0.1 && std::norm(placeInSample_) > 0.9) {
        step = 1;
        const double place = std::arg(placeInSample_) / twoPi;
        first = std::round(origin_ - place) + std::round(place + window.start * std::round(period_) - 0.01);
    }
    if (const auto whole = std::size_t(std::max(0.0, first));
        step == 1 && first == double(whole) && whole >= margin_ && whole + std::size_t(count) <= margin_ + size_)
        return {ConstSamples(samples_[0]).subspan(whole), ConstSamples(samples_[1]).subspan(whole),
                ConstSamples(samples_[2]).subspan(whole)};
    if (std::abs(step - designedStep_) > 0.02 * step)
        resampler_.design(designedStep_ = step);

    // Pixels from `begin` to `end` lie within the samples that the line has.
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
