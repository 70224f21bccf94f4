#include "Measure/VideoColour.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/Estimation.h"
#include "Dsp/Oscillator.h"

#include <numeric>

namespace jungle {
namespace {

using Complex = std::complex<double>;

constexpr Hertz cutOff = 1.3_MHz, transition = 2.0_MHz;

std::vector<float> narrowed(ConstSamples signal, Hertz rate) {
    return estimate::lowPassed(signal, rate, cutOff, transition, 70);
}

template <class Value>
Value meanIn(const std::vector<Value>& values, Seconds from, Seconds to) {
    const std::size_t first = LineProfile::index(from), last = LineProfile::index(to);
    return std::accumulate(&values[first], &values[last] + 1, Value{}) / double(last + 1 - first);
}

} // namespace

double LineProfile::lumaIn(Seconds from, Seconds to) const {
    return meanIn(luma, from, to);
}

Complex LineProfile::chromaIn(Seconds from, Seconds to) const {
    return meanIn(chroma, from, to);
}

VideoColour::VideoColour(const VideoLines& video, Hertz bandwidth)
    : system(video.scan == &scan625 ? System::mono625 : System::mono525), luma(narrowed(video.signal, video.rate)),
      video_(video) {
    if (carriesSecam(video, bandwidth))
        system = System::secam;
    else if (const auto track = findBursts(video, bandwidth)) {
        system = track->system;
        lock(*track);
        demodulate();
    }
}

void VideoColour::lock(const BurstTrack& track) {
    const bool pal = describe(system).coding == ColourCoding::pal;
    const std::vector<Line>& lines = video_.lines;
    const auto burstAngle = [&](bool switched) { return radians(!pal ? 180 : switched ? 225 : 135); };
    references_.resize(lines.size());

    // The count of subcarrier cycles at each line with a burst.
    std::vector<std::size_t> places;
    std::vector<double> times;
    std::vector<double> cycles;
    double ahead = 0;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const auto usable = [&](std::size_t k) {
            return k < lines.size() && std::abs(lines[k].count - lines[i].count) <= 1 &&
                   std::abs(track.bursts[k]) > track.size / 2;
        };
        const std::size_t neighbour = usable(i + 1) ? i + 1 : i - 1;
        if (!usable(i) || !usable(neighbour))
            continue;
        references_[i].switched = pal && (track.bursts[i] * std::conj(track.bursts[neighbour])).imag() > 0;
        ahead +=
            std::remainder((std::arg(track.bursts[i]) - burstAngle(references_[i].switched)) / twoPi - ahead, 1.0);
        places.push_back(i);
        times.push_back((track.clock[i] / video_.rate).value);
        cycles.push_back(track.cyclesPerLine * double(lines[i].count) + ahead);
    }
    subcarrier = Hertz{estimate::trend(times, cycles).slope};

    for (std::size_t n = 0; n < places.size(); ++n) {
        const std::size_t first = n - std::min<std::size_t>(n, 2);
        const std::size_t count = std::min(n + 4, places.size()) - first;
        Reference& reference = references_[places[n]];
        reference.drift =
            Hertz{estimate::trend(std::span(times).subspan(first, count), std::span(cycles).subspan(first, count))
                      .slope} -
            subcarrier;
        reference.toU = std::polar(1.0, burstAngle(reference.switched) -
                                            std::arg(burstOn(video_, lines[places[n]], subcarrier)));
    }
}

void VideoColour::demodulate() {
    re_.resize(video_.signal.size());
    im_.resize(video_.signal.size());
    Oscillator oscillator;
    oscillator.setFrequency(-subcarrier, video_.rate);
    oscillator.generate({re_, im_});
    for (std::vector<float>* plane : {&re_, &im_}) {
        kernel::multiply(*plane, video_.signal, 2, *plane);
        *plane = narrowed(*plane, video_.rate);
    }
}

Complex VideoColour::chromaAt(const Line& line, Seconds time) const {
    const double position = line.start + time * video_.rate;
    return Complex(estimate::valueAt(re_, position), estimate::valueAt(im_, position)) *
           std::polar(1.0, -twoPi * ((time - burstMiddle(*video_.scan)) * referenceOf(line).drift));
}

LineProfile VideoColour::average(std::span<const Line* const> lines, std::span<const Complex> turns) const {
    LineProfile sum;
    const auto coloured = double(std::ranges::count_if(turns, [](Complex turn) { return turn != 0.0; }));
    for (std::size_t n = 0; n < lines.size(); ++n)
        for (std::size_t i = 0; i < LineProfile::points; ++i) {
            const Line& line = *lines[n];
            const Seconds time = LineProfile::step * double(i);
            sum.luma[i] +=
                (estimate::valueAt(luma, line.start + time * video_.rate) - line.blanking) / double(lines.size());
            if (turns[n] != 0.0)
                sum.chroma[i] += turns[n] * chromaAt(line, time) / coloured;
        }
    return sum;
}

LineProfile VideoColour::profile(std::span<const Line* const> lines) const {
    std::vector<Complex> turns;
    for (const Line* line : lines)
        turns.push_back(quadrature() && !referenceOf(*line).switched ? referenceOf(*line).toU : 0.0);
    return average(lines, turns);
}

LineProfile VideoColour::profile(std::span<const Line* const> lines, Seconds reference) const {
    std::vector<Complex> turns(lines.size());
    for (std::size_t n = 0; n < lines.size() && quadrature(); ++n)
        turns[n] =
            std::polar(1.0, -std::arg(chromaAt(*lines[n], reference - 0.4_us) + chromaAt(*lines[n], reference) +
                                      chromaAt(*lines[n], reference + 0.4_us)));
    return average(lines, turns);
}

} // namespace jungle
