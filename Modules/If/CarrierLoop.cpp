#include "If/CarrierLoop.h"

#include "Dsp/Arithmetic.h"

#include <algorithm>

namespace jungle {
namespace {

/// The quick loop's shares of the error, for its phase and its frequency. It lags 50 kHz of hum by 0.14 rad.
constexpr double quickGain = 0.9, quickFrequencyGain = 0.45;
/// It pulls in from this far without help.
constexpr Hertz quickPullIn = 12.0_kHz;

} // namespace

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
        oscillator_.spin(piece);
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
    const double advance = frequency_ / cellRate();
    cell_ = {phase_ + advance / 2, advance, phase_ + advance / 2};
    phase_ += advance;
    if (std::isfinite(power) && size > 1e-20) {
        const double memory = std::min(++cells_, 16.0);
        size_ += (size - size_) / memory;
        power_ += (power - power_) / memory;
        cell_.carrierPhase += std::arg(mean) / twoPi;
        cell_.weight = (size + mean.real()) / 2 / size_;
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
        acquire(settings);
    }
}

double CarrierLoop::gainFor(Hertz bandwidth) const {
    return std::min(0.7, twoPi * (bandwidth / cellRate()));
}

void CarrierLoop::steer(std::complex<double> mean, const Settings& settings) {
    const double angle = cell_.carrierPhase - cell_.phase;
    if (cells_ <= 3)
        return shift(angle);
    agreement_ += (mean.real() / size_ - agreement_) / 32;
    // Critically damped. Until it locks, the whole angle keeps it from resting half a turn out.
    const double gain = settings.quick ? quickGain : gainFor(settings.bandwidth);
    const double frequencyGain = settings.quick ? quickFrequencyGain : gain * gain / 4;
    const double error = settings.quick ? angle * std::min(1.0, std::sqrt(std::norm(mean)) / size_)
                         : locked()     ? std::clamp(mean.imag() / size_, -1.0, 1.0) / twoPi
                                        : angle;
    tune(std::clamp(frequency_ + cellRate() * (frequencyGain * error), -settings.captureRange,
                    settings.captureRange));
    shift(gain * error);
}

/// With no carrier to be seen, the oscillator waits where the last one was.
void CarrierLoop::acquire(const Settings& settings) {
    const auto found = finder_.find(settings.captureRange);
    const Hertz near = settings.quick ? quickPullIn : finder_.resolution() / 4;
    if (!found)
        tune(meanFrequency_);
    else if (std::abs((*found - frequency_) / near) > 1)
        jumpTo(*found);
}

void CarrierLoop::jumpTo(Hertz frequency) {
    tune(meanFrequency_ = frequency);
    cells_ = lockedCells_ = 0;
}

void CarrierLoop::setAdvance(double turns) {
    tune(cellRate() * turns);
}

void CarrierLoop::tune(Hertz frequency) {
    oscillator_.setFrequency(frequency_ = frequency, rate_);
}

void CarrierLoop::shift(double turns) {
    oscillator_.shift(turns);
    phase_ += turns;
}

} // namespace jungle
