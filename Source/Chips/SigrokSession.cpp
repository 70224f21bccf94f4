// A sigrok session: a zip of raw logic samples, far too many to hold.
#include "Chips/LogForms.h"
#include "Node/Spelling.h"

#include <juce_core/juce_core.h>

#include <sstream>
#include <utility>

namespace jungle::logs {
namespace {

constexpr std::int64_t mostBytes = std::int64_t{16} << 30U;
constexpr std::size_t mostTransfers = 4000000;

/// A bit for each channel.
using Levels = std::uint64_t;

/// Follows SCL and SDA as a slave does.
class Sniffer {
public:
    Sniffer(unsigned clock, unsigned data) : clockMask_(Levels{1} << clock), dataMask_(Levels{1} << data) {}

    /// Adds to `log`, if there is one.
    void sample(Levels levels, Seconds time, std::vector<Transfer>* log) {
        const bool clock = (levels & clockMask_) != 0, data = (levels & dataMask_) != 0;
        if (clock && clock_ && data != data_) {
            // SDA falls for a start and rises for a stop, both while SCL is high, one pulse after a byte.
            if (listening_)
                merit_ += addressed_ && bits_ == 1 ? 1 : -1;
            listening_ = !data;
            addressed_ = false;
            bits_ = word_ = 0;
            started_ = time;
        } else if (clock && !clock_ && listening_) {
            word_ = word_ << 1 | int(data);
            if (++bits_ == 9)
                takeByte(log);
        }
        clock_ = clock;
        data_ = data;
    }

    /// Transfers of whole bytes, less the others.
    std::int64_t merit() const { return merit_; }

private:
    void takeByte(std::vector<Transfer>* log) {
        const bool acknowledged = (word_ & 1) == 0;
        const int byte = word_ >> 1;
        if (log != nullptr && !addressed_)
            log->push_back({started_, byte >> 1, (byte & 1) != 0});
        else if (log != nullptr && (acknowledged || log->back().read))
            log->back().bytes.push_back(std::uint8_t(byte));
        addressed_ = true;
        bits_ = word_ = 0;
    }

    Levels clockMask_, dataMask_;
    bool clock_ = true, data_ = true, listening_ = false, addressed_ = false;
    int bits_ = 0, word_ = 0;
    std::int64_t merit_ = 0;
    Seconds started_;
};

class Session {
public:
    explicit Session(std::string_view bytes) : stream_(bytes.data(), bytes.size(), false), zip_(stream_) {
        std::map<std::string, int> entries;
        std::int64_t size = 0;
        for (int i = 0; i < zip_.getNumEntries(); ++i) {
            entries[zip_.getEntry(i)->filename.toStdString()] = i;
            size += zip_.getEntry(i)->uncompressedSize;
        }
        if (size > mostBytes)
            throw Error("the session holds more than the limit of 16 GiB of samples");
        if (entries.contains("metadata"))
            readMetadata(entries["metadata"]);
        const std::string name = metadata_["capturefile"];
        if (entries.contains(name))
            parts_.push_back(entries[name]);
        for (int chunk = 1; entries.contains(name + "-" + std::to_string(chunk)); ++chunk)
            parts_.push_back(entries[name + "-" + std::to_string(chunk)]);
        if (parts_.empty())
            throw Error("it is a zip file, but not a whole sigrok session with logic channels");
        unit_ = unsigned(std::max(1, at("unitsize", [&] { return parseCode(metadata_["unitsize"], 8); })));
        rate_ = Hertz{parseNumber(metadata_["samplerate"], "Hz").value_or(0)};
        if (!(rate_ >= 1.0_Hz))
            throw Error("the session has no sample rate");
    }

    std::vector<Transfer> decode() {
        const auto [clock, data] = channels();
        Sniffer sniffer(clock, data);
        std::vector<Transfer> log;
        forEachChange([&](Levels levels, Levels, Seconds time) {
            sniffer.sample(levels, time, &log);
            if (log.size() > mostTransfers)
                throw Error("the session holds more than the limit of 4 million transfers");
        });
        return log;
    }

private:
    template <class Take>
    void forEachBlock(int index, Take take) {
        const std::unique_ptr<juce::InputStream> stream(zip_.createStreamForEntry(index));
        for (std::int64_t left = zip_.getEntry(index)->uncompressedSize; left > 0;) {
            const int size = int(std::min(left, std::ssize(block_)));
            if (stream == nullptr || stream->read(block_.data(), size) != size)
                throw Error("its part '" + zip_.getEntry(index)->filename.toStdString() + "' is damaged");
            take(std::string_view(block_).substr(0, std::size_t(size)));
            left -= size;
        }
    }

    void readMetadata(int index) {
        std::istringstream text;
        forEachBlock(index, [&](std::string_view block) { text.str(std::string(block)); });
        for (std::string line; std::getline(text, line);)
            if (const std::size_t equals = line.find('='); equals != line.npos)
                metadata_[trimmed(line.substr(0, equals))] =
                    trimmed(line.substr(equals + 1, line.find('\r') - equals - 1));
    }

    /// Calls `take(levels, changed, time)`.
    template <class Take>
    void forEachChange(Take take) {
        Levels last = ~Levels{0}, levels = 0;
        unsigned filled = 0;
        std::int64_t count = 0;
        for (const int part : parts_)
            forEachBlock(part, [&](std::string_view block) {
                for (const char byte : block) {
                    levels |= Levels{std::uint8_t(byte)} << 8 * filled;
                    if (++filled < unit_)
                        continue;
                    if (levels != last)
                        take(levels, levels ^ last, double(count) / rate_);
                    last = std::exchange(levels, 0);
                    filled = 0;
                    ++count;
                }
            });
    }

    /// SCL and SDA by their names, or else the pair that behaves most like them.
    std::pair<unsigned, unsigned> channels() {
        std::vector<unsigned> clocks, datas;
        for (unsigned channel = 0; channel < 8 * unit_; ++channel) {
            const std::string name = lowerCase(metadata_["probe" + std::to_string(channel + 1)]);
            if (name.find("scl") != name.npos)
                clocks.push_back(channel);
            else if (name.find("sda") != name.npos)
                datas.push_back(channel);
        }
        if (clocks.size() == 1 && datas.size() == 1)
            return {clocks[0], datas[0]};

        const unsigned count = std::min(8 * unit_, 16U);
        std::vector<Sniffer> pairs;
        pairs.reserve(count * count);
        for (unsigned i = 0; i < count * count; ++i)
            pairs.emplace_back(i / count, i % count);
        forEachChange([&](Levels levels, Levels changed, Seconds time) {
            for (unsigned channel = 0; channel < count; ++channel)
                for (unsigned other = 0; (changed >> channel & 1U) != 0 && other < count; ++other)
                    for (const unsigned i : {channel * count + other, other * count + channel})
                        pairs[i].sample(levels, time, nullptr);
        });
        const auto best = std::ranges::max_element(pairs, {}, &Sniffer::merit);
        if (best->merit() <= 0)
            throw Error("no two of its channels carry I2C; if two do, name them SCL and SDA");
        return {unsigned(best - pairs.begin()) / count, unsigned(best - pairs.begin()) % count};
    }

    juce::MemoryInputStream stream_;
    juce::ZipFile zip_;
    std::map<std::string, std::string> metadata_;
    std::vector<int> parts_;
    std::string block_ = std::string(std::size_t{64} << 10U, 0);
    unsigned unit_ = 1;
    Hertz rate_;
};

} // namespace

Log readSession(std::string_view bytes) {
    return bytes.starts_with("PK\3\4") ? Log(Session(bytes).decode()) : std::nullopt;
}

} // namespace jungle::logs
