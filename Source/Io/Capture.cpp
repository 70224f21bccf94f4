#include "Io/CaptureKinds.h"

#include "Node/Error.h"
#include "Node/Spelling.h"
#include "Patch/TextFile.h"

#include <fstream>

namespace jungle {
namespace {

namespace fs = std::filesystem;

/// The parts of a file's name between underscores, in lower case.
std::vector<std::string> wordsOf(const fs::path& path) {
    std::vector<std::string> words(1);
    for (const char c : path.stem().string())
        if (c == '_')
            words.emplace_back();
        else
            words.back() += char(std::tolower(static_cast<unsigned char>(c)));
    return words;
}

/// gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw
bool fromGqrx(const std::vector<std::string>& words) {
    return words.size() >= 6 && words[0] == "gqrx" && words[5] == "fc";
}

/// SDR#, HDSDR and SDR++ put "615250000Hz" in a name, and archivists "40msps".
void readName(const fs::path& path, Capture::Info& info) {
    const auto words = wordsOf(path);
    const auto take = [](std::optional<Hertz>& field, std::optional<double> value) {
        if (!field && value > 0)
            field = Hertz{*value};
    };
    if (fromGqrx(words)) {
        take(info.centre, parseNumber(words[3]));
        take(info.rate, parseNumber(words[4]));
    }
    for (const std::string& word : words)
        if (word.ends_with("sps"))
            take(info.rate, parseNumber(word.substr(0, word.size() - 3), "Hz"));
        else if (word.ends_with("hz") && info.complex)
            take(info.centre, parseNumber(word, "Hz"));
}

std::string magicOf(const fs::path& path) {
    std::error_code ignored;
    std::string magic(4, 0);
    if (fs::is_regular_file(path, ignored))
        std::ifstream(path, std::ios::binary).read(magic.data(), 4);
    return magic;
}

std::unique_ptr<Capture> openRaw(const fs::path& path, SampleFormat format) {
    auto capture = std::make_unique<RawCapture>(path, format);
    capture->info.guessedFormat = format;
    if (format.coding == SampleFormat::Coding::lds)
        capture->info.rate = 40.0_MHz; // the Domesday Duplicator's
    return capture;
}

std::unique_ptr<Capture> openByKind(const fs::path& path, const CaptureOptions& options) {
    const std::string extension = extensionOf(path);
    const std::string magic = magicOf(path);
    // A header is believed over a name, since reading it as samples would be a silent misread.
    std::unique_ptr<Capture> described;
    if (magic == "RIFF" || magic == "RF64" || magic == "riff" || magic == "RIFX" || magic == "BW64")
        described = openWave(path);
    else if (magic == "fLaC" || magic == "OggS")
        described = openFlac(path);
    if (described) {
        if (options.format)
            described->info.warnings.emplace_back(
                "--format is passed over, since the file's header states the format");
        return described;
    }
    if (options.format)
        return openRaw(path, *options.format);
    if (extension.starts_with(".sigmf"))
        return openSigmf(path);
    if (extension == ".tbc")
        return openTbc(path);
    if (extension == ".csv" || extension == ".tsv" || extension == ".txt")
        return parseScopeCsv(readTextFile(path));
    if (extension == ".wav" || extension == ".w64" || extension == ".rf64" || extension == ".flac" ||
        extension == ".ldf")
        throw Error("it does not begin as a " + extension + " file does; if it holds raw samples, give --format");
    if (const auto format = SampleFormat::ofExtension(extension))
        return openRaw(path, *format);
    if (fromGqrx(wordsOf(path)))
        return openRaw(path, *SampleFormat::named("cf32"));
    throw UsageError("nothing says what its samples are; give --format (" + join(SampleFormat::names()) + ")");
}

} // namespace

std::string extensionOf(const fs::path& path) {
    std::string extension = path.extension();
    std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return char(std::tolower(c)); });
    return extension;
}

void Capture::skip(std::int64_t count) {
    std::vector<float> re(std::size_t(std::clamp<std::int64_t>(count, 0, 65536)));
    std::vector<float> im(re.size());
    while (count > 0) {
        const std::size_t got = read(IqSamples{re, im}.subspan(0, std::min(re.size(), std::size_t(count))));
        if (got == 0)
            return;
        count -= std::int64_t(got);
    }
}

std::unique_ptr<Capture> openCapture(const fs::path& path, const CaptureOptions& options) {
    const std::string name = path == "-" ? "standard input" : path.string();
    return at(name, [&] {
        std::error_code failure;
        if (path != "-" && !fs::exists(path, failure))
            throw Error(failure ? failure.message() : "there is no such file");
        if (fs::is_directory(path, failure))
            throw Error("it is a folder");
        if (fs::file_size(path, failure) == 0)
            throw Error("the file is empty");
        auto capture = openByKind(path, options);
        capture->info.name = name;
        readName(path, capture->info);
        if (options.rate)
            capture->info.rate = options.rate;
        return capture;
    });
}

} // namespace jungle
