// Logs that a person typed, or a microcontroller printed.
#include "Chips/LogForms.h"
#include "Node/Spelling.h"

#include <cctype>

namespace jungle::logs {
namespace {

using Words = std::vector<std::string>;

Words wordsOf(std::string_view text) {
    constexpr std::string_view gaps = " \t,;:[]{}()";
    Words words;
    for (std::size_t at = text.find_first_not_of(gaps); at != text.npos; at = text.find_first_not_of(gaps, at)) {
        const std::size_t end = std::min(text.find_first_of(gaps, at), text.size());
        words.push_back(lowerCase(text.substr(at, end - at)));
        at = end;
    }
    return words;
}

std::uint8_t needByte(const std::string& word) {
    if (const auto byte = hexByte(word))
        return *byte;
    throw Error("'" + word.substr(0, 20) + "' is not a byte in hex");
}

/// A time in seconds may open a line; its decimal mark tells it from a byte.
std::optional<Seconds> takeTime(std::string& text, Stopwatch& stopwatch) {
    // Arduino's serial monitor, and terminals like it, stamp each line.
    const std::size_t stamp = std::min(text.find(' '), text.size());
    if (const auto time = stopwatch.read(std::string_view(text).substr(0, stamp))) {
        text.erase(0, text.find_first_not_of(" ->", stamp));
        return time;
    }
    const std::size_t first = text.find_first_not_of("[@ ");
    const std::size_t end = std::min(text.find_first_not_of("0123456789.,", first), text.size());
    if (first >= end || std::isdigit(static_cast<unsigned char>(text[first])) == 0)
        return std::nullopt;
    std::string number = text.substr(first, end - first);
    const std::size_t comma = number.find(',');
    const bool spaced = end < text.size() && text.find(',', end) == text.npos && comma == number.rfind(',') &&
                        comma + 1 < number.size();
    if (number.find('.') != number.npos)
        number = number.substr(0, comma);
    else if (comma != number.npos && spaced && std::string_view(" \t;:]s").find(text[end]) != text.npos)
        number[comma] = '.';
    else
        return std::nullopt;
    // Some fields have names such as `3.58` and `4.5/6.0`.
    const std::size_t after = first + number.size(),
                      rest = text.find_first_not_of("]:;, \t", after + (text[after] == 's' ? 1 : 0));
    const auto seconds = parseNumber(number);
    if (!seconds || rest == after || rest == text.npos || text[rest] == '=')
        return std::nullopt;
    text.erase(0, rest);
    return Seconds{*seconds};
}

/// `i2cset [flags] BUS ADDRESS SUB VALUE... [MODE]`, whose numbers are as in C.
void readI2cset(Words words, Transfer& transfer) {
    words.erase(words.begin(), std::ranges::find(words, "i2cset") + 1);
    const auto isFlag = [](const std::string& word) { return word.starts_with('-'); };
    if (std::ranges::any_of(words,
                            [&](const std::string& word) { return isFlag(word) && word.find('m') != word.npos; }))
        throw Error("i2cset's -m needs to read the register, which these chips do not allow");
    std::erase_if(words, isFlag);
    const bool hasMode = !words.empty() && std::isalpha(static_cast<unsigned char>(words.back()[0])) != 0;
    const char mode = hasMode ? words.back()[0] : 'b';
    if (hasMode)
        words.pop_back();
    if (words.size() < 3)
        throw Error("i2cset takes a bus, an address, a sub-address and values");
    transfer.address = parseCode(words[1], 255);
    transfer.bytes = {std::uint8_t(parseCode(words[2], 255))};
    if (mode == 's')
        transfer.bytes.push_back(std::uint8_t(words.size() - 3));
    for (const std::string& word : std::span(words).subspan(3)) {
        const int value = parseCode(word, mode == 'w' ? 0xFFFF : 0xFF);
        transfer.bytes.push_back(std::uint8_t(value));
        if (mode == 'w')
            transfer.bytes.push_back(std::uint8_t(value >> 8));
    }
}

void readAssignment(const std::string& text, Transfer& transfer) {
    const std::string name = trimmed(text.substr(0, text.find('=')));
    std::string value = trimmed(text.substr(text.find('=') + 1));
    value.erase(value.find_last_not_of(",;") + 1);
    if (const auto subAddress = hexByte(name)) {
        transfer.bytes = {*subAddress, needByte(value)};
    } else if (name.empty()) {
        throw Error("there is no name before the '='");
    } else {
        transfer.field = name;
        transfer.code = value;
    }
}

bool isLabel(const std::string& word) {
    static const Words labels{"write",   "register", "reg", "value", "val", "data",  "sub",
                              "address", "addr",     "w",   "wr",    "ack", "start", "stop"};
    return std::ranges::count(labels, word) > 0;
}

void readBytes(const Words& words, Transfer& transfer) {
    for (const std::string& word : words)
        if (!isLabel(word))
            transfer.bytes.push_back(needByte(word));
    // Two bytes are a sub-address and its value, unless the first is too high for any of these chips.
    constexpr int lowestAddress = 0x40;
    const bool namesRegister = std::ranges::count(words, "register") + std::ranges::count(words, "reg") > 0 &&
                               std::ranges::count(words, "address") + std::ranges::count(words, "addr") == 0;
    if (transfer.bytes.empty() || namesRegister ||
        (transfer.bytes.size() == 2 && transfer.bytes[0] < lowestAddress))
        return;
    transfer.address = transfer.bytes[0];
    transfer.bytes.erase(transfer.bytes.begin());
}

std::optional<Transfer> readLine(const std::string& line, std::size_t number, Stopwatch& stopwatch) {
    std::string text = trimmed(line.substr(0, std::min({line.find('#'), line.find("//"), line.find(" ; ")})));
    Transfer transfer{.time = takeTime(text, stopwatch), .line = number, .typed = true};
    const Words words = wordsOf(text);
    if (words.empty() || text.starts_with(';') || words[0] == "read" || std::ranges::count(words, "i2cget") > 0)
        return std::nullopt;
    if (std::ranges::count(words, "i2cset") > 0)
        readI2cset(words, transfer);
    else if (text.find('=') != text.npos)
        readAssignment(text, transfer);
    else
        readBytes(words, transfer);
    return transfer;
}

/// Words alone, or a rule, above the first write.
bool isTitle(const std::string& line) {
    const Words words = wordsOf(line);
    if (words.empty() || line.find("==") != line.npos)
        return true;
    const bool numeric = hexByte(words[0]) || std::isdigit(static_cast<unsigned char>(words[0][0])) != 0;
    return !numeric && line.find('=') == line.npos && std::ranges::count(words, "i2cset") == 0 &&
           words[0] != "write";
}

} // namespace

std::vector<Transfer> readTyped(Lines lines) {
    std::vector<Transfer> log;
    Stopwatch stopwatch;
    forEachLine(lines, 0, [&](const std::string& line, std::size_t number) {
        try {
            if (const auto transfer = readLine(line, number, stopwatch); transfer && line.find("==") == line.npos)
                log.push_back(*transfer);
        } catch (const Error&) {
            if (!log.empty() || !isTitle(line))
                throw;
        }
    });
    return log;
}

} // namespace jungle::logs
