#include "Set/Studio.h"

#include "Dsp/Arithmetic.h"
#include "Dsp/LineResampler.h"
#include "Formats/Outputs.h"
#include "Node/Error.h"
#include "Node/Spelling.h"
#include "Set/StereoTransmitter.h"

namespace jungle {
namespace {

bool narrowSound(const Broadcast& broadcast) {
    return broadcast.soundSpacing() < 5.0_MHz;
}

/// A patch may have an output of the same name.
bool isSocket(const Netlist& receiver, const std::string& name) {
    return receiver.hasPort(name) &&
           std::ranges::count(receiver.cables(), receiver.input(name), &Netlist::Cable::to) == 0;
}

void checkLead(const Broadcast& broadcast) {
    if (broadcast.lead == Lead::composite)
        return;
    const std::string lead = "--signal " + leadNames()[std::size_t(broadcast.lead)];
    if (!broadcast.impairments.empty())
        throw UsageError("--" + broadcast.impairments[0].first + " acts on composite video or RF, and not on " +
                         lead);
    if (broadcast.signal != SignalKind::cvbs)
        throw UsageError(lead + " goes by a lead, and cannot be broadcast");
}

/// Builds a netlist as a chain, each node fed by the last.
struct Chain {
    Netlist& netlist;
    std::string end;

    void append(const std::string& id, std::string_view type) {
        netlist.add(id, type);
        netlist.connect(end, id);
        end = id;
    }

    void changeRate(const std::string& id, Hertz rate) {
        append(id, "resample");
        netlist.set(id + ".rate", rate.value);
        netlist.set(id + ".pass-band", 88);
    }

    void impair(const Broadcast& broadcast, Signal carried) {
        for (const auto& [type, setting] : broadcast.impairments) {
            const Declaration& declared = nodeType(type).declaration;
            if (declared.inputs[0].signal != carried)
                continue;
            append(type, type);
            netlist.set(type + "." + declared.parameters[0].name, setting);
        }
    }
};

/// The addresses of the left and the right; empty in mono.
std::array<std::string, 2> addStereoSources(Netlist& netlist, const Broadcast& broadcast, bool fed) {
    if (broadcast.stereo == StereoSystem::none)
        return {};
    if (!fed) {
        netlist.add("right-tone", "oscillator");
        netlist.set("right-tone.frequency", 400);
        return {soundInput, "right-tone"};
    }
    netlist.addJunction(sideInput, Signal::audio);
    const std::array<std::string, 2> sides{"left-sound", "right-sound"};
    for (const std::string& side : sides) {
        netlist.add(side, "mixer");
        netlist.connect(soundInput, side + ".a");
        netlist.connect(sideInput, side + ".b");
    }
    netlist.set(sides[1] + ".gain-b", -1);
    return sides;
}

void addTransmitter(Chain& vision, const Chain& sound, const Broadcast& broadcast, Hertz rate,
                    const std::array<std::string, 2>& stereoSources) {
    Netlist& netlist = vision.netlist;
    if (broadcast.signal == SignalKind::am) {
        vision.append("modulator", "vsb-modulator");
        netlist.connect(sound.end, "modulator.audio");
        netlist.set("modulator.spacing", broadcast.soundSpacing().value);
        netlist.set("modulator.modulation", broadcast.positive ? "positive" : "negative");
        netlist.set("modulator.sound", broadcast.positive ? "am" : "fm");
        netlist.set("modulator.deviation", narrowSound(broadcast) ? 25e3 : 50e3);
        netlist.set("modulator.pre-emphasis", narrowSound(broadcast) ? 75e-6 : 50e-6);
    } else {
        if (broadcast.signal == SignalKind::sif)
            vision.end = sound.end;
        vision.append("modulator", "fm-modulator");
        if (broadcast.signal == SignalKind::sif)
            netlist.set("modulator.deviation", 50e3);
    }
    netlist.set("modulator.carrier", broadcast.carrier.value);
    if (broadcast.stereo != StereoSystem::none)
        vision.end = addStereoTransmitter(netlist, broadcast, rate, stereoSources);
    vision.impair(broadcast, Signal::iq);
}

} // namespace

Hertz Broadcast::soundSpacing() const {
    const TvSystem& standard = describe(system);
    if (!sound && stereo == StereoSystem::btsc)
        return 4.5_MHz;
    if (!sound && a2Variant)
        return a2Variant == a2::Variant::korea ? 4.5_MHz : a2Variant == a2::Variant::bg ? 5.5_MHz : 6.5_MHz;
    return sound.value_or(standard.coding == ColourCoding::secam ? 6.5_MHz
                          : standard.subcarrier < 4.0_MHz        ? 4.5_MHz
                                                                 : 5.5_MHz);
}

Seconds Broadcast::framePeriod() const {
    const ScanStandard& scan = describe(system).scan;
    return (progressive ? scan.lines - 1 : scan.lines) / scan.lineRate;
}

Seconds Broadcast::pictureTime(Seconds fieldStart, Hertz pictureRate) const {
    constexpr Hertz fastestFrames = 31.0_Hz;
    return progressive && pictureRate < fastestFrames
               ? framePeriod() * std::floor(fieldStart / framePeriod() + 0.25)
               : fieldStart;
}

Station Broadcast::asFound() const {
    Station found{signal};
    if (signal == SignalKind::am) {
        found.carrier = carrier;
        found.variables = {{"carrier", formatNumber(carrier.value)},
                           {"modulation", positive ? "positive" : "negative"}};
        found.setSound(soundSpacing(), positive);
    }
    if (lead != Lead::composite)
        found.variables["lead"] = leadNames()[std::size_t(lead)];
    if (lead == Lead::yc)
        found.set("s-video", 1);
    return found;
}

Netlist makeStudio(const Broadcast& broadcast, Hertz rate, bool fed) {
    checkStereo(broadcast);
    checkLead(broadcast);
    Netlist netlist;
    netlist.add("sync", "sync-generator");
    netlist.set("sync.system", describe(broadcast.system).name);
    netlist.set("sync.progressive", double(broadcast.progressive));
    netlist.add("encoder", "encoder");
    netlist.connect("sync.timing", "encoder.timing");
    netlist.connect("sync.system", "encoder.system");
    netlist.addJunction(picturesInput, Signal::rgb);
    netlist.connect(picturesInput, "encoder.rgb");
    netlist.addJunction(soundInput, Signal::audio);
    Chain vision{netlist, "encoder"};
    Chain sound{netlist, soundInput};
    if (fed) {
        vision.changeRate("video-rate", rate);
        if (broadcast.signal != SignalKind::cvbs && broadcast.stereo == StereoSystem::none)
            sound.changeRate("sound-rate", rate);
    } else {
        netlist.add("pattern", "test-pattern");
        netlist.connect("sync.timing", "pattern.timing");
        netlist.connect("pattern.rgb", picturesInput);
        netlist.add("tone", "oscillator");
        netlist.connect("tone", soundInput);
    }
    vision.impair(broadcast, Signal::video);
    if (broadcast.signal != SignalKind::cvbs)
        addTransmitter(vision, sound, broadcast, rate, addStereoSources(netlist, broadcast, fed));
    for (const auto& impairment : broadcast.impairments)
        if (netlist.find(impairment.first) == nullptr)
            throw UsageError("--" + impairment.first + " acts on RF; add --signal am");
    netlist.addJunction("out", broadcast.signal == SignalKind::cvbs ? Signal::video : Signal::iq);
    netlist.connect(vision.end, "out");
    return netlist;
}

std::vector<std::string> studioFeeds(const Broadcast& broadcast, const std::string& prefix) {
    std::vector feeds{prefix + picturesInput, prefix + soundInput};
    if (broadcast.stereo != StereoSystem::none)
        feeds.push_back(prefix + sideInput);
    return feeds;
}

std::vector<std::string> sVideoInputsOf(const Netlist& receiver) {
    if (!receiver.hasPort("chroma"))
        return {};
    return {isSocket(receiver, "luma") ? "luma" : "cvbs", "chroma"};
}

void connectStudio(Netlist& receiver, const std::string& path, const Broadcast& broadcast) {
    const std::vector<std::string> sVideo = sVideoInputsOf(receiver);
    if (broadcast.lead == Lead::yc ? sVideo.empty() : broadcast.lead == Lead::rgb && !isSocket(receiver, "rgb"))
        throw Error(std::string(broadcast.lead == Lead::yc ? "S-video needs an input called chroma"
                                                           : "RGB needs an input called rgb") +
                    ", which this patch lacks; the presets of the chips and of the ideal receivers have one");
    if (broadcast.lead == Lead::yc) {
        receiver.connect(path + ".encoder.luma", sVideo[0]);
        receiver.connect(path + ".encoder.chroma", sVideo[1]);
    } else {
        receiver.connect(path + ".out", broadcast.asFound().input());
    }
    if (broadcast.lead == Lead::rgb)
        receiver.connect(path + "." + picturesInput, "rgb");
    if (const Netlist::Part* line = receiver.find("line-in");
        line != nullptr && line->type == nullptr && broadcast.signal == SignalKind::cvbs)
        receiver.connect(path + "." + soundInput, line->path);
}

namespace {

/// Draws straight lines between samples of sound, at BT.601's rate, from the place `first` among them.
void joinUp(ConstSamples sound, double first, Samples out) {
    constexpr double step = soundRate / bt601Rate;
    for (std::size_t done = 0; done < out.size();) {
        const double place = first + double(done) * step, fraction = place - std::floor(place);
        const std::size_t count = std::min(out.size() - done, std::size_t((1 - fraction) / step) + 1);
        const double from = sound[std::size_t(place)], rise = sound[std::size_t(place) + 1] - from;
        kernel::ramp(float(from + rise * fraction), float(rise * step), out.subspan(done, count));
        done += count;
    }
}

} // namespace

PictureFeed::PictureFeed(const Broadcast& broadcast)
    : scan_(describe(broadcast.system).scan),
      fieldLines_(broadcast.progressive ? std::floor(scan_.fieldLines()) : scan_.fieldLines()),
      planes_(broadcast.stereo == StereoSystem::none ? 4 : 5) {}

std::int64_t PictureFeed::fieldEnd() const {
    return std::int64_t(std::ceil((std::floor(double(line_) / fieldLines_) + 1) * fieldLines_));
}

std::size_t PictureFeed::soundWanted() const {
    return std::size_t(std::llround(double(fieldEnd()) * (soundRate / scan_.lineRate)) - soundTaken_);
}

void PictureFeed::pushStereoField(Engine& engine, const Frame& picture, const SoundBlock& sound) {
    const auto length = std::size_t(std::lround(bt601Rate / scan_.lineRate));
    const auto left = std::size_t(std::lround(scan_.windowStart * bt601Rate));
    // The sound is drawn as straight lines, two samples late so that both ends of each are to hand.
    std::vector<float> side(sound.size());
    kernel::mix(sound.stereo.left, 0.5F, sound.stereo.right, -0.5F, 0, side);
    for (std::size_t c = 0; const ConstSamples fresh : {sound.mono, ConstSamples(side)}) {
        std::vector<float>& held = sounds_[c++];
        held.erase(held.begin(), held.end() - 2);
        held.insert(held.end(), fresh.begin(), fresh.end());
        held.push_back(held.back());
    }
    std::array<const float*, 5> planes{};
    for (std::size_t c = 0; c < planes_.size(); ++c) {
        planes_[c].resize(length);
        planes[c] = planes_[c].data();
    }
    RgbSamples window;
    for (std::size_t c = 0; c < 3; ++c)
        window[c] = Samples(planes_[c]).subspan(left, bt601Width);
    for (const std::int64_t end = fieldEnd(); line_ < end; ++line_) {
        // A progressive field takes the mean of the two rows that its line covers.
        const int row = int(2 * std::fmod(double(line_), fieldLines_)) - 2 * scan_.topRow;
        if (row >= 0 && row < picture.height)
            kernel::unpackRgb48(picture.row(row), picture.row(fieldLines_ == scan_.fieldLines() ? row : row + 1),
                                float(peakWhite.value / 65535), window);
        else
            for (const Samples plane : window)
                kernel::fill(0, plane);
        for (std::size_t c = 3; c < planes_.size(); ++c)
            joinUp(sounds_[c - 3], double(line_) * (soundRate / scan_.lineRate) - double(soundTaken_) + 0.5,
                   planes_[c]);
        engine.push(std::span(planes).first(planes_.size()), length);
    }
    for (std::vector<float>& held : sounds_)
        held.pop_back();
    soundTaken_ += std::int64_t(sound.size());
}

} // namespace jungle
