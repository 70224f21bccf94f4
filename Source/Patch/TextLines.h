#pragma once

#include <istream>
#include <memory>
#include <optional>
#include <string>

namespace jungle {

/// The lines of a text that is too long to hold, decoded as `decodeText` does.
class TextLines {
public:
    explicit TextLines(std::unique_ptr<std::istream> bytes);

    /// Without its line end, and valid until the next call.
    std::optional<std::string_view> next();
    /// Of the last line given, from 1.
    std::size_t number() const { return number_; }

private:
    void read();
    void decodeWholeLines();

    std::unique_ptr<std::istream> stream_;
    std::string_view mark_; ///< UTF-16's byte-order mark, or empty.
    std::string bytes_, text_;
    std::size_t place_ = 0, number_ = 0;
};

/// The byte-order mark that these bytes have or ought to have, if they are UTF-16; otherwise empty.
std::string_view utf16MarkOf(std::string_view bytes);

} // namespace jungle
