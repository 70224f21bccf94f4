#include "Patch/Presets.h"

#include "Node/Spelling.h"

namespace jungle {

std::vector<PresetFile> presetPatches() {
    std::vector<PresetFile> patches;
    for (const PresetFile& file : presetFiles())
        if (file.text.substr(0, 80).find("\"jungle-patch\"") != std::string_view::npos)
            patches.push_back(file);
    return patches;
}

PresetFile presetPatch(std::string_view name) {
    const auto patches = presetPatches();
    std::vector<std::string> names;
    names.reserve(patches.size());
    for (const PresetFile& patch : patches)
        names.emplace_back(patch.name());
    return patches[lookUpName(name, names, "preset")];
}

} // namespace jungle
