#include "Ui/Source.h"

#include "Io/Media.h"
#include "Io/Reception.h"
#include "Node/Error.h"

namespace jungle::ui {
namespace {

constexpr Seconds stretch = 4.0_ms;
/// No id in a patch can hold an equals sign, so this one is always free.
const std::string studio = "=studio";

const std::string& inputFor(const Netlist& netlist, SignalKind signal) {
    const std::string& name = signalKindNames()[std::size_t(signal)];
    if (const Netlist::Part* part = netlist.find(name); part == nullptr || part->type != nullptr)
        throw Error("the source is " + name + ", but the patch has no input of that name");
    return name;
}

Hertz rateFor(const Broadcast& broadcast) {
    return broadcast.signal == SignalKind::am ? 16.0_MHz : bt601Rate;
}

void attachStudio(Netlist& netlist, const Broadcast& broadcast, bool fed) {
    for (const auto& [variable, value] : broadcast.asFound().variables)
        netlist.assign(variable, value);
    netlist.include(studio, makeStudio(broadcast, rateFor(broadcast), fed));
    netlist.connect(studio + ".out", inputFor(netlist, broadcast.signal));
}

class Generator final : public Source {
public:
    Generator(Broadcast broadcast, std::string pattern)
        : broadcast_(std::move(broadcast)), pattern_(std::move(pattern)) {}

    void attach(Netlist& netlist, EngineOptions& options) const override {
        options.rate = rateFor(broadcast_);
        if (netlist.find("cvbs") == nullptr && netlist.find("am") == nullptr)
            return; // the patch makes its own signal
        attachStudio(netlist, broadcast_, false);
        netlist.set(studio + ".pattern.pattern", pattern_);
        netlist.set(studio + ".tone.amplitude", 0.1);
    }

    bool play(Engine& engine) override {
        engine.push({}, std::size_t(stretch * rateFor(broadcast_)));
        return true;
    }

private:
    Broadcast broadcast_;
    std::string pattern_;
};

class MediaSource final : public Source {
public:
    MediaSource(std::filesystem::path path, const Broadcast& broadcast)
        : path_(std::move(path)), broadcast_(broadcast), media_(std::in_place, path_), feed_(broadcast) {}

    void attach(Netlist& netlist, EngineOptions& options) const override {
        attachStudio(netlist, broadcast_, true);
        options.rate = bt601Rate;
        options.feeds = {studio + "." + picturesInput, studio + "." + soundInput};
    }

    bool play(Engine& engine) override {
        if (media_->endedBy(feed_.time() - began_)) {
            media_.emplace(path_);
            began_ = feed_.time();
        }
        sound_.resize(feed_.soundWanted());
        media_->readSound(sound_);
        feed_.pushField(engine,
                        media_->pictureAt(feed_.time() - began_, describe(broadcast_.system).scan.height, 4.0 / 3),
                        sound_);
        return true;
    }

private:
    std::filesystem::path path_;
    Broadcast broadcast_;
    std::optional<Media> media_;
    PictureFeed feed_;
    Seconds began_;
    std::vector<float> sound_;
};

class CaptureSource final : public Source {
public:
    CaptureSource(std::filesystem::path path, const CaptureOptions& options)
        : path_(std::move(path)), options_(options), probed_(openCapture(path_, options)), reception_(*probed_, {}),
          re_(std::size_t(stretch * reception_.rate()) + 1), im_(re_.size()) {}

    void attach(Netlist& netlist, EngineOptions& options) const override {
        reception_.tune(netlist);
        options.rate = reception_.rate();
        options.feeds = {inputFor(netlist, reception_.found().signal)};
    }

    bool play(Engine& engine) override {
        if (const double fraction = wanted_.exchange(-1); fraction >= 0) {
            capture_ = openCapture(path_, options_);
            position_ = std::int64_t(fraction * double(probed_->info.length.value_or(0)));
            capture_->skip(position_);
        }
        const std::size_t count = capture_->read({re_, capture_->info.complex ? Samples(im_) : Samples{}});
        const std::array<const float*, 2> planes{re_.data(), im_.data()};
        engine.push(std::span(planes).first(reception_.found().signal == SignalKind::cvbs ? 1 : 2), count);
        position_ += std::int64_t(count);
        return count > 0;
    }

    std::optional<double> progress() const override {
        return probed_->info.length > 0 ? double(position_) / double(*probed_->info.length) : 0;
    }
    void seek(double fraction) override { wanted_ = fraction; }

private:
    std::filesystem::path path_;
    CaptureOptions options_;
    std::unique_ptr<Capture> probed_, capture_;
    Reception reception_;
    std::vector<float> re_, im_;
    std::atomic<double> wanted_{0};
    std::atomic<std::int64_t> position_{0};
};

} // namespace

std::shared_ptr<Source> makeGenerator(const Broadcast& broadcast, const std::string& pattern) {
    return std::make_shared<Generator>(broadcast, pattern);
}

std::shared_ptr<Source> makeCaptureSource(const std::filesystem::path& path, const CaptureOptions& options) {
    return std::make_shared<CaptureSource>(path, options);
}

std::shared_ptr<Source> makeMediaSource(const std::filesystem::path& path, const Broadcast& broadcast) {
    return std::make_shared<MediaSource>(path, broadcast);
}

} // namespace jungle::ui
