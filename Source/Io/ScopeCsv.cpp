#include "Io/CaptureKinds.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

#include <algorithm>

namespace jungle {
namespace {

class MemoryCapture final : public Capture {
public:
    explicit MemoryCapture(std::vector<float> samples) : samples_(std::move(samples)) {
        info.length = std::int64_t(samples_.size());
    }

    std::size_t read(IqSamples out) override {
        const std::size_t count = std::min(out.size(), samples_.size() - next_);
        std::copy_n(samples_.data() + next_, count, out.re.begin());
        next_ += count;
        return count;
    }

private:
    std::vector<float> samples_;
    std::size_t next_ = 0;
};

/// Without quotes, outer spaces and the empty cells at the end. Where commas do not part the cells, they
/// are decimal points.
std::vector<std::string> cellsOf(std::string_view line, char delimiter) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : line)
        if (c == '"')
            quoted = !quoted;
        else if (c == delimiter && !quoted)
            cells.emplace_back();
        else if (c != ' ' && c != '\t')
            cells.back() += c == ',' ? '.' : c;
    while (!cells.empty() && cells.back().empty())
        cells.pop_back();
    return cells;
}

/// Goes by the end of the file, where there are only samples.
char delimiterOf(std::string_view text) {
    const std::string_view tail = text.substr(text.size() - std::min<std::size_t>(text.size(), 2000));
    for (const char delimiter : {';', '\t', '|'})
        if (2 * std::ranges::count(tail, delimiter) > std::ranges::count(tail, '\n'))
            return delimiter;
    return ',';
}

/// Rigol numbers its samples and states an increment; Siglent and Tektronix give times, and the older
/// Tektronix scopes put their settings in the columns to the left of them.
class ScopeReader {
public:
    void addRow(const std::vector<std::string>& cells) {
        std::size_t first = cells.size();
        while (first > 0 && parseNumber(cells[first - 1], "V"))
            --first;
        // Tektronix: a name, a value and a unit, then the time and the voltage.
        if (first > 0 && cells.size() == 5 && first <= 3 && !sameName(cells[0], "sequence") &&
            (cells[2].empty() || first == 3))
            first = 3;
        else if (first > 0 && !cells[first - 1].empty())
            return addText(cells);
        if (first == cells.size())
            return;
        const std::size_t columns = cells.size() - first;
        if (volts_.empty())
            columns_ = columns;
        if (columns != columns_)
            throw Error("it has " + std::to_string(columns) + " numbers, where the rows before have " +
                        std::to_string(columns_));
        times_.push_back(*parseNumber(cells[first], "V"));
        volts_.push_back(float(*parseNumber(cells[first + (columns > 1 ? 1 : 0)], "V")));
    }

    std::unique_ptr<Capture> finish() {
        if (volts_.size() < 2)
            throw Error("it has no rows of samples");
        const double step = (times_.back() - times_.front()) / double(times_.size() - 1);
        const bool timed = columns_ > 1 && step != 1;
        // Printed times may be rounded to worse than a sample, so only a gross departure is a fault.
        for (std::size_t i = 0; timed && i < times_.size(); ++i)
            if (!(std::abs(times_[i] - times_[0] - double(i) * step) < (20 + 1e-3 * double(times_.size())) * step))
                throw Error("the times are not evenly spaced: sample " + std::to_string(i + 1) + " is at " +
                            formatQuantity(times_[i], "s"));
        auto capture = std::make_unique<MemoryCapture>(std::move(volts_));
        if (interval_ > 0 && (!timed || std::abs(*interval_ / step - 1) < 0.001))
            capture->info.rate = Hertz{1 / *interval_};
        else if (timed)
            capture->info.rate = Hertz{1 / step};
        if (columns_ > 2)
            capture->info.warnings.emplace_back("the file has several channels; reading the first");
        return capture;
    }

private:
    void addText(const std::vector<std::string>& cells) {
        // A title with a year in it, say, can pass for a sample; a run of them cannot.
        if (volts_.size() > 8)
            throw Error("'" + join(cells).substr(0, 60) + "' is not a row of numbers");
        volts_.clear();
        times_.clear();
        if (incrementColumn_ < cells.size())
            interval_ = parseNumber(cells[incrementColumn_], "s");
        incrementColumn_ = std::string::npos;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const std::string name = foldName(cells[i]);
            if (name == "increment")
                incrementColumn_ = i;
            else if (name.starts_with("tinc="))
                interval_ = parseNumber(cells[i].substr(cells[i].find('=') + 1), "s");
            else if (name == "sampleinterval" && i + 1 < cells.size())
                interval_ = parseNumber(cells[i + 1].substr(cells[i + 1].find(':') + 1), "s");
        }
    }

    std::vector<double> times_;
    std::vector<float> volts_;
    std::size_t columns_ = 0;
    std::size_t incrementColumn_ = std::string::npos;
    std::optional<double> interval_;
};

} // namespace

std::unique_ptr<Capture> parseScopeCsv(std::string_view text) {
    const char delimiter = delimiterOf(text);
    ScopeReader reader;
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::size_t end = std::min(text.find('\n'), text.size());
        if (!text.starts_with('#'))
            at("line " + std::to_string(number), [&] { reader.addRow(cellsOf(text.substr(0, end), delimiter)); });
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return reader.finish();
}

} // namespace jungle
