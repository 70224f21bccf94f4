#include "Cli/Options.h"
#include "Cli/Receiving.h"
#include "Node/Error.h"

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
