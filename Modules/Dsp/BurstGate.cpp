#include "Dsp/BurstGate.h"

#include "Dsp/Phasors.h"

namespace jungle {

void ToneFit::prepare(std::size_t length) {
    even_.assign(std::max<std::size_t>(length, 1), 0.0F);
    odd_ = even_;
    cycles_ = -1;
    perSample_ = 1 / double(this->length());
    perFreedom_ = 1 / std::max(1.0, double(length) - 3);
}

void ToneFit::tune(double cyclesPerSample) {
    if (cyclesPerSample == cycles_)
        return;
    cycles_ = cyclesPerSample;
    for (std::size_t i = 0; i < length(); ++i) {
        const double phase = twoPi * cycles_ * (double(i) - middle());
        even_[i] = float(std::cos(phase));
        odd_[i] = float(-std::sin(phase));
    }
    kernel::scale(even_, 1, -kernel::sum(even_) / float(length()), even_);
    // The floor matters only where the tone aliases to DC or half the rate, and cannot be measured.
    perEven_ = 1.0 / std::max(0.5F, kernel::dot(even_, even_));
    perOdd_ = 1.0 / std::max(0.5F, kernel::dot(odd_, odd_));
}

ToneFit::Result ToneFit::operator()(ConstSamples samples) const {
    const auto [even, odd, sum, energy] = kernel::project(samples.first(length()), even_, odd_);
    if (!std::isfinite(energy))
        return {};
    const double left = energy - sum * sum * perSample_ - even * even * perEven_ - odd * odd * perOdd_;
    return {{even * perEven_, odd * perOdd_}, std::max(0.0, left) * perFreedom_ * 2 * perSample_};
}

void BurstGate::prepare(Hertz rate) {
    gate_.prepare(closes - opens, rate);
    fit_.prepare(std::size_t((closes - opens) * rate));
}

std::optional<Burst> BurstGate::measure(const LineSpan& span, ConstSamples block, Hertz subcarrier) {
    const ConstSamples keyed = gate_.glimpse(span, block, opens, closes);
    if (keyed.size() < fit_.length() || !span.line.ordinary())
        return std::nullopt;
    fit_.tune(subcarrier / span.rate);
    return Burst{fit_(keyed), double(gate_.first()) + fit_.middle()};
}

std::optional<std::complex<double>> BurstGate::demodulate(const LineSpan& span, ConstSamples block,
                                                          ConstIqSamples reference, Hertz subcarrier) {
    const auto burst = measure(span, block, subcarrier);
    if (!burst)
        return std::nullopt;
    const auto last = std::size_t(span.indexAt(closes) - 1);
    const double onward = double(span.position) + double(last) - burst->time;
    const auto colour = burst->phasor * phasorAt(subcarrier / span.rate * onward) *
                        std::complex<double>(reference.re[last], -reference.im[last]);
    return std::isfinite(std::norm(colour)) ? std::optional(colour) : std::nullopt;
}

} // namespace jungle
