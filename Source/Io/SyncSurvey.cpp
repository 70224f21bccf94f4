#include "Io/SyncSurvey.h"

#include "Engine/Bench.h"

namespace jungle {
namespace {

/// The mean line, over those on which the flywheel was locked.
struct FoldedLine {
    static constexpr std::size_t bins = 128;
    std::array<double, bins> sums{}, counts{};

    double levelAt(double fromMicroseconds, double toMicroseconds) const {
        double sum = 0;
        double count = 0;
        for (auto bin = std::size_t(2 * fromMicroseconds); bin < std::size_t(2 * toMicroseconds); ++bin) {
            sum += sums[bin];
            count += counts[bin];
        }
        return sum / std::max(count, 1.0);
    }
};

SyncSurvey tryPolarity(std::vector<float> waveform, Hertz rate, bool inverted) {
    const double sign = inverted ? -1 : 1;
    kernel::scale(waveform, float(sign), 0, waveform);
    Bench bench(loadNetlist("time-base"), rate);
    bench.feed("video", waveform).record("timing").run();

    FoldedLine line;
    double locked = 0;
    bool fieldSync = false;
    const Bench::Trace& phases = bench.out("timing", 0);
    const Bench::Trace& labels = bench.out("timing", 1);
    for (std::size_t i = 0; i < waveform.size(); ++i)
        if (const LineLabel label = LineLabel::decode(labels[i]); label.lineLocked) {
            const auto bin = std::size_t(std::clamp(phases[i], 0.0F, 0.999F) * FoldedLine::bins);
            line.sums[bin] += waveform[i];
            ++line.counts[bin];
            ++locked;
            fieldSync |= label.fieldLocked;
        }

    // A bright bar can pass for a pulse when the signal is upside down, but it has no level porches.
    const double porch = line.levelAt(6, 8.5);
    const double depth = porch - line.levelAt(1, 3.5);
    if (!(depth > 0))
        return {};
    const double unevenness =
        (std::abs(line.levelAt(63, 63.5) - porch) + std::abs(line.levelAt(5.5, 6.5) - porch)) / depth;
    const double merit =
        std::min(1.0, 2 * locked / double(waveform.size())) * (std::exp(-unevenness) + (fieldSync ? 0.5 : 0));
    return {merit,
            inverted,
            sign * porch,
            depth,
            Hertz{bench.readout("afc.line-rate")},
            bench.readout("countdown.lines")};
}

} // namespace

std::vector<float> boxDecimate(ConstSamples in, std::size_t factor) {
    std::vector<float> out(in.size() / factor);
    for (std::size_t k = 0; k < factor; ++k)
        for (std::size_t i = 0; i < out.size(); ++i)
            out[i] += in[i * factor + k];
    kernel::scale(out, 1 / float(factor), 0, out);
    return out;
}

std::optional<SyncSurvey> surveySync(ConstSamples waveform, Hertz rate) {
    constexpr Hertz enough = 2.0_MHz;
    const auto factor = std::size_t(std::max(1.0, rate / enough));
    const auto coarse = boxDecimate(waveform.first(std::min(waveform.size(), std::size_t(42.0_ms * rate))), factor);
    if (rate < enough / 4 || double(coarse.size() * factor) < 200.0_us * rate)
        return std::nullopt;
    SyncSurvey best = tryPolarity(coarse, rate / double(factor), false);
    if (best.merit < 1.3)
        best = std::ranges::max(best, tryPolarity(coarse, rate / double(factor), true), {}, &SyncSurvey::merit);
    return best.merit >= 0.3 ? std::optional(best) : std::nullopt;
}

} // namespace jungle
