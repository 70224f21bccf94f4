#include "Cli/Receiver.h"

#include "Cli/Options.h"
#include "Io/Report.h"
#include "Node/Error.h"

#include <iostream>

namespace jungle::cli {

std::vector<Option> Receiver::options() {
    return {{"--preset", "NAME|FILE", "The receiver: reference, reference-3d, a chip, or a patch file"},
            {"--set", "NAME=VALUE", "A node's parameter (node.parameter=1.5)", Option::Count::repeatable}};
}

Receiver::Receiver(const Arguments& arguments, const std::string& preset)
    : netlist(loadNetlist(preset)), arguments_(arguments) {
    for (const std::string& setting : arguments.all("--set")) {
        const auto pair = splitAssignment("--set", setting);
        at("--set", [&] { netlist.set(pair.first, pair.second); });
    }
}

void Receiver::begin(Engine&) {}

void Receiver::conclude(const Engine&, Json& report, std::vector<std::string> warnings) const {
    std::ranges::for_each(warnings, warn);
    report["warnings"] = std::move(warnings);
    std::cerr << summarise(report) << '\n';
    if (const auto path = arguments_.text("--report"))
        writeText(*path, formatJson(report));
}

} // namespace jungle::cli
