#include "Dsp/Timing.h"
#include "Generators/DotFont.h"
#include "Generators/TextPage.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// A set's OSD chip: it counts lines and dots from the sync, and reads a font.
class CharacterGenerator final : public Stage {
public:
    enum class Background { none, halfTone, solid };

    Input timing{*this, "timing", Signal::timing, "The set's own"};
    Output red{*this, "r", Signal::control, "Red dots"};
    Output green{*this, "g", Signal::control, "Green dots"};
    Output blue{*this, "b", Signal::control, "Blue dots"};
    Output ys{*this, "ys", Signal::control, "5 V on the dots, and on a solid background"};
    Output ym{*this, "ym", Signal::control, "5 V on a half-tone background"};
    Output blanking{*this, "blanking", Signal::control, "Both on one wire: 5 V for YS, and 2.5 V for YM"};
    Text text{
        *this,
        "What it shows, in capitals. A new line or | starts a row; {red}, {cyan} and so on colour the rest of it; "
        "{value} is a number"};
    Toggle enabled{*this, "enabled", true, "Off shows nothing"};
    WholeNumber value{*this, "value", 0, {0, 999}, Unit::none, "What {value} shows"};
    WholeNumber cursor{
        *this, "cursor", 0, {0, TextPage::mostRows}, Unit::none, "The row that is yellow, from 1; 0 for none"};
    Choice<Background> background{
        *this, "background", Background::halfTone, {"none", "half-tone", "solid"}, "Of the box round the text"};
    Parameter left{*this, "left", 10, {0, 100}, Unit::percent, "Where the box starts, across the picture"};
    Parameter top{*this, "top", 10, {0, 100}, Unit::percent, "And down it"};
    WholeNumber size{*this, "size", 2, {1, 8}, Unit::lines, "Of a dot, in each field"};
    Parameter level{*this,   "level",     logicHigh,
                    {0, 12}, Unit::volts, "Of R, G and B: logic, or 0.7 V for analogue pins"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        page_ = TextPage::parse(text().empty() ? "{green}VIDEO 1" : text());
        dotCount_ = 0;
    }

    void process(std::size_t) override {
        for (const Output* output : outputs())
            output->silence();
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            if (span.startsLine)
                readRow(span.line);
            shiftOut(span);
        });
    }

private:
    /// The three low bits are the colour.
    using Dot = std::uint8_t;
    static constexpr Dot keyed = 8, dimmed = 16;
    static constexpr double logicHigh = 5;
    /// In dots. The margin is the box's.
    static constexpr int cellWidth = dotFont::width + 1, cellHeight = dotFont::height + 2, margin = 3;

    char characterIn(const TextPage::Cell& cell) const {
        if (cell.digit < 0)
            return cell.character;
        int rest = value();
        for (int place = 0; place < cell.digit; ++place)
            rest /= 10;
        return rest > 0 || cell.digit == 0 ? char('0' + rest % 10) : ' ';
    }

    /// Settings are taken at the start of a line, as the chip's latches take them.
    void readRow(const ScanLine& line) {
        const ScanStandard& scan = line.scan();
        const int lines = scan.height / 2, firstLine = int(top() / 100 * lines);
        const int boxWidth = page_.columns * cellWidth - 1 + 2 * margin;
        const int boxHeight = int(page_.rows.size()) * cellHeight - 2 + 2 * margin;
        // Square on a 4:3 screen.
        dotLength_ = scan.activeLength * (size() * 3.0 / 4 / lines);
        start_ = scan.activeStart + scan.activeLength * (left() / 100);
        const Seconds room = scan.activeStart + scan.activeLength - start_;
        const bool fits = page_.whole && dotLength_ * (boxWidth - margin) <= room &&
                          firstLine + size() * (boxHeight - margin) <= lines;
        complain(!enabled()     ? nullptr
                 : !fits        ? "the text runs off the screen; make it shorter, or change size, left or top"
                 : !page_.exact ? "the font has only ASCII's capitals, figures and signs, and shows ? for the rest"
                                : nullptr);

        const int fromTop = int(line.row) - scan.topRow - firstLine;
        dotCount_ = 0;
        if (!enabled() || line.fieldLines == 0 || fromTop < 0 || fromTop / size() >= boxHeight ||
            fromTop + firstLine >= lines)
            return;
        dotCount_ = std::min(boxWidth, int(room / dotLength_));
        std::fill_n(dots_.begin(), boxWidth, std::array<Dot, 3>{0, dimmed, keyed}[std::size_t(background())]);
        drawCharacters(fromTop / size() - margin);
    }

    void drawCharacters(int y) {
        const int row = y / cellHeight;
        if (y < 0 || row >= std::ssize(page_.rows))
            return;
        int x = margin;
        for (const TextPage::Cell& cell : page_.rows[std::size_t(row)])
            for (int across = 0; across < cellWidth; ++across, ++x)
                if (dotFont::lit(characterIn(cell), across, y % cellHeight))
                    dots_[std::size_t(x)] = keyed | (row + 1 == cursor() ? TextPage::yellow : cell.colour);
    }

    /// A sample that an edge falls in gets a share of each dot, so that the edge does not jitter.
    void shiftOut(const LineSpan& span) {
        if (dotCount_ == 0)
            return;
        const double step = 1 / (dotLength_ * rate()), width = std::min(step, 1.0);
        const Stretch box = span.between(start_ - 1 / rate(), start_ + dotLength_ * dotCount_ + 1 / rate());
        const auto dotAt = [&](int x) { return x >= 0 && x < dotCount_ ? dots_[std::size_t(x)] : Dot{0}; };
        for (std::size_t i = box.begin; i < box.end; ++i) {
            const double end =
                (double(span.position) + double(i) - span.line.start - start_ * rate()) * step + width / 2;
            const auto x = int(std::floor(end));
            const auto later = float(std::min(1.0, (end - x) / width));
            const auto share = [&](Dot bit) {
                return std::lerp(float((dotAt(x - 1) & bit) != 0), float((dotAt(x) & bit) != 0), later);
            };
            red.samples()[i] = level.asFloat() * share(1);
            green.samples()[i] = level.asFloat() * share(2);
            blue.samples()[i] = level.asFloat() * share(4);
            ys.samples()[i] = float(logicHigh) * share(keyed);
            ym.samples()[i] = float(logicHigh) * share(dimmed);
            blanking.samples()[i] = ys.samples()[i] + ym.samples()[i] / 2;
        }
    }

    LineTracker lines_;
    TextPage page_;
    std::array<Dot, TextPage::mostColumns * cellWidth + 2 * margin> dots_{}; ///< Of this line.
    int dotCount_ = 0;
    Seconds start_, dotLength_;
};

const Registration<CharacterGenerator> characterGenerator{
    "character-generator", Family::generators, "Writes text for a chip's OSD or RGB pins", {"value", "cursor"}};

} // namespace
} // namespace jungle
