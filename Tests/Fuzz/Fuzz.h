#pragma once

#include "Node/Error.h"

#include <filesystem>
#include <fstream>

namespace jungle::fuzz {

/// Each target defines this. An `Error` is a proper answer to bad input; any other exception is a finding.
void feed(std::string_view bytes);

inline void require(bool promise) {
    if (!promise)
        std::abort();
}

/// Writes into the working folder, which is the fuzzer's own.
inline std::filesystem::path fileOf(const std::string& name, std::string_view bytes) {
    std::ofstream(name, std::ios::binary) << bytes;
    return name;
}

} // namespace jungle::fuzz
