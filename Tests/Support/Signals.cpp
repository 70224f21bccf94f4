#include "Support/Signals.h"

#include <numeric>

namespace jungle::test {

Trace cosine(Hertz frequency, double amplitude, Seconds length, Hertz rate, double phaseDegrees) {
    return sampled(length, rate, [&](Seconds t) {
        return amplitude * std::cos(twoPi * (t * frequency) + radians(phaseDegrees));
    });
}

Trace noise(std::size_t count, double rms, unsigned seed) {
    std::mt19937 random(seed);
    std::normal_distribution<float> normal(0, float(rms));
    Trace trace(count);
    std::ranges::generate(trace, [&] { return normal(random); });
    return trace;
}

std::vector<Trace> idealTiming(const ScanStandard& scan, Seconds length, Hertz rate) {
    const auto lines = [&](Seconds t) { return t * scan.lineRate + 1e-9; };
    return {sampled(length, rate, [&](Seconds t) { return std::fmod(lines(t), 1.0); }),
            sampled(length, rate, [&](Seconds t) {
                const double row = std::fmod(std::floor(lines(t)), scan.fieldLines());
                return LineLabel{float(row), float(scan.fieldLines()), true, true}.encode();
            })};
}

std::complex<double> toneIn(ConstSamples trace, Hertz frequency, Hertz rate, std::size_t first) {
    std::complex<double> sum;
    double weights = 0;
    for (std::size_t i = first; i < trace.size(); ++i) {
        const double hann = 1 - std::cos(twoPi * (double(i - first) + 0.5) / double(trace.size() - first));
        sum += hann * trace[i] * std::polar(2.0, -twoPi * (frequency / rate) * double(i));
        weights += hann;
    }
    return sum / weights;
}

double mean(ConstSamples trace) {
    return std::accumulate(trace.begin(), trace.end(), 0.0) / double(trace.size());
}

double deviation(ConstSamples trace) {
    const double centre = mean(trace);
    double power = 0;
    for (const float sample : trace)
        power += (sample - centre) * (sample - centre);
    return std::sqrt(power / double(trace.size()));
}

double largestDifference(ConstSamples a, ConstSamples b) {
    constexpr double infinite = std::numeric_limits<double>::infinity();
    if (a.size() != b.size())
        return infinite;
    double largest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const double difference = std::abs(double(a[i]) - b[i]);
        largest = std::isnan(difference) ? infinite : std::max(largest, difference);
    }
    return largest;
}

ConstSamples between(const Trace& trace, Seconds from, Seconds to, Hertz rate) {
    const auto index = [&](Seconds t) { return std::min(trace.size(), std::size_t(std::llround(t * rate))); };
    return ConstSamples(trace).subspan(index(from), index(to) - index(from));
}

std::array<double, 3> colourIn(const Frame& frame, double left, double right, double top, double bottom) {
    std::array<double, 3> colour{};
    double count = 0;
    for (int y = int(top * frame.height); y < bottom * frame.height; ++y)
        for (int x = int(left * frame.width); x < right * frame.width; ++x, ++count)
            for (std::size_t c = 0; c < 3; ++c)
                colour[c] += frame.row(y)[3 * x + c];
    for (double& component : colour)
        component /= count * 65535;
    return colour;
}

} // namespace jungle::test
