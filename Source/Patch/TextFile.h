#pragma once

#include "Patch/Limits.h"

#include <filesystem>
#include <string>

namespace jungle {

/// UTF-8 with LF line ends, from UTF-8, UTF-16 or Latin-1 with any line ends and byte-order mark.
std::string decodeText(std::string_view bytes);

std::string readFile(const std::filesystem::path& path, std::size_t maxBytes = limits::textFileBytes);
std::string readTextFile(const std::filesystem::path& path, std::size_t maxBytes = limits::textFileBytes);

/// Writes beside `path` and renames, so that a failure leaves the old file whole.
void writeFileAtomically(const std::filesystem::path& path, std::string_view bytes);

} // namespace jungle
