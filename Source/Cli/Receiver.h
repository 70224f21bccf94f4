#pragma once

#include "Cli/Verb.h"
#include "Engine/Engine.h"

#include <nlohmann/json_fwd.hpp>

namespace jungle::cli {

/// The patch that a verb runs, set up as the command line says.
class Receiver {
public:
    static std::vector<Option> options();

    /// Checks every setting, before any work is done.
    Receiver(const Arguments& arguments, const std::string& preset);

    Netlist netlist;

    /// Call between settling an engine and running it.
    void begin(Engine& engine);
    /// Adds the warnings to a finished run's report, prints them, and writes it if that was asked for.
    void conclude(const Engine& engine, nlohmann::ordered_json& report, std::vector<std::string> warnings) const;

private:
    const Arguments& arguments_;
};

} // namespace jungle::cli
