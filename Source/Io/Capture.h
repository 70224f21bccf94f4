#pragma once

#include "Io/SampleFormat.h"

#include <filesystem>
#include <memory>

namespace jungle {

/// A recorded or piped signal, read as floats.
class Capture {
public:
    struct Info {
        std::string name;
        bool complex = false;
        std::optional<Hertz> rate;
        std::optional<std::int64_t> length;        ///< In samples, where it is known.
        std::optional<Hertz> centre;               ///< The frequency that the radio was tuned to.
        std::optional<SampleFormat> guessedFormat; ///< Set when nothing in the file itself states it.
        std::string system;                        ///< Where the metadata knows what the signal cannot show.
        std::vector<std::string> warnings;
    };

    virtual ~Capture() = default;

    /// Fills `out.re`, and `out.im` if the capture is complex. Returns fewer only at the end.
    virtual std::size_t read(IqSamples out) = 0;
    /// Passes over samples, or over all that are left.
    virtual void skip(std::int64_t count);

    Info info;
};

/// What the user said, which overrides the file.
struct CaptureOptions {
    std::optional<SampleFormat> format;
    std::optional<Hertz> rate;
};

/// Opens any kind of capture; `-` is standard input. The rate is left empty if nothing gives it.
std::unique_ptr<Capture> openCapture(const std::filesystem::path& path, const CaptureOptions& options = {});

/// A file's extension, with its dot, in lower case.
std::string extensionOf(const std::filesystem::path& path);

} // namespace jungle
