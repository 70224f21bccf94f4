#include "Chroma/BurstQueue.h"

#include "Dsp/Phasors.h"

namespace jungle {
namespace {

/// Stripes come at least this often, in lines.
constexpr std::size_t stripeSpacing = 32;
constexpr double averagedBursts = 8;

} // namespace

std::complex<double> BurstQueue::phasorOf(std::size_t index, const SubcarrierLoop& loop) const {
    const Burst& burst = *entries_[index].burst;
    return burst.phasor * phasorAt(-loop.phaseAt(burst.time));
}

double BurstQueue::distanceOf(std::size_t index, const SubcarrierLoop& loop) const {
    const std::complex<double> expected = expected_[(pushed_ + index) % 2];
    return sizeOf(phasorOf(index, loop) - expected) / (sizeOf(expected) + 1e-12);
}

bool BurstQueue::comesBack(double distance, const SubcarrierLoop& loop) const {
    bool lastWasBack = false;
    for (std::size_t i = 1; i < entries_.size(); ++i) {
        // At the foot of the field no bursts are left to tell by. A head switch comes there too, but alone.
        if (!entries_[i].burst)
            return lastWasBack || (lastStripe_ > 0 && pushed_ - lastStripe_ < stripeSpacing);
        const bool back = distanceOf(i, loop) < distance / 2;
        if (back && lastWasBack)
            return true;
        lastWasBack = back;
    }
    return false;
}

std::optional<ScanLine> BurstQueue::push(const Entry& latest, SubcarrierLoop& loop,
                                         const SubcarrierLoop::Settings& settings) {
    std::shift_left(entries_.begin(), entries_.end(), 1);
    entries_.back() = latest;
    if (++pushed_ < entries_.size())
        return std::nullopt;
    const Entry& due = entries_.front();
    if (!due.burst)
        return due.line;
    const double distance = distanceOf(0, loop);
    if (scatter_.astray(distance) && comesBack(distance, loop)) {
        lastStripe_ = pushed_;
        return due.line;
    }
    scatter_.add(distance);
    loop.add(*due.burst, due.line, settings);
    std::complex<double>& expected = expected_[pushed_ % 2];
    const std::complex<double> change = phasorOf(0, loop) - expected;
    // After a gap or a step in level, what was expected is of no use.
    expected += change / (sizeOf(change) > 0.7 * sizeOf(expected) ? 2 : averagedBursts);
    return due.line;
}

void BurstQueue::forgetBursts() {
    for (Entry& entry : entries_)
        entry.burst.reset();
    expected_ = {};
}

} // namespace jungle
