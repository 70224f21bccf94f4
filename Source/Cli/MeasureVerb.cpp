#include "Cli/Options.h"
#include "Cli/Receiving.h"
#include "Measure/CaptureMeter.h"
#include "Measure/Sheet.h"
#include "Patch/Json.h"

#include <iostream>

namespace jungle::cli {
namespace {

/// Enough to part the harmonics of the field rate in the sound.
constexpr Seconds usualLength = 250.0_ms;

int measure(const Arguments& arguments) {
    const std::string path = *arguments.text("input");
    const Seconds length{arguments.number("--seconds", 0.002, 60, "s").value_or(usualLength.value)};
    const Reception::Settings settings = receptionFrom(arguments);
    const std::vector<std::string> sheets = outputsFrom(arguments, {path}).paths;
    for (const std::string& sheet : sheets) {
        if (extensionOf(sheet) != ".png")
            throw UsageError(sheet + ": the sheet is a .png file; --report writes JSON");
        refuseToOverwrite(sheet, {path});
    }

    const auto capture = openCapture(path, captureFrom(arguments));
    Reception reception = openReception(path, *capture, settings);
    const Measurements measurements = at(capture->info.name, [&] { return measureCapture(reception, length); });
    std::ranges::for_each(measurements.warnings, warn);

    const std::string& signal = signalKindNames()[std::size_t(reception.found().signal)];
    const auto reportPath = arguments.text("--report");
    if (reportPath != "-")
        std::cout << "Signal: " << signal << '\n' << (measurements.system ? "" : "\n") << measurements.table();
    if (reportPath) {
        Json report{{"signal", signal}};
        if (capture->info.centre)
            report["centre_hz"] = capture->info.centre->value;
        measurements.describeIn(report);
        writeText(*reportPath, formatJson(report));
    }
    for (const std::string& sheet : sheets)
        writeText(sheet, drawing::drawSheet(measurements, std::filesystem::path(capture->info.name).filename()));
    return 0;
}

const VerbRegistration registration{
    {"measure", "Measure the video and sound of a capture",
     captureOptions() +
         std::vector<Option>{
             {"--seconds", "S", "How much to measure; 0.25 by default"},
             {"-o,--output", "FILE", "A .png sheet of the readings, waveform, vectorscope and spectrum"},
             {"--report", "FILE", "Write the readings as JSON; with -, in place of the table"}},
     measure}};

} // namespace
} // namespace jungle::cli
