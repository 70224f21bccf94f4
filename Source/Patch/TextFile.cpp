#include "Patch/TextFile.h"

#include "Node/Error.h"
#include "Patch/TextLines.h"

#include <juce_core/juce_core.h>

#include <cerrno>
#include <cstdio>
#include <unistd.h>

namespace jungle {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void fail(std::string_view verb, const std::filesystem::path& path) {
    const std::string cause = std::generic_category().message(errno);
    throw Error("cannot " + std::string(verb) + " " + path.string() + ": " + cause);
}

void append(std::string& text, juce::juce_wchar character) {
    std::array<char, 8> bytes{};
    juce::CharPointer_UTF8 writer(bytes.data());
    writer.write(character);
    text.append(bytes.data(), writer.getAddress());
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
    std::vector<juce::CharPointer_UTF16::CharType> units(bytes.size() / 2 + 2);
    for (std::size_t i = 0; i < bytes.size() / 2; ++i)
        units[i] = juce::int16(bigEndian ? juce::ByteOrder::bigEndianShort(&bytes[2 * i])
                                         : juce::ByteOrder::littleEndianShort(&bytes[2 * i]));
    std::string text;
    for (juce::CharPointer_UTF16 reader(units.data()); reader.getAddress() < &units[bytes.size() / 2];)
        append(text, reader.getAndAdvance());
    return text;
}

std::string toUtf8(std::string_view bytes) {
    if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4)) ||
        bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4)))
        throw Error("it is in UTF-32; save it as UTF-8");
    if (const std::string_view mark = utf16MarkOf(bytes); !mark.empty())
        return fromUtf16(bytes, mark[0] == '\xFE');
    if (bytes.empty() || juce::CharPointer_UTF8::isValidString(bytes.data(), int(bytes.size())))
        return std::string(bytes);
    std::string text;
    for (const char byte : bytes)
        append(text, static_cast<unsigned char>(byte));
    return text;
}

} // namespace

std::string decodeText(std::string_view bytes) {
    std::string text = toUtf8(bytes);
    if (text.starts_with("\xEF\xBB\xBF"))
        text.erase(0, 3);
    std::size_t kept = std::min({text.find('\r'), text.find('\xC2'), text.size()});
    for (std::size_t i = kept; i < text.size(); ++i)
        if (text[i] == '\xC2' && text[i + 1] == '\xA0') { // the no-break space of text copied from a web page
            text[kept++] = ' ';
            ++i;
        } else if (text[i] != '\r' || text[i + 1] != '\n') {
            text[kept++] = text[i] == '\r' ? '\n' : text[i];
        }
    text.resize(kept);
    return text;
}

std::string readFile(const std::filesystem::path& path, std::size_t maxBytes) {
    const File file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file)
        fail("read", path);
    std::error_code unknown;
    const std::uintmax_t size = std::filesystem::file_size(path, unknown);
    std::string bytes;
    std::array<char, 65536> chunk{};
    while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
        bytes.append(chunk.data(), count);
        if (bytes.size() > maxBytes || (!unknown && size > maxBytes))
            throw Error(path.string() + " is larger than the limit of " + std::to_string(maxBytes >> 20U) + " MB");
    }
    if (std::ferror(file.get()) != 0)
        fail("read", path);
    return bytes;
}

std::string readTextFile(const std::filesystem::path& path, std::size_t maxBytes) {
    return decodeText(readFile(path, maxBytes));
}

void writeFileAtomically(const std::filesystem::path& path, std::string_view bytes) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    // A device or a pipe cannot be replaced, and a link should go on pointing where it did.
    const bool direct = fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
    const fs::path target = !direct && fs::exists(path, ignored) ? fs::canonical(path, ignored) : path;
    const fs::path draft = direct ? path : fs::path(target.string() + "." + std::to_string(getpid()) + ".part");

    const File file(std::fopen(draft.c_str(), "wb"), std::fclose);
    if (!file)
        fail("write", path);
    const bool written =
        std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() && std::fflush(file.get()) == 0;
    if (written && (direct || (fsync(fileno(file.get())) == 0 && std::rename(draft.c_str(), target.c_str()) == 0)))
        return;
    const int cause = errno;
    if (!direct)
        fs::remove(draft, ignored);
    errno = cause;
    fail("write", path);
}

} // namespace jungle
