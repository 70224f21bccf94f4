// Bus logs of every form, and snapshots.
#include "Chips/BusLog.h"
#include "Chips/Snapshot.h"
#include "Fuzz.h"
#include "Patch/Patch.h"

void jungle::fuzz::feed(std::string_view bytes) {
    static const Chip chip = *Chip::of(Patch::load("an5095k"));
    require(loadSnapshot(chip, fileOf("log", bytes)).size() == chip.saved.size());
    for (const Transfer& transfer : parseBusLog(bytes))
        require(std::isfinite(transfer.time.value_or(Seconds{}).value) && transfer.address <= 0xFF);
}
