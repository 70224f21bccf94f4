#include "Chroma/LineMemory.h"

#include "Dsp/Convolution.h"
#include "Dsp/Phasors.h"

namespace jungle {
namespace {

constexpr std::size_t bankTaps = 12, bankPhases = 256;

std::vector<float> interpolators() {
    std::vector<float> bank(bankPhases * bankTaps);
    for (std::size_t phase = 1; phase < bankPhases; ++phase) {
        const Samples taps(&bank[phase * bankTaps], bankTaps);
        for (std::size_t k = 0; k < bankTaps; ++k) {
            const double x = std::numbers::pi * (double(k + 1) - bankTaps / 2.0 - double(phase) / bankPhases);
            taps[k] = float(std::sin(x) / x * std::pow(std::cos(x / (bankTaps + 2)), 3));
        }
        kernel::scale(taps, 1 / kernel::sum(taps), 0, taps);
    }
    return bank;
}

} // namespace

void LineMemory::prepare(Seconds reach, Spacing spacing, Hertz rate, std::size_t maxBlock) {
    spacing_ = spacing;
    rate_ = rate;
    // The later line's burst has to be in before the delayed line starts.
    delay_ = std::size_t((reach + BurstGate::closes) * rate) + bankTaps;
    history_.prepare(2 * delay_, maxBlock);
    tracker_.prepare(rate);
    gate_.prepare(rate);
    records_.assign(std::size_t(2 * (reach / 55.0_us)) + 8, {});
    sides_ = {Side{-1}, Side{1}};
    for (Side& side : sides_)
        side.samples.resize(longestPiece);
    bank_ = interpolators();
    clear();
}

void LineMemory::clear() {
    noted_ = 0;
    centre_ = -1;
    for (Side& side : sides_)
        side.shift.reset();
}

void LineMemory::note(const LineSpan& span, ConstSamples in, const WaveView& system) {
    if (span.startsLine || noted_ == 0)
        record(noted_++) = {span.line, &systemAt(system, span.begin)};
    Record& latest = record(noted_ - 1);
    if (const auto burst = gate_.measure(span, in, latest.system->subcarrier))
        if (burst->amplitude() > 0.05 * burstAmplitude(*latest.system).value)
            latest.burst = burst;
}

LineMemory::Piece LineMemory::next(Stretch& rest, ConstSamples window, std::int64_t position) {
    const auto indexOf = [&](std::int64_t number) {
        return std::int64_t(std::ceil(record(number).line.start)) + std::int64_t(delay_) - position;
    };
    centre_ = std::max(centre_, noted_ - std::int64_t(records_.size()));
    bool starts = false;
    for (; centre_ + 1 < noted_ && indexOf(centre_ + 1) <= std::int64_t(rest.begin); ++centre_)
        starts = true;
    if (starts)
        for (Side& side : sides_)
            side.shift = align(side);

    const std::size_t end = centre_ + 1 < noted_ ? std::min(rest.end, std::size_t(indexOf(centre_ + 1))) : rest.end;
    const Stretch piece{rest.begin, std::min(end, rest.begin + longestPiece)};
    rest.begin = piece.end;
    const ConstSamples centre = piece.of(window.subspan(delay_));
    return {
        piece,  *record(std::max<std::int64_t>(centre_, 0)).system, starts,
        centre, fetch(sides_[0], centre.data(), piece.size()),      fetch(sides_[1], centre.data(), piece.size())};
}

std::optional<double> LineMemory::align(Side& side) {
    const Record& here = record(centre_);
    const std::int64_t number = centre_ + side.direction * spacing_(*here.system, here.line);
    if (number == centre_ || number < std::max<std::int64_t>(0, noted_ - std::int64_t(records_.size())) ||
        number >= noted_)
        return std::nullopt;
    const Record& there = record(number);
    if (!here.burst || !there.burst || there.system != here.system)
        return std::nullopt;

    double shift = there.line.start - here.line.start;
    const double omega = twoPi * (here.system->subcarrier / rate_);
    const auto product = -there.burst->phasor * std::conj(here.burst->phasor) *
                         phasorAt(omega / twoPi * (here.burst->time + shift - there.burst->time));
    const double noise = (here.burst->variance + there.burst->variance) / sizeOf(product);
    // A burst that copy protection has split in two fits no one phase, and so says nothing against the timing.
    constexpr double noisiest = 0.15;
    const double error = noise > noisiest ? 0 : std::arg(product);
    side.opposition += (phasorAt(error / twoPi) - side.opposition) / 16.0;
    if (side.opposition.real() < std::cos(radians(35)) * sizeOf(side.opposition) ||
        std::abs(error) > radians(60) + 3 * std::sqrt(noise))
        return std::nullopt;
    shift -= side.trust.next(error, noise, 0) * error / omega;
    // A clock that is locked to the signal needs no interpolation, which would only cost accuracy.
    if (std::abs(shift - std::round(shift)) < 0.025)
        shift = std::round(shift);
    return std::abs(shift) + bankTaps < double(delay_) ? std::optional(shift) : std::nullopt;
}

ConstSamples LineMemory::fetch(Side& side, const float* centre, std::size_t count) const {
    if (!side.shift)
        return {};
    const double steps = std::round(*side.shift * bankPhases);
    const double whole = std::floor(steps / bankPhases);
    const auto phase = std::size_t(steps - whole * bankPhases);
    const float* first = centre + std::ptrdiff_t(whole);
    if (phase == 0)
        return {first, count};
    const Samples out(side.samples.data(), count);
    kernel::correlate({first + 1 - bankTaps / 2, count + bankTaps - 1}, {&bank_[phase * bankTaps], bankTaps}, out);
    return out;
}

} // namespace jungle
