#include "Dsp/InstructionSet.h"

#include <hwy/targets.h>

namespace jungle {
namespace {

const std::vector<std::int64_t>& targets() {
    static const auto found = hwy::SupportedAndGeneratedTargets();
    return found;
}

} // namespace

std::vector<std::string> instructionSets() {
    std::vector<std::string> names;
    for (const auto target : targets())
        names.emplace_back(hwy::TargetName(target));
    return names;
}

bool useInstructionSet(std::string_view name) {
    for (const auto target : targets())
        if (name == hwy::TargetName(target)) {
            hwy::SetSupportedTargetsForTest(target);
            return true;
        }
    return false;
}

} // namespace jungle
