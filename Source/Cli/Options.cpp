#include "Cli/Options.h"

#include "Node/Error.h"
#include "Node/Spelling.h"
#include "Patch/Escape.h"
#include "Patch/Limits.h"
#include "Patch/TextFile.h"
#include "Patch/TubeLook.h"
#include "Platform/Console.h"
#include "Platform/Paths.h"
#include "Platform/Process.h"

#include <iostream>
#include <set>

namespace jungle::cli {
namespace {

std::optional<Hertz> hertzFrom(const Arguments& arguments, const std::string& key, Hertz low, Hertz high) {
    const auto value = arguments.number(key, low.value, high.value, "Hz");
    return value ? std::optional(Hertz{*value}) : std::nullopt;
}

/// Nothing for `native`.
std::optional<PixelSize> sizeFrom(const Arguments& arguments) {
    const std::string size = foldName(arguments.text("--size").value_or("native"));
    if (size == "native")
        return std::nullopt;
    const auto side = [&](const std::string& text) {
        const auto pixels = parseNumber(text);
        if (!pixels || *pixels < 16 || *pixels > Frame::maxSide || *pixels != std::floor(*pixels) ||
            size.find('x') == size.npos || arguments.text("--size")->find('-') != size.npos)
            throw UsageError("--size takes native, or WIDTHxHEIGHT with each from 16 to the limit of " +
                             std::to_string(Frame::maxSide));
        return int(*pixels);
    };
    return PixelSize{side(size.substr(0, size.find('x'))), side(size.substr(size.find('x') + 1))};
}

bool stretchesScreen(const Arguments& arguments) {
    return arguments.has("--stretch") && !arguments.has("--bars");
}

} // namespace

std::vector<Option> captureOptions() {
    return std::vector<Option>{{"input", "FILE", "A capture, or - for standard input", Option::Count::required},
                               {"--format", "F",
                                "u8 s8 u16 s16 s32 f32, complex cu8 cs8 cs16 cs32 cf32, or lds; by default from "
                                "the header or extension, or else found"},
                               {"--rate", "HZ", "Sample rate; overrides a header. Found when nothing gives it"},
                               {"--start", "SECONDS", "Pass over this much first"}} +
           signalOptions();
}

std::vector<Option> signalOptions() {
    return {
        {"--signal", "KIND", "auto, cvbs (composite), am (RF or IF), fm (FM video) or sif (a sound carrier alone)"},
        {"--carrier", "HZ",
         "The vision carrier within the capture, or a sound carrier alone; found when not given"},
        {"--sound", "HZ", "Sound spacing; found when not given"},
        {"--emphasis", "KIND", "Of FM video: auto, none, or CCIR 405's for 525 or 625 lines"},
        {"--swap-iq", "", "The left channel is Q and the right is I"},
        {"--slow", "FACTOR", "It is video played this many times slower than life; found when not given"}};
}

std::optional<Hertz> rateFrom(const Arguments& arguments) {
    return hertzFrom(arguments, "--rate", limits::lowestRate, limits::highestRate);
}

std::optional<SampleFormat> formatFrom(const Arguments& arguments) {
    return arguments.choice("--format", SampleFormat::names()) ? SampleFormat::named(*arguments.text("--format"))
                                                               : std::nullopt;
}

CaptureOptions captureFrom(const Arguments& arguments) {
    return {formatFrom(arguments), rateFrom(arguments)};
}

TuningHints hintsFrom(const Arguments& arguments) {
    std::vector<std::string> kinds = signalKindNames();
    kinds.emplace_back("auto");
    TuningHints hints;
    if (const auto kind = arguments.choice("--signal", kinds); kind && *kind < signalKindNames().size())
        hints.signal = SignalKind(*kind);
    hints.carrier = hertzFrom(arguments, "--carrier", -limits::highestRate, limits::highestRate);
    hints.sound = hertzFrom(arguments, "--sound", 1.0_MHz, 12.0_MHz);
    std::vector<std::string> emphases = emphasisNames();
    emphases.emplace_back("auto");
    if (const auto emphasis = arguments.choice("--emphasis", emphases);
        emphasis && *emphasis < emphasisNames().size())
        hints.emphasis = Emphasis(*emphasis);
    hints.nbtv = wantsNbtv(arguments);
    return hints;
}

TunerSettings tunerFrom(const Arguments& arguments) {
    return {hintsFrom(arguments), Seconds{arguments.number("--start", 0, 1e6, "s").value_or(0)},
            slowdownFrom(arguments), arguments.has("--swap-iq")};
}

std::vector<Option> pictureOptions() {
    return {
        {"-o,--output", "FILE",
         "By extension: .png (one settled frame; %d for all), .y4m, .rgb, .wav, .mkv, .mp4; - is standard output",
         Option::Count::repeatable},
        {"--video-format", "F", "y4m or rgb, for an output that has no extension"},
        {"--system", "NAME", "auto, pal, pal-m, pal-n, pal-60, ntsc, ntsc-j, ntsc-443, secam or nbtv"},
        {"--size", "WxH",
         "Or native, for a pixel per sample; by default 720x576 or 720x480. A size that is not a standard's gets "
         "black bars if its shape is not the screen's"},
        {"--deinterlace", "", "Make a whole frame of each field, for players that would show two combed together"},
        {"--audio", "WHICH", "auto, mono, stereo, the language a or b, or sap. A .wav is mono without it"},
        {"--frames", "N", "Stop after this many"},
        {"--report", "FILE", "Write what was found as JSON"}};
}

std::optional<System> systemFrom(const Arguments& arguments) {
    auto names = namesOf(tvSystems);
    names.emplace_back("nbtv");
    const auto index = arguments.choice("--system", names);
    return index > 0U && index < tvSystems.size() ? std::optional(System(*index)) : std::nullopt;
}

bool wantsNbtv(const Arguments& arguments) {
    return sameName(arguments.text("--system").value_or(""), "nbtv");
}

std::optional<double> slowdownFrom(const Arguments& arguments) {
    return arguments.number("--slow", 1, 1e4);
}

PictureSettings pictureFrom(const Arguments& arguments) {
    PictureSettings picture{systemFrom(arguments).value_or(System::unknown)};
    picture.native = sameName(arguments.text("--size").value_or(""), "native");
    if (arguments.has("--deinterlace")) {
        for (const std::string option : {"--tube", "--scan-lines", "--mask"})
            if (arguments.has(option))
                throw UsageError("--deinterlace cannot follow " + option +
                                 ", which draws both fields into the same rows");
    } else if (const auto size = sizeFrom(arguments)) {
        picture.width = size->width;
        picture.height = size->height;
        picture.keepsShape = !isBroadcastSize(*size) && !stretchesScreen(arguments);
    } else if (const auto look = arguments.text("--tube"); look && !picture.native) {
        forOption("--tube", [&] { picture.height = TubeLook::load(*look).rows; });
        picture.keepsShape = true;
    }
    return picture;
}

std::optional<SoundChoice> audioFrom(const Arguments& arguments) {
    const auto index = arguments.choice("--audio", {soundChoiceNames.begin(), soundChoiceNames.end()});
    return index ? std::optional(SoundChoice(*index)) : std::nullopt;
}

Outputs::Options outputsFrom(const Arguments& arguments, std::vector<std::filesystem::path> inputs) {
    for (const char* key : {"--preset", "--i2c", "--registers", "--tube"})
        if (const auto file = arguments.text(key))
            inputs.push_back(toPath(*file));
    Outputs::Options options{
        arguments.all("--output"), {}, std::move(inputs), arguments.whole("--frames", 1, std::int64_t{1} << 40U)};
    options.audio = audioFrom(arguments);
    const auto size = sizeFrom(arguments);
    if (size && !isBroadcastSize(*size))
        options.canvas = size;
    options.deinterlace = arguments.has("--deinterlace");
    if (options.deinterlace && !options.canvas)
        options.scaledTo = size;
    options.stretch = stretchesScreen(arguments);
    if (const auto format = arguments.choice("--video-format", {"y4m", "rgb"}))
        options.videoFormat = Outputs::VideoFormat(*format);
    if (const auto report = arguments.text("--report")) {
        refuseToOverwrite(toPath(*report), options.inputs);
        if (std::ranges::count(options.paths, *report) > 0)
            throw UsageError(*report + " is given as both an output and the report");
    }
    return options;
}

std::vector<Option> engineOptions() {
    return {{"--threads", "N", "By default one for each core, up to 12"},
            {"--block", "N", "Samples that the nodes take at a time"},
            {"--profile", "", "Print each node's cost"}};
}

EngineOptions engineFrom(const Arguments& arguments) {
    EngineOptions options;
    options.threads = unsigned(arguments.whole("--threads", 1, 256).value_or(std::min(availableCores(), 12U)));
    options.block = std::size_t(arguments.whole("--block", 1, 65536).value_or(std::int64_t(options.block)));
    options.profile = arguments.has("--profile");
    return options;
}

std::pair<std::string, std::string> splitAssignment(const std::string& key, const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == text.npos || equals == 0 || equals + 1 == text.size())
        throw UsageError(key + ": '" + text + "' should have the form NAME=VALUE");
    return {text.substr(0, equals), text.substr(equals + 1)};
}

void warn(const std::string& message) {
    // One that cannot wait is given at once, and is in the report as well.
    static std::set<std::string> given;
    if (given.insert(message).second)
        std::cerr << "jungle: warning: " << escape::line(message) << '\n';
}

void writeText(const std::string& path, const std::string& text) {
    if (path == "-")
        std::cout << text;
    else
        writeFileAtomically(toPath(path), text);
}

Progress::Progress() : terminal_(errorsGoToTerminal()) {}

Progress::~Progress() {
    if (shown_ != began_)
        std::cerr << "\r\033[K";
}

void Progress::show(Seconds signal, std::optional<double> fraction, std::int64_t overruns) {
    const auto now = Clock::now();
    if (!terminal_ || (shown_ != began_ && now - shown_ < std::chrono::milliseconds(100)))
        return;
    shown_ = now;
    constexpr std::size_t width = 30;
    std::string line = "\r";
    if (fraction) {
        const auto done = std::size_t(*fraction * width);
        line.append("[")
            .append(done, '#')
            .append(width - done, '-')
            .append("] " + std::to_string(int(*fraction * 100)) + "%  ");
    }
    const double speed = signal.value / std::chrono::duration<double>(now - began_).count();
    std::cerr << line + formatQuantity(signal.value, "s", 3) + " of signal, " + formatQuantity(speed, "", 2) +
                     "x real time" + (overruns > 0 ? ", " + std::to_string(overruns) + " overruns" : "") + "\033[K";
}

} // namespace jungle::cli
