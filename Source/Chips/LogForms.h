#pragma once

#include "Chips/BusLog.h"
#include "Node/Error.h"

/// The readers behind `parseBusLog`. Each gives nothing if the log is not of its form.
namespace jungle::logs {

using Lines = std::span<const std::string>;
using Log = std::optional<std::vector<Transfer>>;

Log readSession(std::string_view bytes);
Log readSigrokText(Lines lines);
Log readSaleae(Lines lines);
std::vector<Transfer> readTyped(Lines lines);

std::string lowerCase(std::string_view text);
std::string trimmed(std::string_view text);
/// With or without `0x` or `h`.
std::optional<std::uint8_t> hexByte(std::string_view word);

/// Turns times of day, as `12:34:56.789` or in ISO 8601, into seconds from the first.
class Stopwatch {
public:
    std::optional<Seconds> read(std::string_view text);

private:
    std::optional<Seconds> first_;
};

/// Calls `visit(text, number)` for each line from `first` on that is not blank. An error names the line.
template <class Visit>
void forEachLine(Lines lines, std::size_t first, Visit visit) {
    for (std::size_t i = first; i < lines.size(); ++i)
        try {
            if (lines[i].find_first_not_of(" \t,;") != std::string::npos)
                visit(lines[i], i + 1);
        } catch (const Error& error) {
            throw Error("line " + std::to_string(i + 1) + ": " + error.what());
        }
}

} // namespace jungle::logs
