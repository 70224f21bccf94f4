#pragma once

#include "Io/Capture.h"

/// The readers behind `openCapture`.
namespace jungle {

/// Samples with no header, or a stretch of them within a file.
class RawCapture final : public Capture {
public:
    RawCapture(const std::filesystem::path& path, SampleFormat format, std::int64_t offset = 0,
               std::optional<std::int64_t> bytes = std::nullopt);
    ~RawCapture() override;
    RawCapture(const RawCapture&) = delete;
    RawCapture& operator=(const RawCapture&) = delete;

    std::size_t read(IqSamples out) override;
    void skip(std::int64_t count) override;

private:
    std::size_t readBytes(std::size_t count);
    std::size_t readGroups(IqSamples out);

    SampleFormat format_;
    int file_;
    std::optional<std::int64_t> bytesLeft_; ///< Unknown for a pipe.
    std::vector<std::byte> bytes_;
    std::vector<float> spare_; ///< The rest of a group that a read ended within.
};

/// WAV, RF64 and W64.
std::unique_ptr<Capture> openWave(const std::filesystem::path& path);
/// FLAC, bare or in Ogg.
std::unique_ptr<Capture> openFlac(const std::filesystem::path& path);
std::unique_ptr<Capture> openSigmf(const std::filesystem::path& path);
/// The time-base corrected fields of ld-decode and vhs-decode, joined up again as a composite signal.
std::unique_ptr<Capture> openTbc(const std::filesystem::path& path);
/// An oscilloscope's CSV file, as decoded text.
std::unique_ptr<Capture> parseScopeCsv(std::string_view text);

} // namespace jungle
