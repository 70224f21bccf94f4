#include "Patch/TextLines.h"

#include "Node/Error.h"
#include "Patch/TextFile.h"

#include <utility>

namespace jungle {
namespace {

/// Also the longest line that is sure to be read.
constexpr std::size_t chunk = std::size_t{64} << 10U;
constexpr std::string_view littleEndian = "\xFF\xFE", bigEndian = "\xFE\xFF";

} // namespace

std::string_view utf16MarkOf(std::string_view bytes) {
    // Without a mark, UTF-16 shows by the zero half of its first character.
    if (bytes.starts_with(littleEndian) || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
        return littleEndian;
    if (bytes.starts_with(bigEndian) || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
        return bigEndian;
    return {};
}

TextLines::TextLines(std::unique_ptr<std::istream> bytes) : stream_(std::move(bytes)) {
    read();
    mark_ = utf16MarkOf(bytes_);
    if (bytes_.starts_with(mark_))
        bytes_.erase(0, mark_.size());
}

void TextLines::read() {
    const std::size_t held = bytes_.size();
    bytes_.resize(held + chunk);
    bytes_.resize(held + std::size_t(stream_->read(&bytes_[held], chunk).gcount()));
    if (!*stream_ && !stream_->eof())
        throw Error("cannot be read: " + std::generic_category().message(errno));
}

void TextLines::decodeWholeLines() {
    read();
    const std::size_t width = mark_.empty() ? 1 : 2;
    const std::size_t low = mark_ == bigEndian ? 1 : 0;
    const auto is = [&](std::size_t at, char c) {
        return bytes_[at + low] == c && (width == 1 || bytes_[at + 1 - low] == 0);
    };
    std::size_t end = bytes_.size();
    if (!stream_->eof()) {
        // The last character is held back, so that a CR is seen with the LF after it.
        end -= width;
        while (end > 0 && !is(end - width, '\n') && !(is(end - width, '\r') && !is(end, '\n')))
            end -= width;
        if (end == 0)
            throw Error("line " + std::to_string(number_ + 1) + " is longer than the limit of 64 kB");
    }
    text_ = decodeText(std::string(mark_).append(bytes_, 0, end));
    bytes_.erase(0, end);
    place_ = 0;
}

std::optional<std::string_view> TextLines::next() {
    if (place_ >= text_.size())
        decodeWholeLines();
    if (text_.empty())
        return std::nullopt;
    const std::size_t end = std::min(text_.find('\n', place_), text_.size());
    const std::size_t begin = std::exchange(place_, end + 1);
    ++number_;
    return std::string_view(text_).substr(begin, end - begin);
}

} // namespace jungle
