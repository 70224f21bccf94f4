#include "Crt/Screen.h"

namespace jungle {
namespace {

constexpr float negligible = 2e-3F;
/// Lines whose light is this much denser than a true raster's are too close to stand in for one another.
constexpr float crowding = 1.5F;

void blankSides(Samples drive, float unblanked) {
    const float border = std::min(1 - unblanked, 1.0F) * float(drive.size()) / 2;
    const auto whole = std::size_t(border);
    kernel::fill(0, drive.first(whole));
    kernel::fill(0, drive.last(whole));
    if (2 * whole + 1 >= drive.size())
        return;
    drive[whole] *= float(whole + 1) - border;
    drive[drive.size() - 1 - whole] *= float(whole + 1) - border;
}

void encode(const RgbSamples& light) {
    for (const Samples plane : light)
        kernel::power(plane, 1 / displayGamma, plane);
}

} // namespace

void Screen::prepare(std::size_t maxWidth) {
    lines_.prepare(maxWidth);
    rows_.prepare(1, maxWidth);
    spot_.prepare(maxWidth);
    face_.prepare(maxWidth);
}

void Screen::prepareFrames(std::size_t maxWidth, std::size_t maxHeight) {
    prepare(maxWidth);
    face_.prepareAfterglow(maxWidth, maxHeight);
}

void Screen::begin(std::size_t width, const Look& look) {
    look_ = look;
    lines_.begin(width);
    spot_.begin(width, look);
}

void Screen::emit(const RgbSamples& line, float gain) const {
    for (std::size_t c = 0; c < 3; ++c)
        guns_[c].emit(line[c], line[c], gain);
}

void Screen::sweep(std::size_t field, const ConstRgbSamples& volts, const Stroke& stroke) {
    if (lines_.full(field))
        return;
    const RgbSamples line = lines_.add(field, stroke.landing);
    for (std::size_t c = 0; c < 3; ++c) {
        guns_[c].drive(volts[c], line[c]);
        if (stroke.unblanked < 1)
            blankSides(line[c], stroke.unblanked);
    }
    if (look_.plain())
        return;
    emit(line);
    spot_.draw(line, stroke.lead);
}

bool Screen::crowded(int height) const {
    const auto close = [&](const Landing& line) {
        return line.light > crowding * line.pitch && line.row > -1 && line.row < float(height);
    };
    return std::ranges::any_of(lines_.landings(0), close) || std::ranges::any_of(lines_.landings(1), close);
}

/// Lines that only fill in for one another mix as signals, so that one which misses its row by a hair does not glow
/// in the next. Returns how much brighter than a true raster's they are.
float Screen::gather(int row, Sources sources, const RgbSamples& sum) const {
    const float closeness = sources.closeness();
    float cover = 0, light = 0, pitch = 0;
    for (std::size_t field = sources.firstField; field <= sources.lastField; ++field) {
        const std::span<const Landing> landings = lines_.landings(field);
        for (std::size_t i = 0; i < landings.size(); ++i) {
            const float distance = std::abs(landings[i].row - float(row));
            const float reach = std::max(landings[i].pitch * closeness, sources.step);
            if (distance >= (1 - negligible) * reach)
                continue;
            const float weight = 1 - distance / reach;
            const RgbSamples line = lines_.pixels(field, i);
            for (std::size_t c = 0; c < 3; ++c)
                if (cover == 0)
                    kernel::scale(line[c], weight, 0, sum[c]);
                else
                    kernel::mix(sum[c], 1, line[c], weight, 0, sum[c]);
            cover += weight;
            light += weight * landings[i].light;
            pitch += weight * landings[i].pitch;
        }
    }
    for (const Samples plane : sum)
        if (cover == 0)
            kernel::fill(0, plane);
        else if (cover > 1 + negligible)
            kernel::scale(plane, 1 / cover, 0, plane);
    return pitch > 0 ? light / pitch : 1;
}

RgbSamples Screen::shinePlainly(int row, Sources sources) const {
    const RgbSamples currents = rows_(0, lines_.width());
    const float gain = gather(row, sources, currents) * look_.exposure;
    if (look_.unmixed()) {
        for (std::size_t c = 0; c < 3; ++c)
            guns_[c].emit(currents[c], currents[c], gain * look_.phosphors[c][c], 1 / displayGamma);
        return currents;
    }
    emit(currents, gain);
    kernel::transform(look_.phosphors, currents);
    encode(currents);
    return currents;
}

void Screen::paint(Frame& frame, bool fieldsCoincide) {
    // A field that the signal brought only in part gives way to the other.
    const std::size_t fuller = lines_.landings(1).size() > lines_.landings(0).size() ? 1 : 0;
    const bool both = 10 * lines_.landings(1 - fuller).size() >= 9 * lines_.landings(fuller).size();
    const bool byTurns = both && frame.order != FieldOrder::progressive;
    const Sources all = both && (byTurns || !fieldsCoincide) ? Sources{0, 1, 1} : Sources{fuller, fuller, 1};

    const bool plain = look_.plain() && !crowded(frame.height);
    if (look_.plain() && !plain)
        for (std::size_t field = 0; field < 2; ++field)
            for (std::size_t i = 0; i < lines_.landings(field).size(); ++i)
                emit(lines_.pixels(field, i));
    if (plain)
        face_.forgetAfterglow();
    else
        face_.begin(frame, all);

    for (int y = 0; y < frame.height; ++y) {
        const Sources sources = byTurns ? Sources{std::size_t(y % 2), std::size_t(y % 2), 2} : all;
        const RgbSamples codes = plain ? shinePlainly(y, sources) : face_.shine(y, sources);
        if (!plain)
            encode(codes);
        kernel::packRgb48({codes[0], codes[1], codes[2]}, 65535, 0, frame.row(y));
    }
}

} // namespace jungle
