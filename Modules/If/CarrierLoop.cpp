#include "If/CarrierLoop.h"

#include "Dsp/Arithmetic.h"

#include <algorithm>

namespace jungle {

void CarrierLoop::prepare(Hertz rate) {
    *this = {};
    rate_ = rate;
    finder_.prepare(rate);
    re_.resize(std::max<std::size_t>(4, std::size_t(16.0_us * rate) / 16 * 16));
    im_.resize(re_.size());
}

void CarrierLoop::rewind() {
    filled_ = 0;
    finder_.restart();
    jumpTo(opening_.value_or(frequency_));
}

void CarrierLoop::process(ConstIqSamples in, IqSamples out, const Settings& settings) {
    for (std::size_t done = 0; done < in.size();) {
        const std::size_t count = std::min(in.size() - done, re_.size() - filled_);
        const IqSamples piece = out.subspan(done, count);
        if (!locked())
            finder_.add(in.subspan(done, count));
        oscillator_.generate(piece);
        kernel::multiplyConjugate(in.subspan(done, count), piece, piece);
        copy(piece.re, Samples(re_).subspan(filled_));
        copy(piece.im, Samples(im_).subspan(filled_));
        done += count;
        filled_ = (filled_ + count) % re_.size();
        if (filled_ == 0)
            step(settings);
    }
}

void CarrierLoop::step(const Settings& settings) {
    const auto length = double(re_.size());
    const auto mean = std::complex<double>(kernel::sum(re_), kernel::sum(im_)) / length;
    const double power = (kernel::dot(re_, re_) + kernel::dot(im_, im_)) / length;
    const double size = std::sqrt(std::norm(mean));
    if (std::isfinite(power) && size > 1e-20) {
        const double memory = std::min(++cells_, 16.0);
        size_ += (size - size_) / memory;
        power_ += (power - power_) / memory;
        steer(mean, settings);
    } else {
        agreement_ -= agreement_ / 32;
    }

    if (locked()) {
        finder_.restart();
        meanFrequency_ = meanFrequency_ + (frequency_ - meanFrequency_) / std::min(++lockedCells_, 1024.0);
        if (!opening_ && lockedCells_ > 64)
            opening_ = meanFrequency_;
    } else if (finder_.full()) {
        acquire(settings.captureRange);
    }
}

void CarrierLoop::steer(std::complex<double> mean, const Settings& settings) {
    if (cells_ <= 3) {
        oscillator_.shift(std::arg(mean) / twoPi);
        return;
    }
    agreement_ += (mean.real() / size_ - agreement_) / 32;
    // Critically damped. Until it locks, the whole angle keeps it from resting half a turn out.
    const Hertz cellRate = rate_ / double(re_.size());
    const double gain = std::min(0.7, twoPi * (settings.bandwidth / cellRate));
    const double error = (locked() ? std::clamp(mean.imag() / size_, -1.0, 1.0) : std::arg(mean)) / twoPi;
    frequency_ = std::clamp(frequency_ + cellRate * (gain * gain / 4 * error), -settings.captureRange,
                            settings.captureRange);
    oscillator_.shift(gain * error);
    oscillator_.setFrequency(frequency_, rate_);
}

/// With no carrier to be seen, the oscillator waits where the last one was.
void CarrierLoop::acquire(Hertz range) {
    const auto found = finder_.find(range);
    if (!found)
        frequency_ = meanFrequency_;
    else if (std::abs((*found - frequency_) / finder_.resolution()) > 0.25)
        jumpTo(*found);
}

void CarrierLoop::jumpTo(Hertz frequency) {
    frequency_ = meanFrequency_ = frequency;
    oscillator_.setFrequency(frequency, rate_);
    cells_ = lockedCells_ = 0;
}

} // namespace jungle
