#include "Node/Runner.h"

#include <chrono>

namespace jungle {

Runner::Runner(std::shared_ptr<Stage> stage, Options options)
    : stage_(std::move(stage)), options_(std::move(options)),
      follower_(*stage_, options_.leads, options_.setup.rate), position_(-std::int64_t(options_.lead)) {
    const Declaration& declared = stage_->declaration();
    for (std::size_t port = 0; port < declared.inputs.size(); ++port)
        for (std::size_t channel = 0; channel < channelCount(declared.inputs[port].signal); ++channel)
            inputs_.emplace_back(stage_->inputs()[port], channel);
    for (std::size_t port = 0; port < declared.outputs.size(); ++port)
        for (std::size_t channel = 0; channel < channelCount(declared.outputs[port].signal); ++channel)
            outputs_.emplace_back(stage_->outputs()[port], channel);
    modulation_.resize(options_.leads.size());
    plain_.assign(inputChannels() + outputChannels(), Strand(nullptr, 0));
    for (Strand& strand : plain_)
        plainChannels_.push_back(&strand);
    finalReadouts_.resize(declared.readouts.size());
    options_.delays.resize(inputChannels());
    for (const Delay& delay : options_.delays)
        if (delay.line != nullptr)
            delay.line->addReader(delay.samples, options_.setup.maxBlock);
}

std::size_t Runner::outputRoom(std::size_t count) const {
    return options_.ratio ? std::size_t(std::ceil(double(count) * *options_.ratio)) + 2 : count;
}

std::size_t Runner::process(std::span<const float* const> inputs, std::span<float* const> outputs,
                            std::size_t count) {
    for (std::size_t c = 0; c < inputChannels(); ++c) {
        const auto [line, samples] = options_.delays[c];
        plain_[c].open(count);
        plain_[c].view(line != nullptr ? line->read({inputs[c], count}, samples) : inputs[c]);
    }
    const auto made = std::span(plainChannels_).subspan(inputChannels());
    for (std::size_t c = 0; c < made.size(); ++c)
        made[c]->open(outputRoom(count), outputs[c]);
    const std::size_t written = count > 0 ? run(plainChannels_, made, count) : 0;
    for (std::size_t c = 0; c < made.size() && written > 0; ++c)
        made[c]->write();
    return written;
}

std::size_t Runner::run(std::span<Strand* const> inputs, std::span<Strand* const> outputs, std::size_t count) {
    using Clock = std::chrono::steady_clock;
    const auto began = options_.timed ? Clock::now() : Clock::time_point{};
    for (std::size_t c = 0; c < modulation_.size(); ++c)
        modulation_[c] = inputs[inputs_.size() + c]->read();

    auto read = std::size_t(std::clamp<std::int64_t>(-position_, 0, std::int64_t(count)));
    std::size_t written = options_.ratio ? 0 : read;
    position_ += std::int64_t(read);
    for (std::size_t c = 0; c < outputs.size() && written > 0; ++c)
        outputs[c]->silence({0, written});
    // What is pushed to flush a slower branch is no part of the picture.
    while (read < count && !(ended_ && (outputs_.empty() || (stage_->frames() != nullptr && !options_.ratio)))) {
        std::size_t piece =
            applyEvents(ended_ ? count - read : std::min(count - read, std::size_t(end_ - position_)));
        piece = follower_.follow(modulation_, {read, read + piece}, position_);
        written += runPiece(inputs, outputs, {read, read + piece}, written);
        read += piece;
        position_ += std::int64_t(piece);
        noteEnd();
    }
    if (!outputs_.empty() && read < count) {
        for (Strand* output : outputs)
            output->silence({written, count});
        written = count;
        position_ += std::int64_t(count - read);
    }
    for (Strand* output : outputs) {
        if (output->reached() < written)
            output->silence({output->reached(), written});
        output->shorten(written);
        if (options_.guarded)
            guard(*output);
    }
    if (options_.timed)
        busyNanoseconds_ += std::chrono::nanoseconds(Clock::now() - began).count();
    return written;
}

std::size_t Runner::applyEvents(std::size_t count) {
    for (; nextEvent_ < events_.size(); ++nextEvent_) {
        const Event& event = events_[nextEvent_];
        if (event.position > position_)
            return std::min(count, std::size_t(event.position - position_));
        stage_->setParameter(event.parameter, event.value);
    }
    return count;
}

std::size_t Runner::runPiece(std::span<Strand* const> inputs, std::span<Strand* const> outputs, Stretch piece,
                             std::size_t written) {
    for (std::size_t c = 0; c < inputs_.size(); ++c)
        inputs_[c].first->attach(inputs_[c].second, inputs[c], piece);
    for (std::size_t c = 0; c < outputs_.size(); ++c)
        outputs_[c].first->attach(outputs_[c].second, outputs[c], {written, written + outputRoom(piece.size())});
    const std::size_t made = stage_->run(position_, piece.size());
    // The stage may outlive this engine.
    for (const auto& [port, channel] : inputs_)
        port->attach(channel, nullptr, {});
    for (const auto& [port, channel] : outputs_)
        port->attach(channel, nullptr, {});
    return made;
}

void Runner::guard(Strand& output) {
    constexpr float runaway = 1e12F; // above any sample format, and far enough below overflow
    if (output.waveform().findWild(runaway) < output.size()) {
        kernel::fill(0, {output.write(), output.size()});
        faulty_ = true;
    }
}

void Runner::recover() {
    if (!faulty_)
        return;
    faulty_ = false;
    ++faults_;
    stage_->start(options_.setup);
}

void Runner::schedule(Seconds time, std::size_t parameter, double value) {
    if (nextEvent_ == events_.size()) {
        events_.clear();
        nextEvent_ = 0;
    }
    const Event event{std::llround(time * options_.setup.rate), parameter, value};
    const auto pending = events_.begin() + std::ptrdiff_t(nextEvent_);
    events_.insert(std::ranges::upper_bound(pending, events_.end(), event.position, {}, &Event::position), event);
}

void Runner::endAt(Seconds end) {
    end_ = std::llround(end * options_.setup.rate);
    noteEnd();
}

void Runner::noteEnd() {
    if (position_ < end_ || ended_)
        return;
    for (std::size_t i = 0; i < finalReadouts_.size(); ++i)
        finalReadouts_[i] = stage_->readout(i);
    ended_ = true;
}

void Runner::restart() {
    events_.clear();
    nextEvent_ = 0;
    follower_.release();
    stage_->start(options_.setup);
}

void Runner::rewind() {
    position_ = -std::int64_t(options_.lead);
    end_ = std::numeric_limits<std::int64_t>::max();
    ended_ = false;
    stage_->rewind();
}

void Runner::resume(std::int64_t position, Runner* previous) {
    position_ = position - std::int64_t(options_.lead);
    if (previous == nullptr)
        return;
    follower_.release();
    // A stage's clock must not jump, or its idea of where the line began would be lost.
    position_ = previous->position_;
    std::swap(events_, previous->events_);
    nextEvent_ = previous->nextEvent_;
    for (std::size_t c = 0; c < inputs_.size(); ++c)
        if (options_.delays[c].line != nullptr && previous->options_.delays[c].line != nullptr)
            options_.delays[c].line->inherit(*previous->options_.delays[c].line);
}

} // namespace jungle
