#include "Crt/FrameCadence.h"

#include <utility>

namespace jungle {

FrameCadence::Step FrameCadence::next(const ScanLine& line) {
    Step step = Step::carryOn;
    if (lastRow_ < 0) {
        field_ = line.secondField() ? 1 : 0;
    } else if (line.row < lastRow_) {
        // Field sync that comes a little late restarts the field that the countdown has just begun.
        const bool restart = lastRow_ < float(line.scan().topRow);
        const int field = line.interlaced() ? int(line.secondField()) : restart ? field_ : 1 - field_;
        if (field < field_ || (field == field_ && !restart))
            step = close();
        field_ = field;
    }
    lastRow_ = line.row;
    count(line);
    return step;
}

void FrameCadence::count(const ScanLine& line) {
    const double intoFrame = line.row + float(field_) * line.fieldLines;
    // The first lines of a signal have no measured length yet.
    if (drawing_.lines < 4)
        drawing_.start = line.start - intoFrame * line.period;
    drawing_.end = line.start + line.period;
    drawing_.format = line;
    ++drawing_.lines;
    if (const int row = pictureRow(line); row >= 0 && row < line.scan().height) {
        ++drawing_.pictureLines[std::size_t(field_)];
        drawing_.locked &= line.lineLocked && line.fieldLocked;
    }
}

FrameCadence::Step FrameCadence::close() {
    closed_ = std::exchange(drawing_, {});
    const double frameLines = 2 * closed_.format.fieldLines;
    if (!published_) {
        published_ = closed_.holds(0) || closed_.holds(1);
        return published_ ? Step::publish : Step::carryOn;
    }
    owedLines_ += closed_.lines;
    if (owedLines_ < frameLines / 2)
        return Step::carryOn;
    owedLines_ = std::min(owedLines_ - frameLines, frameLines);
    return Step::publish;
}

bool FrameCadence::finish() {
    if (published_ || drawing_.lines > 0)
        closed_ = std::exchange(drawing_, {});
    return closed_.holds(0) || closed_.holds(1) || (!published_ && lastRow_ >= 0);
}

void FrameCadence::describe(Frame& frame) const {
    const ScanStandard& scan = closed_.format.scan();
    frame.time = closed_.start / rate_;
    frame.order = FieldOrder::topFirst;
    frame.whole = closed_.holds(0) && closed_.holds(1);
    frame.locked = closed_.locked;
    // A source that is really off the standard's rate, as a console is, would drift from its sound.
    frame.frameRate = scan.fieldRate() / 2;
    if (closed_.format.fieldLines != scan.fieldLines() && closed_.holds(1))
        frame.frameRate = rate_ / std::max(1.0, closed_.end - closed_.start);
}

int FrameCadence::pictureRow(const ScanLine& line) const {
    return 2 * (int(line.row) - line.scan().topRow) + field_;
}

} // namespace jungle
