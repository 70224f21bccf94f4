#include "Measure/VideoMeter.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/Estimation.h"
#include "Dsp/Periodogram.h"

#include <numeric>

namespace jungle {
namespace {

using Complex = std::complex<double>;

template <class Items, class Value>
std::vector<double> each(const Items& items, Value value) {
    std::vector<double> values;
    values.reserve(items.size());
    for (const auto& item : items)
        values.push_back(std::invoke(value, item));
    return values;
}

/// The unified weighting network of ITU-T J.61, as a gain in power.
double unifiedWeighting(Hertz frequency) {
    constexpr double a = 4.5;
    const double x = twoPi * (0.245_us * frequency);
    return (1 + std::pow(x / a, 2)) / (1 + std::pow(x * (1 + 1 / a), 2));
}

} // namespace

VideoMeter::VideoMeter(ConstSamples composite, Hertz rate, Hertz limit)
    : bandwidth(std::min(limit, rate * 0.47)), video(composite, rate) {
    result.system = colour.system;
    if (video.fieldLines)
        result.interlaced = *video.fieldLines != std::floor(*video.fieldLines);
    measureTiming();
    measureSync();
    measureWhite();
    measureBurst();
    if (colour.system == System::secam)
        measureRestFrequencies();
    measureNoise();
    exhibit(measureBars());
    measureInsertionSignals();
    warn();
}

void VideoMeter::warn() {
    const TvSystem& system = describe(colour.system);
    if (system.coding == ColourCoding::none && video.rate < 2 * system.subcarrier + subcarrierRoom)
        result.warnings.emplace_back("the sample rate is too low to measure colour");
    if (result.find("snr_db").value_or(100) < 18)
        result.warnings.emplace_back(
            "noise is breaking up the sync, so the timing and colour readings are unreliable");
    else if (video.jumps > 0)
        result.warnings.push_back("the line timing jumps " +
                                  (video.jumps == 1 ? "once" : std::to_string(video.jumps) + " times") +
                                  ", as it does where samples are lost; " +
                                  (video.trimmed ? "the video is measured on the longest unbroken stretch"
                                                 : "the frequencies and jitter include that"));
}

VideoMeter::Lines VideoMeter::some(const Lines& lines, std::size_t most) {
    // An odd stride takes both of PAL's and SECAM's kinds of line.
    Lines chosen;
    for (std::size_t i = 0; i < lines.size(); i += (lines.size() / most) | 1U)
        chosen.push_back(lines[i]);
    return chosen;
}

double VideoMeter::nominalWhite() const {
    const Levels& levels = describe(colour.system).levels;
    return video.syncDepth * (levels.white / levels.syncDepth);
}

void VideoMeter::measureTiming() {
    const Section section(result, "Timing");
    section.add("line", "Line frequency", video.lineRate.value, shown::fineHertz);
    if (const std::vector<double>& starts = video.fieldStarts; video.fieldLines) {
        const double span = starts.back() - starts.front();
        const double fields = std::round(span / (video.rate / video.lineRate) / *video.fieldLines);
        section.add("field", "Field frequency", video.rate.value * fields / span, shown::fineHertz);
    }
    if (colour.quadrature())
        section.add("subcarrier", "Subcarrier frequency", colour.subcarrier.value, shown::hertz);

    // Against a clock of its own for each field, so that slow drift is not counted.
    double squares = 0;
    for (int field = 0; field <= video.lines.back().field; ++field) {
        const Lines lines = linesWhere([&](const Line& line) { return line.field == field; });
        const double scatter = estimate::trend(each(lines, &Line::count), each(lines, &Line::start)).scatter;
        squares += scatter * scatter * double(lines.size());
    }
    section.add("jitter", "Jitter, rms", std::sqrt(squares / double(video.lines.size())) / video.rate.value,
                shown::nanoseconds);

    // A second difference has six times the power of jitter that is random from line to line.
    std::vector<double> powers;
    for (std::size_t i = 2; i < video.lines.size(); ++i)
        if (const Line* three = &video.lines[i - 2]; three[2].count == three[0].count + 2)
            powers.push_back(std::pow(three[0].start - 2 * three[1].start + three[2].start, 2) / 6);
    section.add("line_jitter", "Jitter from line to line", std::sqrt(estimate::mean(powers)) / video.rate.value,
                shown::nanoseconds);
}

void VideoMeter::measureSync() {
    const Section section(result, "Sync and burst", "sync.");
    const auto depth = [](const Line& line) { return line.blanking - line.tip; };
    section.add("level", "Sync level", estimate::mean(each(video.lines, depth)), shown::volts);
    section.add("width", "Sync width", estimate::median(each(video.lines, &Line::syncLength)) / video.rate.value,
                shown::microseconds);
}

/// Each place in the picture is averaged over a few lines, so that noise does not pass for white.
void VideoMeter::measureWhite() {
    const Lines picture = some(linesWhere(std::mem_fn(&Line::inPicture)), 600);
    constexpr std::size_t group = 8;
    for (std::size_t first = 0; first + group <= picture.size(); first += group)
        for (Seconds time = 12.0_us; time < 60.0_us; time = time + 1.0_us) {
            const auto level = [&](const Line* line) {
                return estimate::mean(video.stretch(colour.luma, *line, time, time + 2.0_us)) - line->blanking;
            };
            white = std::max(white, estimate::mean(each(std::span(&picture[first], group), level)));
        }
}

/// Half of SECAM's lines rest at each frequency. The turn from one part of the porch to the next tells which.
void VideoMeter::measureRestFrequencies() {
    const std::vector<double> rests = each(linesWhere(std::mem_fn(&Line::inPicture)), [&](const Line* line) {
        Hertz rest = (secam::blueRest + secam::redRest) / 2;
        for (int pass = 0; pass < 2; ++pass) {
            const Complex early = video.tone(*line, 6.8_us, 8.3_us, rest);
            const Complex late = video.tone(*line, 8.3_us, 9.8_us, rest);
            rest = rest + std::arg(late * std::conj(early)) / twoPi / 1.5_us;
        }
        return rest.value;
    });
    const Section section(result, "Sync and burst", "secam.");
    section.add("blue_rest", "Blue rest frequency", estimate::quantile(rests, 0.25), shown::hertz);
    section.add("red_rest", "Red rest frequency", estimate::quantile(rests, 0.75), shown::hertz);
}

void VideoMeter::measureBurst() {
    const Section section(result, "Sync and burst", "burst.");
    const Lines lines = some(linesWhere([this](const Line& line) { return colour.hasBurst(line); }), 400);
    if (lines.empty())
        return;
    const LineProfile profile = colour.profile(lines);
    const std::size_t middle = LineProfile::index(burstMiddle(*video.scan));
    const auto size = [&](std::size_t i) { return std::abs(profile.chroma[i]); };
    const auto edge = [&](int direction) {
        const double half = size(middle) / 2;
        std::size_t i = middle;
        for (int steps = 0; size(i) > half && steps < 80; ++steps)
            i += direction;
        return LineProfile::step * (double(i) - direction * (half - size(i)) / (size(i - direction) - size(i)));
    };
    Seconds start = edge(-1);
    Seconds length = edge(1) - start;
    // Interference can hide the edges of a faint burst, which is then taken to be where it belongs.
    const bool timed = length > 0.5_us && length < 6.0_us;
    if (!timed) {
        start = video.scan->burstStart;
        length = video.scan->burstLength;
    }
    const auto level = [&](const Line* line) {
        return 2 * std::abs(video.tone(*line, start + length * 0.25, start + length * 0.75, colour.subcarrier));
    };
    const double peakToPeak = estimate::mean(each(lines, level));
    section.add("level", "Burst level", peakToPeak, shown::voltsPeakToPeak);
    section.add("level", "Burst against sync", peakToPeak / video.syncDepth, shown::percent);
    if (!timed)
        return;
    section.add("start", "Burst start", start.value, shown::microseconds);
    section.add("length", "Burst length", length.value, shown::microseconds);
}

/// Noise is what a blanked line holds beyond its tilt; the quietest lines are those with nothing else on them.
void VideoMeter::measureNoise() {
    struct Sample {
        std::vector<float> rest;
        double scatter;
    };
    std::vector<Sample> samples;
    for (const Line* line : some(linesWhere(std::mem_fn(&Line::inBlanking)), 200)) {
        const ConstSamples raw = video.stretch(*line, 14.0_us, 60.0_us);
        std::vector<double> places(raw.size());
        std::iota(places.begin(), places.end(), 0.0);
        const estimate::Trend tilt = estimate::trend(places, std::vector<double>(raw.begin(), raw.end()));
        std::vector<float> rest(raw.size());
        kernel::ramp(float(tilt.intercept), float(tilt.slope), rest);
        kernel::mix(raw, 1, rest, -1, 0, rest);
        samples.push_back({std::move(rest), tilt.scatter});
    }
    if (samples.empty())
        return;
    const double quiet = 1.6 * estimate::quantile(each(samples, &Sample::scatter), 0.1);
    const Hertz band = std::min(bandwidth, video.scan == &scan625 ? 5.0_MHz : 4.2_MHz);
    std::vector<double> flat;
    std::vector<double> weighted;
    for (const Sample& sample : samples)
        if (sample.scatter <= quiet) {
            const Periodogram spectrum(sample.rest, video.rate, sample.rest.size() / 2);
            flat.push_back(spectrum.power({}, band));
            weighted.push_back(spectrum.power({}, band, unifiedWeighting));
        }
    const Section section(result, "Noise");
    const double reference = std::pow(nominalWhite(), 2);
    section.add("snr", "S/N", powerDecibels(reference / estimate::mean(flat)), shown::decibels);
    section.add("snr_weighted", "S/N, weighted", powerDecibels(reference / estimate::mean(weighted)),
                shown::decibels);
}

drawing::Sweep VideoMeter::sweepOf(const Line& line) const {
    const ConstSamples samples = video.stretch(line, -3.0_us, 66.0_us);
    drawing::Sweep sweep{Signal::video, video.rate, samples.data() - video.signal.data()};
    sweep.channels[0].resize(samples.size());
    kernel::scale(samples, 1, float(-line.blanking), sweep.channels[0]);
    sweep.lines.push_back({line.start / video.rate});
    return sweep;
}

void VideoMeter::exhibit(const Lines& barLines) {
    using Kind = Measurements::Exhibit::Kind;
    const Lines picture = barLines.empty() ? linesWhere(std::mem_fn(&Line::inPicture)) : barLines;
    if (picture.empty())
        return;
    const Line* line = picture[std::min<std::size_t>(picture.size() / 2, 60)];
    result.exhibits.push_back(
        {Kind::waveform, line->number > 0 ? "Line " + std::to_string(line->number) : "A line", sweepOf(*line)});
    if (!colour.quadrature())
        return;
    const Levels& levels = describe(colour.system).levels;
    const double toGraticule =
        (levels.syncDepth.value / video.syncDepth) * (peakWhite / (levels.white - levels.black));
    Measurements::Exhibit vectors{Kind::vectors, "Vectors, scaled by sync"};
    for (const Line* shown : some(picture, 20))
        for (const Complex point : colour.profile({&shown, 1}).chroma)
            vectors.vectors.push_back(point * toGraticule);
    result.exhibits.push_back(std::move(vectors));
}

Measurements measureVideo(ConstSamples composite, Hertz rate) {
    return std::move(VideoMeter(composite, rate, rate / 2).result);
}

} // namespace jungle
