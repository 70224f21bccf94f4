#pragma once

#include "Chips/Chip.h"

#include <filesystem>

namespace jungle {

/// One transfer on the bus, or one line of a typed log.
struct Transfer {
    std::optional<Seconds> time;
    /// As logged, with seven bits or eight. A line that names only a register has none.
    std::optional<int> address;
    bool read = false;
    std::vector<std::uint8_t> bytes;
    std::string field, code; ///< For `HUE = 31`, in place of bytes.
    std::size_t line = 0;    ///< Of the file; 0 in a sigrok session.
    bool typed = false;
};

/// Reads a log in any of the forms in docs/bus-logs.md, which it tells apart by their content.
std::vector<Transfer> readBusLog(const std::filesystem::path& file);
std::vector<Transfer> parseBusLog(std::string_view bytes);

/// A change of the registers.
struct RegisterWrite {
    Seconds time; ///< 0 or less is before the signal starts.
    std::vector<std::uint8_t> bytes;
    std::string field;
    int code = 0;

    void applyTo(const Chip& chip, Registers& registers) const;
};

/// The writes that a log makes to this chip. Throws if there are none, and names the addresses that it holds.
std::vector<RegisterWrite> writesTo(const Chip& chip, std::span<const Transfer> log);

} // namespace jungle
