// Patches and their chips.
#include "Patch/Patch.h"
#include "Chips/Chip.h"
#include "Fuzz.h"
#include "Patch/TextFile.h"

void jungle::fuzz::feed(std::string_view bytes) {
    const Patch patch = Patch::parse(decodeText(bytes));
    const std::string saved = patch.toText();
    try {
        require(Patch::parse(saved).toText() == saved);
    } catch (const Error&) {
        require(false);
    }
    std::vector<std::string> faults;
    Netlist netlist = patch.flatten(&faults);
    if (const auto chip = Chip::of(patch)) {
        Registers registers = chip->saved;
        chip->adapt(registers, {{"system", "pal"}});
        chip->receive(registers, std::vector<std::uint8_t>{1, 2, 3});
        chip->apply(chip->state("test"), netlist);
        for (const Field& field : chip->fields)
            chip->meaning(field, registers, netlist);
    }
}
