#include "Chips/Pins.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

namespace jungle {
namespace {

constexpr int mostPins = 256;

std::string addressOf(int pin) {
    return "chip." + std::to_string(pin);
}

} // namespace

std::vector<int> pinsOf(const Netlist& netlist) {
    std::vector<int> pins;
    for (int pin = 1; pin <= mostPins; ++pin)
        if (const Netlist::Part* part = netlist.find(addressOf(pin)); part != nullptr && part->type == nullptr)
            pins.push_back(pin);
    return pins;
}

std::string pinAddress(const Netlist& netlist, const std::string& pin) {
    std::vector<std::string> numbers;
    for (const int each : pinsOf(netlist)) {
        if (parseNumber(pin) == each)
            return addressOf(each);
        numbers.push_back(std::to_string(each));
    }
    throw Error("there is no signal on pin " + pin + " in this model; its pins are " + join(numbers));
}

void holdPin(Netlist& netlist, const std::string& pin, Volts level) {
    const std::string address = pinAddress(netlist, pin),
                      supply = "supply-" + address.substr(address.find('.') + 1);
    netlist.add(supply, "constant");
    netlist.set(supply + ".level", level.value);
    netlist.disconnect(address);
    netlist.connect(supply, address);
}

} // namespace jungle
