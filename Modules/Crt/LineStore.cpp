#include "Crt/LineStore.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/Phasors.h"

#include <utility>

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
    const ConstRgbSamples rest{block[0].subspan(span.begin), block[1].subspan(span.begin),
                               block[2].subspan(span.begin)};
    if (!borrowed_[0].empty())
        keep(std::exchange(borrowed_, {}), 0, size_);
    if (size_ == 0 && span.end < block[0].size())
        borrowed_ = rest;
    else
        keep(rest, size_, count);
    size_ += count;
}

void LineStore::keep(const ConstRgbSamples& samples, std::size_t offset, std::size_t count) {
    for (std::size_t c = 0; c < 3; ++c)
        copy(samples[c].first(count), Samples(samples_[c]).subspan(margin_ + offset));
}

void LineStore::measure(double period) {
    // A line cut short or drawn out by a jump in the sync was still sent at the old speed.
    const auto agrees = [&](double other) { return std::abs(period - other) < 0.004 * period; };
    if (agrees(period_) || agrees(lastMeasured_))
        period_ = period;
    lastMeasured_ = period;
    const auto place = phasorAt(origin_);
    placeInSample_ += (place - placeInSample_) / (placed_ = std::min(placed_ + 1, 512.0));
}

bool LineStore::covers(Window window) const {
    // Half is enough at the end, where a jump in the sync may have cut the line short.
    const double first = origin_ + window.start * period_;
    return size_ > 0 && first >= double(margin_) - 1 &&
           first + window.length * period_ / 2 <= double(margin_ + size_);
}

ConstRgbSamples LineStore::held() const {
    const auto own = [&](std::size_t c) { return ConstSamples(samples_[c]).subspan(margin_); };
    return borrowed_[0].empty() ? ConstRgbSamples{own(0), own(1), own(2)} : borrowed_;
}

float LineStore::mean(std::size_t channel) const {
    return size_ > 0 ? kernel::sum(held()[channel].first(size_)) / float(size_) : 0;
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
        step == 1 && first == double(whole) && whole >= margin_ && whole + std::size_t(count) <= margin_ + size_) {
        const ConstRgbSamples line = held();
        return {line[0].subspan(whole - margin_), line[1].subspan(whole - margin_),
                line[2].subspan(whole - margin_)};
    }
    if (std::abs(step - designedStep_) > 0.02 * step)
        resampler_.design(designedStep_ = step);

    // Pixels from `begin` to `end` lie within the samples that the line has.
    const auto pixelAt = [&](std::size_t sample) {
        return std::size_t(std::clamp(std::ceil((double(sample) - first) / step), 0.0, double(count)));
    };
    const std::size_t begin = pixelAt(margin_);
    const std::size_t end = std::max(begin, pixelAt(margin_ + size_));
    const auto resample = [&](const ConstRgbSamples& from, double start, Stretch part) {
        resampler_.resample(from, first - start + double(part.begin) * step, step,
                            {Samples(pixels_[0]).subspan(part.begin), Samples(pixels_[1]).subspan(part.begin),
                             Samples(pixels_[2]).subspan(part.begin)},
                            part.size());
    };
    // In its block a line has its neighbours beside it, where the store has silence.
    const double last = first + double(count) * step;
    if (!borrowed_[0].empty() && first >= double(2 * margin_) &&
        last + double(resampler_.reach()) <= double(margin_ + size_) &&
        size_ + LineResampler::slack <= borrowed_[0].size()) {
        resample(borrowed_, double(margin_), {begin, end});
    } else {
        if (!borrowed_[0].empty())
            keep(std::exchange(borrowed_, {}), 0, size_);
        for (auto& plane : samples_)
            std::fill_n(plane.data() + margin_ + size_, margin_, 0.0F);
        resample({samples_[0], samples_[1], samples_[2]}, 0, {begin, end});
    }
    for (auto& plane : pixels_) {
        std::fill_n(plane.begin(), begin, 0.0F);
        std::fill(plane.begin() + std::ptrdiff_t(end), plane.begin() + count, 0.0F);
    }
    return {pixels_[0], pixels_[1], pixels_[2]};
}

} // namespace jungle
