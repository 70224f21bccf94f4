#include "If/CarrierFinder.h"

#include <algorithm>
#include <bit>
#include <liquid/liquid.h>

namespace jungle {

void CarrierFinder::prepare(Hertz rate) {
    const auto size = std::bit_ceil(unsigned(std::clamp(200.0_us * rate, 128.0, 16384.0)));
    rate_ = rate;
    time_.resize(size);
    bins_.resize(size);
    window_.resize(size);
    for (unsigned i = 0; i < size; ++i)
        window_[i] = liquid_hann(i, size);
    plan_.reset(fft_create_plan(size, time_.data(), bins_.data(), LIQUID_FFT_FORWARD, 0), fft_destroy_plan);
    restart();
}

void CarrierFinder::add(ConstIqSamples in) {
    for (std::size_t i = 0; i < in.size() && !full(); ++i, ++filled_)
        time_[filled_] = window_[filled_] * std::complex(in.re[i], in.im[i]);
}

std::optional<Hertz> CarrierFinder::find(Hertz range) {
    restart();
    fft_execute(plan_.get());
    const auto size = int(bins_.size());
    const auto power = [&](int bin) { return std::norm(std::complex<double>(bins_[(bin + size) % size])); };
    const auto reach = int(std::min(range / resolution() + 1, size / 2.0));
    int peak = 0;
    double total = 0;
    for (int bin = -size / 2; bin < size / 2; ++bin) {
        total += power(bin);
        if (std::abs(bin) <= reach && power(bin) > power(peak))
            peak = bin;
    }
    // The highest bin of noise that fills half the band is some twenty times the mean.
    if (!(power(peak) > std::min(60.0, size / 8.0) * total / size))
        return std::nullopt;
    // Under a Hann window, the sizes of three bins place a tone exactly.
    const double below = std::sqrt(power(peak - 1));
    const double above = std::sqrt(power(peak + 1));
    const Hertz found = resolution() * (peak + 2 * (above - below) / (below + 2 * std::sqrt(power(peak)) + above));
    return std::clamp(found, -range, range);
}

} // namespace jungle
