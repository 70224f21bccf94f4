// The metadata states black, but seldom whether that is above blanking; and vhs-decode states it too low on
// purpose.
#include "Formats/TbcMetadata.h"

#include "Dsp/Arithmetic.h"
#include "Node/Spelling.h"

namespace jungle {
namespace {

/// SMPTE 244M's codes, in 16 bits, to which ld-decode and vhs-decode scale NTSC.
constexpr double standardBlanking = 15360, standardWhite = 51200;
constexpr double ire = (standardWhite - standardBlanking) / 100;
constexpr double setUp = 7.5 * ire;
/// A code that was worked out from another and then rounded may be this far off.
constexpr double rounding = 4;

/// The levels of a field, in codes, and what its burst says.
struct FieldLevels {
    double porch = 0, darkest = 0;
    bool otherColourSystem = false;
};

double codeOf(ConstSamples samples) {
    return (kernel::sum(samples) / double(samples.size()) + 1) * 32768;
}

std::optional<FieldLevels> measure(const StoredFields& store, std::size_t field) {
    constexpr std::size_t firstLine = 32, lines = 216, patchLines = 8, patchesAcross = 16;
    const auto width = std::size_t(store.lineSamples);
    std::vector<float> luma((firstLine + lines) * width);
    if (store.luma.openAt(store.offsetOf(field))->read({luma, {}}) < luma.size())
        return std::nullopt;
    std::vector<float> chroma(store.chroma ? luma.size() : 0);
    if (store.chroma)
        store.chroma->openAt(store.offsetOf(field))->read({chroma, {}});

    const Hertz rate = store.rate();
    const auto mean = [&](std::size_t line, std::size_t count, Seconds from, Seconds length) {
        double sum = 0;
        for (std::size_t i = line; i < line + count; ++i)
            sum += codeOf({&luma[i * width + std::size_t(from * rate)], std::size_t(length * rate)});
        return sum / double(count);
    };
    FieldLevels levels{mean(firstLine, lines, 6.7_us, 8 / ntscSubcarrier), standardWhite};
    // Patches of ten cycles, in which colour and noise cancel. They keep clear of a wide blanking.
    const Seconds patch = 10 / ntscSubcarrier;
    for (std::size_t line = firstLine; line < firstLine + lines; line += patchLines)
        for (std::size_t i = 0; i < patchesAcross; ++i)
            levels.darkest = std::min(levels.darkest, mean(line, patchLines, 14.0_us + patch * double(i), patch));
    // Only NTSC at 3.58 MHz turns its burst over from each line to the next.
    constexpr double opposed = -0.5;
    levels.otherColourSystem = burstLikeness(store.chroma ? chroma : luma, scan525, width, 1) > opposed;
    return levels;
}

/// Of fields from all through the file, since it may open with a blank or a run-in.
std::vector<FieldLevels> survey(const StoredFields& store) {
    constexpr std::size_t mostFields = 9;
    std::vector<FieldLevels> found;
    std::error_code ignored;
    if (!is_regular_file(store.luma.path, ignored))
        return found;
    const auto fields = std::size_t(store.luma.openAt(0)->info.length.value_or(0) / store.stored[0]);
    const std::size_t step = fields / mostFields + 1;
    for (std::size_t field = step / 2; field < fields; field += step)
        if (field >= store.fields.size() || !store.fields[field].missing)
            if (const auto levels = measure(store, field))
                found.push_back(*levels);
    return found;
}

/// vhs-decode multiplies white by 1 + level_adjust and black by 1 - level_adjust, to keep a later stage from
/// clipping.
double trueBlack(double black, std::optional<double> white) {
    const double adjust = white.value_or(standardWhite) / standardWhite - 1;
    return std::abs(adjust) < 0.9 ? black / (1 - adjust) : black;
}

} // namespace

bool lacksSetUp(const TbcMetadata& metadata, const StoredFields& store) {
    const std::string system = foldName(metadata.system);
    if (store.scan != &scan525 || !(system.empty() || system.starts_with("ntsc")))
        return false;
    if (system == "ntscj")
        return true;
    if (!(metadata.black > 0))
        return false;
    std::vector<FieldLevels> fields = survey(store);
    if (2 * std::ranges::count(fields, true, &FieldLevels::otherColourSystem) > std::ssize(fields))
        return false;
    std::ranges::sort(fields, {}, &FieldLevels::porch);
    const double porch = fields.empty() ? standardBlanking : fields[fields.size() / 2].porch;

    const auto blackIsAt = [&, stated = metadata.black.value_or(0)](double level, double within) {
        return std::abs(stated - level) < within || std::abs(trueBlack(stated, metadata.white) - level) < within;
    };
    const double blanking = metadata.blanking.value_or(standardBlanking);
    const double margin = metadata.blanking ? ire : rounding;
    if (blackIsAt(blanking, margin))
        return true;
    // ld-chroma-encoder leaves set-up out by lifting the porch to where black would be with it.
    if (!metadata.blanking && porch > blanking + setUp / 2 && blackIsAt(porch, ire / 2))
        return true;
    if (blackIsAt(blanking + setUp, margin))
        return false;
    // ld-decode's AGC moves blanking, and other programs have scales of their own.
    constexpr double porchError = 1.5 * ire, onTheStandard = 0.1 * ire;
    if (blackIsAt(porch + setUp, porchError))
        return false;
    if (std::abs(porch - standardBlanking) > onTheStandard && blackIsAt(porch, porchError))
        return true;
    // The stated black is at neither level, so it says nothing. A picture with set-up never goes down to blanking.
    return metadata.black < porch + setUp &&
           std::ranges::any_of(
               fields, [](const FieldLevels& field) { return field.darkest < field.porch + setUp / 3; });
}

} // namespace jungle
