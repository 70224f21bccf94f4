#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jungle {

/// The instruction sets that the kernels were built for and this processor has, widest first.
std::vector<std::string> instructionSets();

/// Makes every kernel use one of those; call it while none is running. False if there is no such set.
bool useInstructionSet(std::string_view name);

} // namespace jungle
