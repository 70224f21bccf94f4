#include "If/CarrierLoop.h"

#include "Dsp/Arithmetic.h"

#include <algorithm>

namespace jungle {

void CarrierLoop::prepare(Hertz rate) {
    *this = {};
    rate_ = rate;
    re_.resize(std::max<std::size_t>(4, std::size_t(16.0_us * rate) / 16 * 16));
    im_.resize(re_.size());
}

void CarrierLoop::rewind() {
    filled_ = 0;
    cells_ = 0;
}

void CarrierLoop::process(ConstIqSamples in, IqSamples out, const Settings& settings) {
    for (std::size_t done = 0; done < in.size();) {
        const std::size_t count = std::min(in.size() - done, re_.size() - filled_);
        const IqSamples piece = out.subspan(done, count);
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
    const std::complex<double> mean(kernel::sum(re_), kernel::sum(im_));
    const double size = std::sqrt(std::norm(mean));
    if (!std::isfinite(size) || size < 1e-20) {
        agreement_ -= agreement_ / 32;
        return;
    }
    const auto length = double(re_.size());
    size_ += (size - size_) / std::min(++cells_, 16.0);
    agreement_ += (mean.real() / size_ - agreement_) / 32;
    if (!locked())
        search(mean, settings);
    if (cells_ <= 3) {
        oscillator_.shift(std::arg(mean) / twoPi);
        return;
    }
    // Critically damped. Until it locks, the whole angle keeps it from resting half a turn out.
    const double gain = std::min(0.7, twoPi * (settings.bandwidth / rate_) * length);
    const double error = (locked() ? std::clamp(mean.imag() / size_, -1.0, 1.0) : std::arg(mean)) / twoPi;
    const double limit = settings.captureRange / rate_;
    frequency_ = std::clamp(frequency_ + gain * gain / 4 * error / length, -limit, limit);
    meanFrequency_ += (frequency_ - meanFrequency_) / (locked() ? 1024 : 1);
    oscillator_.shift(gain * error);
    oscillator_.setFrequency(rate_ * frequency_, rate_);
}

/// The acquisition aid. A short lag gives the offset roughly but without ambiguity; each longer one is
/// used once the one before says that it is in range.
void CarrierLoop::search(std::complex<double> mean, const Settings& settings) {
    const std::array<std::size_t, 3> lags{std::max<std::size_t>(1, re_.size() / 96), re_.size() / 8 + 1,
                                          re_.size()};
    for (std::size_t k = 0; k < 2; ++k) {
        const ConstSamples re = ConstSamples(re_).subspan(lags[k]);
        const ConstSamples im = ConstSamples(im_).subspan(lags[k]);
        turns_[k] += std::complex<double>(kernel::dot(re, re_) + kernel::dot(im, im_),
                                          kernel::dot(im, re_) - kernel::dot(re, im_));
    }
    turns_[2] += mean * std::conj(lastMean_);
    lastMean_ = mean;
    if (++searched_ < 48)
        return;
    double offset = 0;
    for (std::size_t k = 0; k < lags.size(); ++k) {
        const auto lag = double(lags[k]);
        offset += std::remainder(std::arg(turns_[k]) / twoPi - offset * lag, 1) / lag;
    }
    // Sound and chroma pull the short lag aside; a carrier that is already coherent over a cell is close.
    if (std::abs(turns_[2]) > 0.3 * searched_ * size_ * size_ &&
        size_ * size_ > 0.1 * std::abs(turns_[0]) / searched_ * double(re_.size()))
        offset = std::arg(turns_[2]) / twoPi / double(lags[2]);
    if (std::isfinite(offset))
        frequency_ =
            std::clamp(frequency_ + offset, -(settings.captureRange / rate_), settings.captureRange / rate_);
    turns_ = {};
    searched_ = 0;
}

} // namespace jungle
