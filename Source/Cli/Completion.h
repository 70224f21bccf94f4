#pragma once

#include <span>
#include <string>
#include <vector>

namespace jungle::cli {

/// What the last of the words after `jungle` could become. If nothing, the shell offers file names.
std::vector<std::string> complete(std::span<const std::string> words);

} // namespace jungle::cli
