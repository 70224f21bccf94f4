#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jungle {

/// A JSON file under Presets, built into the library.
struct PresetFile {
    std::string_view path; ///< Below Presets and without its extension, such as "parts/front-end".
    std::string_view text;

    std::string_view name() const { return path.substr(path.rfind('/') + 1); }
    std::string_view folder() const { return path.substr(0, path.size() - name().size()); }
};

std::span<const PresetFile> presetFiles();
/// The files whose format is that of a patch.
std::vector<PresetFile> presetPatches();
/// The patch with this name, in any folder. Throws for an unknown name, and suggests the nearest.
PresetFile presetPatch(std::string_view name);

} // namespace jungle
