#pragma once

#include "Patch/Netlist.h"

/// A chip is the group `chip`, and its pins are that group's ports, named by their numbers.
namespace jungle {

/// In numerical order.
std::vector<int> pinsOf(const Netlist& netlist);
/// Throws, with the pins that there are, if the model has no such pin.
std::string pinAddress(const Netlist& netlist, const std::string& pin);
/// Cuts the cable into a pin, and holds it at a voltage.
void holdPin(Netlist& netlist, const std::string& pin, Volts level);

} // namespace jungle
