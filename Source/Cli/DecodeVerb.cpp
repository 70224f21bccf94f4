#include "Cli/Options.h"
#include "Cli/Receiving.h"

namespace jungle::cli {
namespace {

int decode(const Arguments& arguments) {
    const std::string path = *arguments.text("input");
    Receiving receiving(arguments);
    const auto capture = openCapture(path, captureFrom(arguments));
    Outputs outputs(outputsFrom(arguments, {path}));
    Reception reception = openReception(path, *capture, receiving.settings);
    return receiving.run(reception, *capture, outputs);
}

const VerbRegistration registration{
    {"decode", "Turn a capture into picture and sound", captureOptions() + Receiving::options(), decode}};

} // namespace
} // namespace jungle::cli
