#include "Node/Declaration.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

#include <array>
#include <cmath>

namespace jungle {
namespace {

const std::vector<std::string>& signalNames() {
    static const std::vector<std::string> names{"iq", "video", "rgb", "timing", "audio", "control"};
    return names;
}

} // namespace

std::size_t channelCount(Signal signal) {
    if (signal == Signal::rgb)
        return 3;
    return signal == Signal::iq || signal == Signal::timing ? 2 : 1;
}

std::string_view nameOf(Signal signal) {
    return signalNames()[std::size_t(signal)];
}

Signal signalNamed(std::string_view name) {
    return Signal(lookUpName(name, signalNames(), "signal"));
}

bool canConnect(Signal from, Signal to) {
    return from == to || (channelCount(from) == 1 && channelCount(to) == 1);
}

std::string_view symbolOf(Unit unit) {
    constexpr std::array symbols{"", "Hz", "s", "V", "A", "dB", "deg", "%", "lines", "px", "K", ""};
    return symbols[std::size_t(unit)];
}

double ParameterInfo::parse(std::string_view text) const {
    if (kind == Kind::choice)
        return double(lookUpName(text, choices, "choice"));
    if (kind == Kind::toggle) {
        static const std::vector<std::string> words{"off", "on", "false", "true", "no", "yes", "0", "1"};
        return double(lookUpName(text, words, "setting") % 2);
    }
    const auto number = parseNumber(text, symbolOf(unit));
    if (!number)
        throw Error("'" + std::string(text) + "' is not a number; it takes " + allowed());
    return check(*number);
}

double ParameterInfo::check(double value) const {
    if (!(value >= range.low && value <= range.high))
        throw Error(formatQuantity(value, symbolOf(unit), 10) + " is out of range; it takes " + allowed());
    if (kind != Kind::real && value != std::floor(value))
        throw Error(formatNumber(value) + " is not a whole number");
    return value;
}

std::string ParameterInfo::format(double value) const {
    if (kind == Kind::choice)
        return choices.at(std::size_t(value));
    if (kind == Kind::toggle)
        return value != 0 ? "on" : "off";
    return formatQuantity(value, symbolOf(unit));
}

std::string ParameterInfo::allowed() const {
    if (kind == Kind::choice)
        return join(choices);
    return kind == Kind::toggle ? "off, on" : format(range.low) + " to " + format(range.high);
}

} // namespace jungle
