// The two tables that Saleae's Logic exports.
#include "Chips/LogForms.h"
#include "Node/Spelling.h"

#include <cctype>

namespace jungle::logs {
namespace {

/// A table whose columns go by name.
class Table {
public:
    explicit Table(const std::string& header) {
        separator_ = std::ranges::max({',', ';', '\t'}, {}, [&](char c) { return std::ranges::count(header, c); });
        for (const std::string& name : split(header))
            names_.push_back(foldName(name));
    }

    bool has(const std::string& column) const { return std::ranges::count(names_, column) > 0; }
    void load(const std::string& line) { cells_ = split(line); }

    std::string cell(const std::string& column) const {
        const auto index = std::size_t(std::ranges::find(names_, column) - names_.begin());
        return index < std::min(cells_.size(), names_.size()) ? cells_[index] : "";
    }
    std::string word(const std::string& column) const { return lowerCase(cell(column)); }

    Seconds time(const std::string& column) {
        std::string text = word(column);
        std::ranges::replace(text, ',', '.');
        if (const auto clock = stopwatch_.read(text))
            return *clock;
        if (const auto seconds = parseNumber(text, "s"))
            return Seconds{*seconds};
        throw Error("'" + text + "' is not a time in seconds");
    }

private:
    std::vector<std::string> split(const std::string& line) const {
        std::vector<std::string> cells(1);
        bool quoted = false;
        for (std::size_t i = 0; i < line.size(); ++i) {
            // In ASCII a quotation mark may be the datum itself.
            const bool alone = !quoted && cells.back().empty() && line.find('"', i + 1) == line.npos;
            if (line[i] == '"' && !alone && !(quoted && line[i + 1] == '"'))
                quoted = !quoted;
            else if (line[i] == separator_ && !quoted)
                cells.emplace_back();
            else
                cells.back() += line[i += line[i] == '"' && quoted ? 1 : 0];
        }
        for (std::string& each : cells)
            each = each == " " ? each : trimmed(each);
        return cells;
    }

    char separator_;
    Stopwatch stopwatch_;
    std::vector<std::string> names_, cells_;
};

/// In any display setting: `0x44`, `68`, `0b 0100 0100`, `D`, `'136'` or `D (0x44)`.
std::uint8_t byteOf(std::string cell, bool ascii) {
    static const std::map<std::string, std::uint8_t> spelt{{"comma", ','}, {"' '", ' '},  {"\\n", '\n'},
                                                           {"\\r", '\r'},  {"\\t", '\t'}, {"\\0", 0}};
    if (const std::size_t hex = lowerCase(cell).find("(0x"); hex != cell.npos)
        return std::uint8_t(parseCode(cell.substr(hex + 1, cell.rfind(')') - hex - 1), 255));
    if (const auto found = spelt.find(lowerCase(cell)); found != spelt.end())
        return found->second;
    if (cell.size() == 1 && (ascii || std::isdigit(static_cast<unsigned char>(cell[0])) == 0))
        return std::uint8_t(cell[0]);
    if (cell.starts_with("\\x"))
        cell[0] = '0';
    std::erase_if(cell, [](char c) { return c == ' ' || c == '\''; });
    return std::uint8_t(parseCode(cell, 255));
}

bool showsAscii(const std::string& address) {
    return std::isdigit(static_cast<unsigned char>(address[0])) == 0 || address.size() == 1;
}

struct ByteRow {
    Seconds time;
    std::size_t line;
    std::uint8_t address;
    std::optional<std::uint8_t> byte;
    bool read, numbered;
    bool follows = false; ///< Nothing but the time could part it from the row before.
};

/// A row for each byte. Logic 2 gives every row packet 0, and then only the gaps part the transfers: an
/// address byte between two rows puts them twice as far apart.
std::vector<Transfer> readBytes(Table& table, Lines lines, std::size_t first) {
    std::vector<ByteRow> rows;
    rows.reserve(lines.size());
    std::map<int, std::vector<double>> gaps;
    std::string lastPacket;
    bool numbered = false;
    forEachLine(lines, first, [&](const std::string& line, std::size_t number) {
        table.load(line);
        const Seconds time = table.time("time[s]");
        const std::string address = table.cell("address"), data = table.cell("data"),
                          packet = table.cell("packetid");
        if (address.empty())
            return;
        ByteRow row{
            time,           number, byteOf(address, showsAscii(address)), {}, table.word("read/write") == "read",
            !packet.empty()};
        if (!data.empty() && (row.read || table.word("ack/nak") != "nak"))
            row.byte = byteOf(data, showsAscii(address));
        row.follows = !rows.empty() && packet == lastPacket && row.address == rows.back().address &&
                      row.read == rows.back().read && rows.back().byte;
        if (row.follows && row.byte && time > rows.back().time)
            gaps[row.address].push_back((time - rows.back().time).value);
        numbered |= row.numbered && packet != "0";
        lastPacket = packet;
        rows.push_back(row);
    });

    // Each device may have its own speed. Half its gaps or more are within transfers, so the quartile is one.
    for (auto& [address, times] : gaps)
        std::ranges::sort(times);
    const auto close = [&](std::size_t i) {
        const std::vector<double>& times = gaps[rows[i].address];
        return times.empty() || (rows[i].time - rows[i - 1].time).value < 1.7 * times[times.size() / 4];
    };

    std::vector<Transfer> log;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const ByteRow& row = rows[i];
        if (!row.follows || !((numbered && row.numbered) || close(i)))
            log.push_back({.time = row.time, .address = row.address, .read = row.read, .line = row.line});
        if (row.byte)
            log.back().bytes.push_back(*row.byte);
    }
    return log;
}

/// A row for each start, address, datum and stop.
std::vector<Transfer> readFrames(Table& table, Lines lines, std::size_t first) {
    std::vector<Transfer> log;
    bool open = false, ascii = false;
    std::string analyser; // the table holds the rows of every analyser that was running
    forEachLine(lines, first, [&](const std::string& line, std::size_t number) {
        table.load(line);
        const std::string type = table.word("type");
        if (type == "address" && !table.cell("address").empty()) {
            ascii = showsAscii(table.cell("address"));
            log.push_back({table.time("starttime"),
                           byteOf(table.cell("address"), ascii),
                           table.word("read") == "true",
                           {},
                           {},
                           {},
                           number});
            open = true;
            analyser = table.word("name");
        } else if (table.word("name") != analyser) {
            return;
        } else if (type == "start" || type == "stop") {
            open = false;
        } else if (type == "data" && open && (log.back().read || table.word("ack") != "false")) {
            log.back().bytes.push_back(byteOf(table.cell("data"), ascii));
        }
    });
    return log;
}

} // namespace

Log readSaleae(Lines lines) {
    constexpr std::size_t mostTitleRows = 30;
    for (std::size_t i = 0; i < std::min(lines.size(), mostTitleRows); ++i) {
        Table table(lines[i]);
        const bool complete = table.has("address") && table.has("data");
        if (!complete && (table.has("packetid") || table.has("starttime")))
            throw Error("line " + std::to_string(i + 1) + ": the table needs both an Address and a Data column");
        if (!complete)
            continue;
        if (table.has("time[s]") && table.has("read/write"))
            return readBytes(table, lines, i + 1);
        if (table.has("type") && table.has("starttime") && table.has("read"))
            return readFrames(table, lines, i + 1);
        if (table.has("packetid") || table.has("ack") || table.has("read/write"))
            throw Error("line " + std::to_string(i + 1) +
                        ": the table needs the columns Time [s] and Read/Write, or type, start_time and read");
    }
    // Rows cut from the first form, without their header.
    const std::string row = lines.empty() ? "" : lowerCase(lines[0]);
    if (row.find(",write,") == row.npos && row.find(",read,") == row.npos)
        return std::nullopt;
    Table table("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK");
    return readBytes(table, lines, 0);
}

} // namespace jungle::logs
