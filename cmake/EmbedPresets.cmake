# Writes every JSON file under ROOT into the source file OUTPUT, so that the presets go wherever the
# library does.
file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/*.json)
file(WRITE ${OUTPUT} "#include \"Patch/Presets.h\"\n
std::span<const jungle::PresetFile> jungle::presetFiles() {
    using namespace std::string_view_literals;
    static const std::vector<PresetFile> files{\n")
foreach(name IN LISTS files)
    file(READ ${ROOT}/${name} text)
    string(REGEX REPLACE "\\.json$" "" name ${name})
    file(APPEND ${OUTPUT} "{\"${name}\", R\"preset(${text})preset\"sv},\n")
endforeach()
file(APPEND ${OUTPUT} "    };\n    return files;\n}\n")
