#include "Set/Report.h"

#include "Dsp/Nbtv.h"
#include "Dsp/Pilots.h"
#include "Node/Spelling.h"
#include "Patch/Escape.h"
#include "Set/StereoReport.h"

#include <iomanip>
#include <sstream>

namespace jungle {
namespace {

double rounded(double value, int places) {
    return std::round(value * std::pow(10, places)) / std::pow(10, places);
}

void describePicture(const Engine& engine, Json& report) {
    const auto read = [&](std::string_view type, std::string_view name) { return engine.readoutOf(type, name); };
    if (const auto code = read("system-ident", "system")) {
        const TvSystem& system = describe(systemFrom(float(*code)));
        const bool monochrome = system.coding == ColourCoding::none;
        report["system"] = reportedName(system.id);
        report["colour"] = system.coding == ColourCoding::secam
                               ? read("secam-decoder", "ident") == 1
                               : !monochrome && read("colour-killer", "colour") != 0;
    }
    if (const auto interlaced = read("field-countdown", "interlaced"))
        report["interlaced"] = *interlaced != 0;
    if (const auto lineRate = read("line-afc", "line-rate")) {
        report["line_hz"] = rounded(*lineRate, 2);
        if (const auto lines = read("field-countdown", "lines"); lines > 0)
            report["field_hz"] = rounded(*lineRate / *lines, 3);
    }
}

void describeNarrowPicture(const Engine& engine, Band band, Json& report) {
    const bool nbtv = band == Band::nbtv;
    const auto lineRate = engine.readoutOf(nbtv ? "nbtv-sync" : "coarse-sync", "line-rate");
    if (!lineRate)
        return;
    const double lines = nbtv ? nbtv::lines : *engine.readoutOf("coarse-sync", "lines");
    report["system"] = nbtv ? "nbtv" : &scanWithFieldOf(lines) == &scan525 ? "ntsc" : "pal";
    report["colour"] = false;
    report["interlaced"] = lines != std::floor(lines);
    report["line_hz"] = rounded(*lineRate, 2);
    report["field_hz"] = rounded(*lineRate / lines, 3);
}

void describeSoundCard(const Engine& engine, Json& report) {
    if (engine.readoutOf("iq-corrector", "low-if") != 0)
        return;
    report["iq"] = {{"gain_error_db", rounded(*engine.readoutOf("iq-corrector", "gain-error"), 2)},
                    {"phase_error_deg", rounded(*engine.readoutOf("iq-corrector", "phase-error"), 2)},
                    {"skew_samples", int(*engine.readoutOf("iq-corrector", "skew"))}};
}

} // namespace

std::string reportedName(System system) {
    const TvSystem& known = describe(system);
    return std::string(known.coding != ColourCoding::none ? known.name : &known.scan == &scan525 ? "ntsc" : "pal");
}

std::string describeStation(const Station& station, const std::string& system) {
    const auto toKilohertz = [](Hertz frequency) {
        return formatQuantity(std::round(frequency.value / 1e3) * 1e3 + 0.0, "Hz");
    };
    constexpr std::array kinds{"composite video", "AM television", "FM television", "a sound carrier"};
    std::vector<std::string> parts{kinds.at(std::size_t(station.signal))};
    if (!system.empty())
        parts.push_back(system);
    if (station.carrier)
        parts.push_back("carrier at " + toKilohertz(*station.carrier));
    if (station.sound)
        parts.push_back(std::string(station.soundIsAm() ? "AM " : "") + "sound at " + toKilohertz(*station.sound));
    return join(parts);
}

Json describeRun(const Engine& engine, const Station& found, const Outputs& outputs) {
    Json report = describeReception(engine, found);
    if (!found.text("lead").empty())
        report["signal"] = found.text("lead");
    if (found.text("lead") == "rgb")
        report["colour"] = true;
    describeFrames(outputs, report);
    return report;
}

void describeFrames(const Outputs& outputs, Json& report) {
    if (outputs.frames() > 0) {
        report["frames"] = outputs.frames();
        report["width"] = outputs.size()[0];
        report["height"] = outputs.size()[1];
    }
}

Json describeReception(const Engine& engine, const Station& found) {
    Json report{{"signal", signalKindNames()[std::size_t(found.signal)]}};
    describePicture(engine, report);
    if (found.band != Band::full)
        describeNarrowPicture(engine, found.band, report);
    describeSoundCard(engine, report);
    if (found.carrier)
        report["carrier_hz"] =
            rounded(found.carrier->value +
                        (found.swapped ? -1 : 1) * engine.readoutOf("vif-detector", "offset").value_or(0),
                    0);
    if (found.sound) {
        // A chip's detector may be pulled far from where its register put it, which says nothing of the carrier.
        const double offset = engine.readoutOf("fm-detector", "offset").value_or(0);
        report["sound"]["carrier_hz"] =
            rounded(found.sound->value + (found.carrier && std::abs(offset) > 100e3 ? 0 : offset), 0);
        if (const auto deviation = engine.readoutOf("fm-detector", "peak-deviation");
            deviation && !found.soundIsAm())
            report["sound"]["peak_deviation_hz"] = rounded(*deviation, 0);
        if (const auto pilot = engine.readoutOf("pilot-detector", "pilot"); pilot > 0)
            report["sound"]["pilot"] = pilotNames.at(std::size_t(*pilot));
        describeStereo(engine, report["sound"]);
    }
    return report;
}

std::optional<std::string> explainMonochrome(const Json& report, const Station& found, Hertz rate) {
    constexpr double mostPull = 2e-4; // about what a subcarrier's loop follows
    const Hertz standard = found.sync.scan().lineRate, lineRate{report.value("line_hz", standard.value)};
    if (report.value("colour", true) || !found.sync.evidence.burst || found.offStandard ||
        found.variables.contains("system") || std::abs(lineRate / standard - 1) < mostPull)
        return std::nullopt;
    return "there is a burst, but no colour locks to it; the line rate is " +
           formatQuantity(lineRate.value, "Hz", 5) + ", so the sample rate may really be " +
           formatQuantity(rate.value * (standard / lineRate), "Hz", 4);
}

std::string summarise(const Json& report) {
    std::vector<std::string> parts{report.value("signal", "")};
    if (report.contains("system"))
        parts.push_back(report.value("system", "") +
                        (report.value("colour", false) ? " in colour" : " in monochrome"));
    if (report.contains("carrier_hz"))
        parts.push_back("carrier at " + formatQuantity(report["carrier_hz"], "Hz", 5));
    if (report.contains("sound"))
        parts.push_back("sound at " + formatQuantity(report["sound"]["carrier_hz"], "Hz", 4));
    if (report.contains("sound") && report["sound"].contains("stereo"))
        parts.push_back(summariseStereo(report["sound"]));
    else if (report.contains("sound") && report["sound"].contains("pilot"))
        parts.push_back(report["sound"].value("pilot", "") + " pilot");
    if (const double locked = report.value("locked", 1.0); locked < 1)
        parts.push_back("locked for " + formatNumber(std::floor(100 * locked)) + " %");
    if (report.value("overruns", 0) > 0)
        parts.push_back(report["overruns"].dump() + " overruns");
    if (report.contains("frames"))
        parts.push_back(report["frames"].dump() + (report["frames"] == 1 ? " frame of " : " frames of ") +
                        report["width"].dump() + "x" + report["height"].dump());
    return join(parts);
}

std::string describeProfile(const Engine& engine, double inputSamples) {
    auto nodes = engine.status();
    std::ranges::sort(nodes, std::greater{}, &NodeStatus::busy);
    std::ostringstream table;
    table << std::fixed << std::setprecision(2) << "ns/sample  node\n";
    Seconds total;
    for (const NodeStatus& node : nodes) {
        table << std::setw(9) << node.busy.value * 1e9 / inputSamples << "  " << escape::line(node.path) << " ("
              << escape::line(node.type->name) << ")\n";
        total = total + node.busy;
    }
    table << std::setw(9) << total.value * 1e9 / inputSamples << "  all nodes\n";
    std::map<std::size_t, Seconds> segments;
    Seconds slowest;
    for (const NodeStatus& node : nodes)
        slowest = std::max(slowest, segments[node.segment] = segments[node.segment] + node.busy);
    if (slowest > Seconds{})
        table << std::setw(9) << slowest.value * 1e9 / inputSamples << "  the slowest of " << segments.size()
              << " segments, which allows a speed-up of " << std::setprecision(1) << total / slowest << "\n";
    return table.str();
}

} // namespace jungle
