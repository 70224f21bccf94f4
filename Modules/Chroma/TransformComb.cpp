#include "Chroma/TransformComb.h"

namespace jungle {
namespace {

using namespace tile;

constexpr std::size_t middleAge = fields / 2, writtenAge = middleAge + fieldsFound / 2;
/// The loop is the colour decoder's, set as slow as in the ideal receiver.
constexpr SubcarrierLoop::Settings loopSettings{.pullIn = 20.0_kHz, .gain = 0.025};
/// How far from opposite the subcarrier may be on the line comb's neighbours: the same as for that comb.
constexpr double widestSkew = radians(35);
/// What stands for a field that is missing.
constexpr Spectrum silence{};

} // namespace

void TransformComb::prepare(Hertz rate, std::size_t delay, std::size_t maxBlock) {
    rate_ = rate;
    delay_ = std::int64_t(delay);
    tracker_.prepare(rate);
    gate_.prepare(rate);
    transform_.prepare(rate);
    held_ = std::int64_t(rate / scan625.lineRate * (BurstQueue::lookAheadLines + 1)) +
            std::int64_t(transform_.longest());
    composite_.prepare(std::size_t(held_) + maxBlock);
    fields_.resize(fields);
    lines_.resize(TileRow::mostStrips);
    chromaLines_.resize(TileRow::mostStrips);
    found_.resize(mostBands * TileRow::mostStrips);
    spectra_.resize(fields * mostBands * TileRow::mostStrips);
    subcarrier_ = {};
    lineTurn_ = lastPhase_ = 0;
    select(describe(System::unknown));
}

void TransformComb::select(const TvSystem& system) {
    system_ = &system;
    transform_.design(system);
    subcarrier_.select(system, rate_);
    rewind();
}

void TransformComb::rewind() {
    subcarrier_.rewind();
    std::ranges::fill(fields_, Field{});
    for (Found& found : found_)
        found.madeIn.reset();
    bursts_ = {};
    fieldCount_ = nextRow_ = 0;
}

void TransformComb::process(ConstSamples in, const TimingWaves& timing, const WaveView& system,
                            std::int64_t position, SampleRing& chroma) {
    composite_.write(position, in);
    tracker_.split(timing, position, [&](const LineSpan& span) {
        if (const TvSystem& named = systemAt(system, span.begin); span.startsLine && &named != system_)
            select(named);
        if (transform_.strips() == 0)
            return;
        const auto burst = gate_.measure(span, in, system_->subcarrier);
        if (!span.reaches(BurstGate::closes))
            return;
        if (const auto line = bursts_.push({span.line, burst}, subcarrier_, loopSettings))
            takeLine(*line, position + span.indexAt(BurstGate::closes), chroma);
    });
}

bool TransformComb::standard(const ScanLine& line) {
    const double phase = subcarrier_.phaseAt(line.start);
    const auto turn = std::polar(1.0, twoPi * (phase - std::exchange(lastPhase_, phase)));
    lineTurn_ += (turn - lineTurn_) / 16.0;
    const auto toNeighbour = system_->coding == ColourCoding::pal ? lineTurn_ * lineTurn_ : lineTurn_;
    return subcarrier_.locked() && line.fieldLines == system_->scan.fieldLines() &&
           line.row <= line.fieldLines - 3 && -toNeighbour.real() > std::cos(widestSkew) * sizeOf(toNeighbour);
}

void TransformComb::takeLine(const ScanLine& line, std::int64_t now, SampleRing& chroma) {
    const bool fit = standard(line);
    if (line.startsField()) {
        while (nextRow_ < rowCount())
            addRow(std::nullopt, now, chroma);
        ++fieldCount_;
        fields_[slot(0)] = {};
        nextRow_ = 0;
    }
    const int row = int(line.row) - system_->scan.topRow + int(rowStep);
    if (row < int(nextRow_) || row >= int(rowCount()))
        return;
    while (int(nextRow_) < row)
        addRow(std::nullopt, now, chroma);
    fields_[slot(0)].start = line.start - line.row * (rate_ / system_->scan.lineRate);
    fields_[slot(0)].second = line.secondField();
    const TileRow::Place place = transform_.place(line, subcarrier_);
    const bool held = place.first >= now - held_ && place.first + std::int64_t(transform_.length()) <= now;
    addRow(fit && held ? std::optional(place) : std::nullopt, now, chroma);
}

void TransformComb::addRow(const std::optional<TileRow::Place>& place, std::int64_t now, SampleRing& chroma) {
    fields_[slot(0)].rows[nextRow_] = place;
    if (place)
        transform_.analyse(composite_, *place, nextRow_ % rows, lines_);
    else
        for (Lines& strip : lines_)
            strip[nextRow_ % rows] = {};
    ++nextRow_;
    if (nextRow_ % rowStep != 0 || nextRow_ < rows)
        return;
    const std::size_t band = (nextRow_ - rows) / rowStep;
    storeBand(band);
    separateBand(band);
    writeBand(band, now, chroma);
}

void TransformComb::storeBand(std::size_t band) {
    Field& field = fields_[slot(0)];
    field.stored[band] = std::ranges::any_of(std::span(field.rows).subspan(band * rowStep, rows),
                                             [](const auto& place) { return place.has_value(); });
    for (std::size_t strip = 0; strip < transform_.strips() && field.stored[band]; ++strip)
        transformDown(lines_[strip], band * rowStep, spectra(0, band)[strip]);
}

void TransformComb::separateBand(std::size_t band) {
    // At an end of the signal the middle field may be missing, and one beside it stands in to place the rest.
    constexpr std::array ages{middleAge, middleAge - 1, middleAge + 1};
    const auto* known =
        std::ranges::find_if(ages, [&](std::size_t age) { return fields_[slot(age)].stored[band]; });
    if (known == ages.end())
        return;
    const Field& anchor = fields_[slot(*known)];
    // After a break in the signal, a field is not where its age says.
    const double fieldLength = rate_ / system_->scan.fieldRate();
    std::array<bool, fields> usable{};
    for (std::size_t age = 0; age < fields; ++age) {
        const Field& field = fields_[slot(age)];
        usable[age] = field.stored[band] && (field.second == anchor.second) == (age % 2 == *known % 2) &&
                      std::round((anchor.start - field.start) / fieldLength) == double(age) - double(*known);
    }
    if (std::ranges::any_of(ages, [&](std::size_t age) { return fields_[slot(age)].stored[band] && !usable[age]; }))
        return;
    const bool pal = system_->coding == ColourCoding::pal;
    const auto lag = float(-std::sin(twoPi * (system_->subcarrier / system_->scan.lineRate)));
    const Scan scan{pal, anchor.second == (*known == middleAge), pal ? lag : 0};
    for (std::size_t strip = fieldCount_ % fieldsFound; strip < transform_.strips(); strip += fieldsFound) {
        std::array<const Spectrum*, fields> inOrder{};
        for (std::size_t age = 0; age < fields; ++age)
            inOrder[fields - 1 - age] = usable[age] ? spectra(age, band) + strip : &silence;
        Found& found = found_[band * TileRow::mostStrips + strip];
        separate(inOrder, scan, found.fields);
        found.madeIn = fieldCount_;
    }
}

void TransformComb::writeBand(std::size_t band, std::int64_t now, SampleRing& chroma) {
    const Field& field = fields_[slot(writtenAge)];
    const auto strips = std::span(found_).subspan(band * TileRow::mostStrips, transform_.strips());
    const auto fresh = [&](const Found& found) {
        return found.madeIn && fieldCount_ - *found.madeIn < fieldsFound;
    };
    const bool whole = field.stored[band] && std::ranges::all_of(strips, fresh);
    const bool follows = std::exchange(wroteAbove_, whole) && band > 0;
    for (std::size_t strip = 0; strip < strips.size() && whole; ++strip)
        transformBack(strips[strip].fields[fieldCount_ - strips[strip].madeIn.value_or(0)], chromaLines_[strip]);
    for (std::size_t row = 0; row < rowStep && whole && follows; ++row)
        if (const auto& place = field.rows[band * rowStep + row]; place && place->first >= now - delay_)
            transform_.replace(chromaLines_, row, *place, chroma);
}

} // namespace jungle
