#include "Cli/Options.h"
#include "Cli/Receiving.h"
#include "Node/Spelling.h"

#include <iostream>

namespace jungle::cli {
namespace {

LiveRequest requestFrom(const Arguments& arguments) {
    const std::string device = arguments.text("--device").value_or("default");
    LiveRequest request{device == "default" ? "" : device, rateFrom(arguments),
                        std::size_t(arguments.whole("--channels", 1, 2).value_or(2))};
    if (const auto frequency = arguments.number("--frequency", 0, 1e12, "Hz"))
        request.frequency = Hertz{*frequency};
    request.gainDb = arguments.number("--gain", -200, 200, "dB");
    return request;
}

Reception awaitSignal(LiveCapture& capture, const Reception::Settings& settings) {
    try {
        return {capture, settings};
    } catch (const Error&) {
        if (!capture.loss().empty())
            throw DeviceLost(capture.loss());
        throw;
    }
}

int listen(const Arguments& arguments) {
    const LiveRequest request = requestFrom(arguments);
    const auto seconds = arguments.number("--seconds", 1e-3, 1e9, "s");
    Receiving receiving(arguments);
    receiving.settings.patience = Seconds{std::numeric_limits<double>::infinity()};
    Outputs outputs(outputsFrom(arguments, {}));

    LiveCapture capture(request, seconds ? std::optional(Seconds{*seconds}) : std::nullopt);
    std::cerr << "Listening to " << capture.info.name << " at " << formatQuantity(capture.info.rate->value, "Hz")
              << (seconds ? "\n" : "; Ctrl-C stops\n");
    Reception reception = awaitSignal(capture, receiving.settings);
    return receiving.run(reception, capture, outputs, &capture);
}

const VerbRegistration registration{
    {"listen", "Receive live from a sound card or a radio; with no -o, play the sound",
     std::vector<Option>{
         {"--device", "NAME",
          "A sound card's number or name, or a radio such as driver=rtlsdr; `jungle devices` lists them"},
         {"--seconds", "S", "Stop after this long"},
         {"--rate", "HZ", "Sample rate; by default 192k for a card, and a radio's highest up to 16M"},
         {"--channels", "N", "Of a sound card: 2, or 1 for a low IF or video"},
         {"--frequency", "HZ", "Tune the radio here"},
         {"--gain", "DB", "The radio's gain; by default its own AGC"}} +
         signalOptions() + Receiving::options(),
     listen}};

} // namespace
} // namespace jungle::cli
