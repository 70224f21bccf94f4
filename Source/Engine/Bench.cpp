#include "Engine/Bench.h"

#include "Node/Error.h"

#include <mutex>

namespace jungle {

Bench::Bench(std::string_view nodeType, Hertz rate) : options{rate}, prefix_("node.") {
    for (const PortInfo& output : netlist.add("node", nodeType).declaration().outputs)
        record(output.name);
}

Bench& Bench::set(std::string_view address, double value) {
    netlist.set(qualified(address), value);
    return *this;
}

Bench& Bench::set(std::string_view address, std::string_view text) {
    netlist.set(qualified(address), text);
    return *this;
}

Bench& Bench::feed(std::string_view address, std::vector<Trace> channels) {
    if (channels.empty() || std::ranges::any_of(channels, &Trace::empty))
        throw Error("the signal for '" + std::string(address) + "' is empty");
    feeds_[qualified(address)] = std::move(channels);
    return *this;
}

Bench& Bench::feed(std::string_view address, Trace samples) {
    std::vector<Trace> channels;
    channels.push_back(std::move(samples));
    return feed(address, std::move(channels));
}

Bench& Bench::record(std::string_view address) {
    recordings_.try_emplace(qualified(address));
    return *this;
}

Bench& Bench::schedule(std::string_view address, double value, Seconds time) {
    events_.push_back({qualified(address), value, time});
    return *this;
}

Bench& Bench::settleFor(Seconds time) {
    settling_ = time;
    return *this;
}

void Bench::pushUpTo(std::size_t count) {
    std::vector<const float*> channels;
    for (auto& [address, traces] : feeds_)
        for (Trace& trace : traces) {
            trace.resize(std::max(count, trace.size()), trace.back());
            channels.push_back(trace.data());
        }
    engine_->push(channels, count);
}

Bench& Bench::run(std::optional<Seconds> length) {
    EngineOptions wired = options;
    std::size_t longest = 0;
    for (const auto& [address, traces] : feeds_) {
        wired.feeds.push_back(address);
        longest = std::max(longest, traces[0].size());
    }
    for (auto& [address, recording] : recordings_)
        wired.taps.push_back({address, [kept = &recording](const TapBlock& block) {
                                  kept->rate = block.rate;
                                  kept->channels.resize(channelCount(block.signal));
                                  for (std::size_t c = 0; c < kept->channels.size(); ++c)
                                      kept->channels[c].insert(kept->channels[c].end(), block.channels[c].begin(),
                                                               block.channels[c].end());
                              }});
    if (!wired.onFrame)
        wired.onFrame = [this, mutex = std::make_shared<std::mutex>()](const std::string&, const Frame& frame) {
            const std::scoped_lock lock(*mutex);
            frames_.push_back(frame);
        };
    engine_ = std::make_unique<Engine>(netlist, std::move(wired));

    const auto count = length ? std::size_t(std::llround(*length * options.rate)) : longest;
    if (settling_ > Seconds{}) {
        pushUpTo(std::min(count, std::size_t(settling_ * options.rate)));
        engine_->rewind();
    }
    frames_.clear();
    for (auto& [address, recording] : recordings_)
        recording = {};
    for (const Event& event : events_)
        engine_->schedule(event.address, event.value, event.time);
    pushUpTo(count);
    engine_->finish();
    return *this;
}

const Bench::Recording& Bench::recording(std::string_view address) const {
    const auto found = recordings_.find(qualified(address));
    if (found == recordings_.end() || found->second.channels.empty())
        throw Error("nothing was recorded from '" + std::string(address) + "'");
    return found->second;
}

const Bench::Trace& Bench::out(std::string_view address, std::size_t channel) const {
    return recording(address).channels.at(channel);
}

double Bench::readout(std::string_view address) const {
    if (const auto value = engine_->readout(qualified(address)))
        return *value;
    throw Error("no signal reaches '" + std::string(address) + "'");
}

} // namespace jungle
