#pragma once

#include "Node/DelayLine.h"
#include "Node/ParameterFollower.h"

#include <limits>
#include <memory>

namespace jungle {

/// Runs a stage within a stream: lines up its inputs, keeps its clock, makes timed parameter changes and
/// watches its health. Channels are numbered through the ports in order; those of the cables that
/// modulate it come after.
class Runner {
public:
    /// How `process` holds one input channel back; with no line, it does not.
    struct Delay {
        DelayLine* line = nullptr;
        std::size_t samples = 0;
    };

    struct Options {
        Setup setup;
        std::size_t lead = 0;        ///< Samples of the stream that come before the signal's first.
        std::vector<Delay> delays;   ///< For each input channel.
        std::optional<double> ratio; ///< Of output rate to input rate, for a stage that converts.
        bool timed = false;
        bool guarded = false;
        std::vector<ParameterFollower::Lead> leads;
    };

    Runner(std::shared_ptr<Stage> stage, Options options);

    /// Returns how many samples came out: `count`, unless the rate changes.
    std::size_t process(std::span<const float* const> inputs, std::span<float* const> outputs, std::size_t count);
    /// The same on the engine's own cables, which come lined up. The outputs are open, with `outputRoom`.
    std::size_t run(std::span<Strand* const> inputs, std::span<Strand* const> outputs, std::size_t count);

    void schedule(Seconds time, std::size_t parameter, double value);
    /// Its readouts keep the values that they have at `end`, however late that reaches it. A stage with no outputs
    /// is spared the padding that flushes the stream afterwards.
    void endAt(Seconds end);
    void rewind();
    /// Prepares the stage again, and forgets what was scheduled.
    void restart();
    /// Carries on from `position` of the stream, with the clock and the delayed input of `previous`.
    void resume(std::int64_t position, Runner* previous);
    /// Starts the stage afresh if it has put out NaN or run away. It allocates, so call it between blocks.
    void recover();

    double readout(std::size_t index) const { return ended_ ? finalReadouts_[index] : stage_->readout(index); }
    bool guarded() const { return options_.guarded; }
    Stage& stage() const { return *stage_; }
    std::size_t inputChannels() const { return inputs_.size() + modulation_.size(); }
    std::size_t outputChannels() const { return outputs_.size(); }
    /// How many samples `count` of input can become.
    std::size_t outputRoom(std::size_t count) const;

    std::int64_t faults() const { return faults_; }
    Seconds busy() const { return Seconds{double(busyNanoseconds_) * 1e-9}; }

private:
    struct Event {
        std::int64_t position;
        std::size_t parameter;
        double value;
    };

    std::size_t applyEvents(std::size_t count);
    void noteEnd();
    std::size_t runPiece(std::span<Strand* const> inputs, std::span<Strand* const> outputs, Stretch piece,
                         std::size_t written);
    void guard(Strand& output);

    std::shared_ptr<Stage> stage_;
    Options options_;
    std::vector<std::pair<Input*, std::size_t>> inputs_; ///< Each channel's port, and its place in it.
    std::vector<std::pair<Output*, std::size_t>> outputs_;
    std::vector<const float*> modulation_;
    std::vector<Strand> plain_; ///< Round the buffers that `process` is given.
    std::vector<Strand*> plainChannels_;
    ParameterFollower follower_;

    std::vector<Event> events_;
    std::size_t nextEvent_ = 0;
    std::int64_t position_, end_ = std::numeric_limits<std::int64_t>::max();
    std::vector<double> finalReadouts_;
    std::atomic<bool> ended_{false};
    bool faulty_ = false;
    std::atomic<std::int64_t> faults_{0}, busyNanoseconds_{0};
};

} // namespace jungle
