#include "Dsp/WaveView.h"

#include "Dsp/Arithmetic.h"

namespace jungle {

void WaveRun::expand(std::size_t first, Samples out) const {
    if (flat())
        kernel::fill(level, out);
    else
        kernel::rampFrom(level, slope, float(std::ptrdiff_t(first) - origin), out);
}

void WaveView::expand(Samples out) const {
    if (sampled())
        return copy(samples(), out);
    forEachPiece([&](Stretch piece, const WaveRun& run) { run.expand(piece.begin, piece.of(out)); });
}

double WaveView::sum() const {
    if (sampled())
        return kernel::sum(samples());
    double total = 0;
    forEachPiece([&](Stretch piece, const WaveRun& run) {
        total += (double(run.at(piece.begin)) + run.at(piece.end - 1)) / 2 * double(piece.size());
    });
    return total;
}

/// A run is straight, so a match that it starts without lasts to its end.
template <class Match>
std::size_t WaveView::find(Match match) const {
    const std::size_t last = first_ + size_;
    std::size_t begin = first_;
    for (const WaveRun* run = runs_; begin < last; begin = std::size_t(run++->end)) {
        if (match(run->at(begin)))
            return begin - first_;
        std::size_t found = std::min(std::size_t(run->end), last) - 1;
        if (!match(run->at(found)))
            continue;
        while (found - begin > 1) {
            const std::size_t middle = (begin + found) / 2;
            (match(run->at(middle)) ? found : begin) = middle;
        }
        return found - first_;
    }
    return size_;
}

std::size_t WaveView::findAbove(float threshold) const {
    return sampled() ? kernel::findAbove(samples(), threshold) : find([=](float x) { return x > threshold; });
}

std::size_t WaveView::findBelow(float threshold) const {
    return sampled() ? kernel::findBelow(samples(), threshold) : find([=](float x) { return x < threshold; });
}

std::size_t WaveView::findWild(float bound) const {
    return sampled() ? kernel::findWild(samples(), bound) : find([=](float x) { return !(std::abs(x) < bound); });
}

std::size_t WaveView::findDrop() const {
    if (sampled())
        return kernel::findDrop(samples());
    const std::size_t last = first_ + size_;
    std::size_t begin = first_;
    for (const WaveRun* run = runs_; begin < last; ++run) {
        const std::size_t end = std::min(std::size_t(run->end), last);
        for (std::size_t i = begin + 1; run->slope < 0 && i < end; ++i)
            if (run->at(i) < run->at(i - 1))
                return i - first_;
        if (end < last && run[1].at(end) < run->at(end - 1))
            return end - first_;
        begin = end;
    }
    return size_;
}

} // namespace jungle
