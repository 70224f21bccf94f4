// What sigrok saves: a decoder's annotations as text, and sessions of raw samples.
#include "Chips/LogForms.h"
#include "Node/Spelling.h"
#include "Patch/Limits.h"

#include <juce_core/juce_core.h>

#include <charconv>
#include <sstream>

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

/// Follows SCL and SDA as a slave does.
class Sniffer {
public:
    void sample(bool clock, bool data, Seconds time) {
        if (clock && clock_ && data != data_) {
            // SDA falls for a start and rises for a stop, both while SCL is high.
            listening_ = !data;
            addressed_ = false;
            bits_ = word_ = 0;
            started_ = time;
        } else if (clock && !clock_ && listening_) {
            word_ = word_ << 1 | int(data);
            if (++bits_ == 9)
                takeByte();
        }
        clock_ = clock;
        data_ = data;
    }

    std::vector<Transfer> log;

private:
    void takeByte() {
        const bool acknowledged = (word_ & 1) == 0;
        const int byte = word_ >> 1;
        if (!std::exchange(addressed_, true))
            log.push_back({started_, byte >> 1, (byte & 1) != 0});
        else if (acknowledged || log.back().read)
            log.back().bytes.push_back(std::uint8_t(byte));
        bits_ = word_ = 0;
    }

    bool clock_ = true, data_ = true, listening_ = false, addressed_ = false;
    int bits_ = 0, word_ = 0;
    Seconds started_;
};

class Session {
public:
    explicit Session(std::string_view bytes) : stream_(bytes.data(), bytes.size(), false), zip_(stream_) {
        std::istringstream text(entry("metadata").value_or(""));
        for (std::string line; std::getline(text, line);)
            if (const std::size_t equals = line.find('='); equals != line.npos)
                metadata_[trimmed(line.substr(0, equals))] =
                    trimmed(line.substr(equals + 1, line.find('\r') - equals - 1));
        if (!metadata_.contains("capturefile"))
            throw Error("it is a zip file, but not a whole sigrok session with logic channels");
        const std::string name = metadata_["capturefile"];
        samples_ = entry(name).value_or("");
        for (int chunk = 1; const auto part = entry(name + "-" + std::to_string(chunk)); ++chunk)
            samples_ += *part;
        unit_ = std::size_t(std::max(1, at("unitsize", [&] { return parseCode(metadata_["unitsize"], 16); })));
    }

    std::vector<Transfer> decode() {
        std::string rateText = metadata_["samplerate"];
        std::erase(rateText, ' ');
        const double rate = parseNumber(rateText, "Hz").value_or(0);
        if (!(rate > 0))
            throw Error("the session has no sample rate");
        const auto [clock, data] = channels();
        Sniffer sniffer;
        for (std::size_t i = 0; i < samples_.size() / unit_; ++i)
            sniffer.sample(level(i, clock), level(i, data), Seconds{double(i) / rate});
        return sniffer.log;
    }

private:
    static constexpr std::size_t mostBytes = 4 * limits::textFileBytes;

    std::optional<std::string> entry(const std::string& name) {
        const auto* found = zip_.getEntry(juce::String(name));
        if (found == nullptr)
            return std::nullopt;
        if (std::size_t(found->uncompressedSize) + samples_.size() > mostBytes)
            throw Error("the session holds more than the limit of 1 GiB of samples");
        std::string bytes(std::size_t(found->uncompressedSize), 0);
        const std::unique_ptr<juce::InputStream> stream(zip_.createStreamForEntry(*found));
        if (stream == nullptr || stream->read(bytes.data(), int(bytes.size())) != int(bytes.size()))
            throw Error("its part '" + name + "' is damaged");
        return bytes;
    }

    bool level(std::size_t sample, std::size_t channel) const {
        return (samples_[sample * unit_ + channel / 8] >> channel % 8 & 1) != 0;
    }

    /// SCL and SDA by their names, or else the busiest channel and the next.
    std::pair<std::size_t, std::size_t> channels() {
        std::optional<std::size_t> clock, data;
        for (std::size_t channel = 0; channel < 8 * unit_; ++channel) {
            const std::string name = lowerCase(metadata_["probe" + std::to_string(channel + 1)]);
            const auto says = [&](const char* word) { return name.find(word) != name.npos; };
            if (!clock && (says("scl") || says("clk") || says("clock")))
                clock = channel;
            else if (!data && (says("sda") || says("dat")))
                data = channel;
        }
        if (clock && data)
            return {*clock, *data};
        std::vector<std::pair<std::size_t, std::size_t>> activity;
        for (std::size_t channel = 0; channel < 8 * unit_; ++channel) {
            std::size_t edges = 0;
            for (std::size_t i = 1; i < samples_.size() / unit_; ++i)
                edges += level(i, channel) != level(i - 1, channel) ? 1 : 0;
            activity.emplace_back(edges, channel);
        }
        std::ranges::sort(activity, std::greater{});
        return {activity[0].second, activity[1].second};
    }

    juce::MemoryInputStream stream_;
    juce::ZipFile zip_;
    std::map<std::string, std::string> metadata_;
    std::string samples_;
    std::size_t unit_ = 1;
};

} // namespace

Log readSession(std::string_view bytes) {
    return bytes.starts_with("PK\3\4") ? Log(Session(bytes).decode()) : std::nullopt;
}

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
