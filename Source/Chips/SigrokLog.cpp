// The annotations of sigrok's decoder, as sigrok-cli and PulseView write them.
#include "Chips/LogForms.h"

#include <charconv>

namespace jungle::logs {
namespace {

struct Annotation {
    enum class Kind { address, data, refusal, boundary };

    std::uint64_t sample = 0;
    Kind kind = Kind::boundary;
    bool read = false;
    std::uint8_t byte = 0;
    std::size_t line = 0;
};

std::optional<Annotation> annotationIn(const std::string& text) {
    using Kind = Annotation::Kind;
    Annotation found;
    std::from_chars(text.data(), text.data() + text.size(), found.sample);
    for (const std::string_view label : {"address write:", "address read:", "data write:", "data read:"})
        if (const std::size_t at = text.find(label); at != text.npos) {
            const std::string rest = trimmed(text.substr(at + label.size()));
            const auto byte = hexByte(rest.substr(0, rest.find_first_of(" \",;")));
            if (!byte)
                throw Error("'" + rest.substr(0, 20) + "' is not a byte in hex");
            return Annotation{found.sample, label[0] == 'a' ? Kind::address : Kind::data, label.ends_with("read:"),
                              *byte};
        }
    if (text.find("nack") != text.npos)
        found.kind = Kind::refusal;
    else if (text.find("start") == text.npos && text.find("stop") == text.npos)
        return std::nullopt;
    return found;
}

} // namespace

Log readSigrokText(Lines lines) {
    using Kind = Annotation::Kind;
    std::vector<Annotation> annotations;
    forEachLine(lines, 0, [&](const std::string& line, std::size_t number) {
        if (const auto found = annotationIn(lowerCase(trimmed(line))))
            annotations.emplace_back(*found).line = number;
    });
    if (std::ranges::count(annotations, Kind::address, &Annotation::kind) == 0)
        return std::nullopt;
    // PulseView exports one row of its display after another.
    std::ranges::stable_sort(annotations, {}, &Annotation::sample);

    std::vector<Transfer> log;
    bool open = false;
    for (const Annotation& each : annotations) {
        if (each.kind == Kind::address)
            log.push_back({.address = each.byte, .read = each.read, .line = each.line});
        else if (open && each.kind == Kind::data)
            log.back().bytes.push_back(each.byte);
        else if (open && each.kind == Kind::refusal && !log.back().read && !log.back().bytes.empty())
            log.back().bytes.pop_back();
        open = each.kind == Kind::address || (open && each.kind == Kind::data);
    }
    return log;
}

} // namespace jungle::logs
