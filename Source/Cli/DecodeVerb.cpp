#include "Cli/Options.h"
#include "Cli/Receiver.h"
#include "Io/Interrupt.h"
#include "Io/Report.h"
#include "Node/Error.h"

#include <iostream>

namespace jungle::cli {
namespace {

/// The first other sample format in which a raw file shows television.
std::optional<SampleFormat> formatThatWorks(const std::string& path, const Capture::Info& tried) {
    if (!tried.guessedFormat || !tried.length)
        return std::nullopt;
    for (const char* name : {"cs16", "s16", "u16", "cs8", "cu8", "u8", "s8", "cf32", "f32"}) {
        const auto format = SampleFormat::named(name);
        const auto capture = openCapture(path, {format, tried.rate});
        std::vector<float> re(std::min<std::size_t>(2000000, std::size_t(25.0_ms * *tried.rate)));
        std::vector<float> im(format->complex ? re.size() : 0);
        re.resize(capture->read({re, im}));
        im.resize(std::min(im.size(), re.size()));
        const bool sane = kernel::findWild(re, 1e12F) == re.size() && kernel::findWild(im, 1e12F) == im.size();
        if (const auto found = sane ? probe({re, im}, *tried.rate, {}) : std::nullopt;
            found && found->signal != SignalKind::sif)
            return format->name() != tried.guessedFormat->name() ? format : std::nullopt;
    }
    return std::nullopt;
}

Reception openReception(const std::string& path, Capture& capture, const Reception::Settings& settings) {
    try {
        return {capture, settings};
    } catch (const UsageError&) {
        throw;
    } catch (const Error& error) {
        if (const auto format = formatThatWorks(path, capture.info))
            throw Error(std::string(error.what()) + ". Read as " + format->name() +
                        " it does hold television: try --format " + format->name());
        throw;
    }
}

int decode(const Arguments& arguments) {
    const std::string path = *arguments.text("input");
    const Reception::Settings settings = receptionFrom(arguments);
    EngineOptions options = engineFrom(arguments);
    Receiver receiver(arguments, arguments.text("--preset").value_or("reference"));
    catchInterrupts();
    const auto capture = openCapture(path, captureFrom(arguments));
    Outputs outputs(outputsFrom(arguments, {path}));
    Reception reception = openReception(path, *capture, settings);

    std::atomic<bool> settled = false;
    connectOutputs(receiver.netlist, options, outputs, &settled);
    Engine& engine = receiver.start(reception, options);
    const auto opening = double(reception.openingLength());
    const bool sound =
        reception.found().sound && receiver.netlist.find("audio") != nullptr && engine.rateAt("audio");
    outputs.expect(reception.found().signal != SignalKind::sif, sound);
    receiver.begin(engine);
    settled = true;
    // The opening is decoded even after an interrupt, so that the files have something in them.
    const auto stopped = [&] { return interrupted() && engine.time() * reception.rate() >= opening; };
    for (Progress progress; !outputs.satisfied() && !stopped() && reception.step();)
        progress.show(engine.time(), reception.progress());
    engine.finish();

    std::vector<std::string> warnings = reception.warnings();
    std::ranges::copy(outputs.close(), std::back_inserter(warnings));
    if (interrupted())
        warnings.emplace_back("interrupted; the files hold what was decoded until then");
    Json report = describeRun(engine, reception.found(), outputs);
    if (capture->info.centre)
        report["centre_hz"] = capture->info.centre->value;
    receiver.conclude(engine, report, warnings);
    if (options.profile)
        std::cerr << describeProfile(engine, engine.time() * reception.rate() + opening);
    return 0;
}

const VerbRegistration registration{{"decode", "Turn a capture into picture and sound",
                                     captureOptions() + pictureOptions() + Receiver::options() + engineOptions(),
                                     decode}};

} // namespace
} // namespace jungle::cli
