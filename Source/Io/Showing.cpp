#include "Io/Showing.h"

#include "Node/Error.h"

namespace jungle {

System systemThatSuits(const Netlist& receiver, bool fifty) {
    const auto ident = std::ranges::find(receiver.parts(), &nodeType("system-ident"), &Netlist::Part::type);
    const auto setting = [&](std::string_view name) {
        return ident->values[receiver.parameter(ident->path + "." + std::string(name)).index];
    };
    const System first = fifty ? System::pal : System::ntsc;
    if (ident == receiver.parts().end())
        return first;
    if (setting("system") != 0)
        return System(int(setting("system")));
    for (const System system : {first, System::ntsc, System::pal, System::secam, System::palM, System::palN})
        if (setting(describe(system).name) != 0)
            return system;
    return first;
}

Showing::Showing(Netlist receiver, const Broadcast& broadcast, PictureSettings picture)
    : netlist_(std::move(receiver)), feed_(broadcast), height_(describe(broadcast.system).scan.height) {
    if (broadcast.signal != SignalKind::cvbs && broadcast.signal != SignalKind::am)
        throw UsageError("a picture goes to the receiver as cvbs or am");
    for (const auto& [variable, value] : broadcast.asFound().variables)
        netlist_.assign(variable, value);
    picture.assignTo(netlist_, bt601Rate);
    // The sound carrier needs more room than the picture's own rate leaves it.
    netlist_.include("studio",
                     makeStudio(broadcast, broadcast.signal == SignalKind::am ? 18.0_MHz : bt601Rate, true));
    netlist_.connect("studio.out", signalKindNames()[std::size_t(broadcast.signal)]);
}

double Showing::screenAspect() const {
    const Netlist::Part* screen = netlist_.find(screenOf(netlist_));
    if (screen == nullptr || screen->type->name != "tube")
        return 4.0 / 3;
    const std::size_t aspect = netlist_.parameter(screen->path + ".aspect").index;
    return screen->declaration().parameters[aspect].format(screen->values[aspect]) == "16:9" ? 16.0 / 9 : 4.0 / 3;
}

Engine& Showing::start(EngineOptions options, const Frame& picture) {
    options.rate = bt601Rate;
    options.feeds = {std::string("studio.") + picturesInput, std::string("studio.") + soundInput};
    engine_ = std::make_unique<Engine>(netlist_, std::move(options));
    constexpr int settlingFields = 12;
    for (int field = 0; field < settlingFields; ++field)
        showField(picture);
    engine_->rewind();
    feed_.rewind();
    live_ = true;
    return *engine_;
}

void Showing::showField(const Frame& picture, ConstSamples sound) {
    const std::vector<float> silence(sound.empty() ? soundWanted() : 0);
    feed_.pushField(*engine_, picture, sound.empty() ? silence : sound);
}

} // namespace jungle
