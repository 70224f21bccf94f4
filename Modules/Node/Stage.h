#pragma once

#include "Dsp/Timing.h"
#include "Node/Declaration.h"

#include <array>
#include <atomic>
#include <initializer_list>
#include <optional>

namespace jungle {

class FrameQueue;
class Stage;

/// A port's samples, valid during `Stage::process`.
template <class T>
class Port {
public:
    Port(const Port&) = delete;
    Port& operator=(const Port&) = delete;

    std::span<T> operator[](std::size_t channel) const {
        Strand* const strand = strands_[channel];
        if (strand == nullptr)
            return channels_[channel];
        if constexpr (std::is_const_v<T>)
            return {strand->read() + part_.begin, part_.size()};
        else
            return {strand->write() + part_.begin, part_.size()};
    }
    std::span<T> samples() const { return (*this)[0]; }
    ComplexSpan<T> iq() const { return {(*this)[0], (*this)[1]}; }
    TimingSpan<T> timing() const { return {(*this)[0], (*this)[1]}; }

    // The host's side.
    void bind(std::size_t channel, std::span<T> block) {
        channels_[channel] = block;
        strands_[channel] = nullptr;
    }
    /// Every channel has the same `part`.
    void attach(std::size_t channel, Strand* strand, Stretch part) {
        strands_[channel] = strand;
        part_ = part;
    }

protected:
    Port() = default;
    ~Port() = default;

    std::array<Strand*, 3> strands_{};
    Stretch part_;

private:
    std::array<std::span<T>, 3> channels_;
};

/// An input with no cable reads zero. Inputs arrive lined up in time, and never overlap an output.
class Input : public Port<const float> {
public:
    struct Cabling {
        bool connected = false;
        std::size_t lag = 0;
        bool operator==(const Cabling&) const = default;
    };

    Input(Stage& owner, std::string name, Signal signal, std::string help, Need need = Need::required);

    bool connected() const { return cabling.connected; }
    /// Samples by which a feedback cable runs behind the other inputs; 0 for an ordinary cable.
    std::size_t lag() const { return cabling.lag; }

    // Asking for samples has them written out, if the cable carries runs. These take it as it comes.
    WaveView wave(std::size_t channel = 0) const {
        return strands_[channel] != nullptr ? part_.of(strands_[channel]->waveform()) : WaveView((*this)[channel]);
    }
    TimingWaves timingWaves() const { return {wave(0), wave(1)}; }
    LevelOrSamples control(std::size_t channel = 0) const {
        const std::optional<float> level = wave(channel).level();
        return level ? LevelOrSamples{nullptr, *level} : LevelOrSamples{(*this)[channel].data()};
    }

    Cabling cabling; ///< Set by the host before `prepare`.

private:
    friend class Output;
};

/// A stage writes every sample of every output, in every block.
class Output : public Port<float> {
public:
    Output(Stage& owner, std::string name, Signal signal, std::string help);

    /// Fills the block with zeros, for a stage that writes only parts of it.
    void silence() const {
        for (std::size_t c = 0; c < 3; ++c)
            pen(c).hold(0);
    }

    /// False while no cable, scope or tap takes it. It then need not be written.
    bool heard() const { return strands_[0] == nullptr || strands_[0]->heard; }

    /// For levels and ramps, which then travel as runs.
    WavePen pen(std::size_t channel = 0) const {
        return strands_[channel] != nullptr ? WavePen(*strands_[channel], part_) : WavePen((*this)[channel]);
    }
    TimingPens timingPens() const { return {pen(0), pen(1)}; }

    /// Puts out an input unchanged, at no cost. Its samples may still be asked for and altered.
    void pass(const Input& in) const;
    void pass(const Input& in, std::size_t from, std::size_t to = 0) const;
    /// in * gain + offset, of one channel. It passes what it would not change, and runs stay runs.
    void scale(const Input& in, float gain, float offset) const;
};

/// A setting in physical units. It holds still during `process`.
class Parameter {
public:
    Parameter(Stage& owner, std::string name, double initial, Range range, Unit unit, std::string help,
              Change change = Change::live);

    double operator()() const { return value_; }
    Hertz hertz() const { return Hertz{value_}; }
    Seconds seconds() const { return Seconds{value_}; }
    float asFloat() const { return float(value_); }
    /// For a setting in decibels.
    float gain() const { return float(fromDecibels(value_)); }

protected:
    Parameter(Stage& owner, ParameterInfo info);

private:
    friend class Stage;
    double value_;
    std::atomic<double> wanted_;
    std::optional<double> overruled_;
};

class WholeNumber : Parameter {
public:
    WholeNumber(Stage& owner, std::string name, int initial, Range range, Unit unit, std::string help,
                Change change = Change::live);
    int operator()() const { return int(Parameter::operator()()); }
};

class Toggle : Parameter {
public:
    Toggle(Stage& owner, std::string name, bool initial, std::string help, Change change = Change::live);
    bool operator()() const { return Parameter::operator()() != 0; }
};

class ChoiceBase : protected Parameter {
protected:
    ChoiceBase(Stage& owner, std::string_view name, int initial, std::span<const std::string_view> names,
               std::string_view help, Change change);
};

/// One of an enumeration's values, named in its order. Patches hold the names.
template <class Enum>
class Choice : ChoiceBase {
public:
    Choice(Stage& owner, std::string_view name, Enum initial, std::span<const std::string_view> names,
           std::string_view help, Change change = Change::live)
        : ChoiceBase(owner, name, int(initial), names, help, change) {}
    Choice(Stage& owner, std::string_view name, Enum initial, std::initializer_list<std::string_view> names,
           std::string_view help, Change change = Change::live)
        : ChoiceBase(owner, name, int(initial), names, help, change) {}
    Enum operator()() const { return Enum(int(Parameter::operator()())); }
};

/// The setting `file`, for a stage that plays one. Changing it makes a new stage.
class FileName {
public:
    FileName(Stage& owner, std::string help);
    const std::string& operator()() const;

private:
    const Stage& owner_;
};

/// The setting `text`, for a stage that shows words. It takes the place of a file, and changes as one does.
class Text : public FileName {
public:
    Text(Stage& owner, std::string help);
};

/// A lamp or a meter, which any thread may read.
class Readout {
public:
    Readout(Stage& owner, std::string name, Unit unit, std::string help);
    void set(double value) { value_.store(value, std::memory_order_relaxed); }
    double get() const { return value_.load(std::memory_order_relaxed); }

private:
    std::atomic<double> value_{0};
};

struct Setup {
    Hertz rate;
    std::size_t maxBlock;
};

/// One circuit of the set, free of JUCE. Its ports, parameters and readouts are members, and listing
/// them is its whole declaration. `Node` makes a JUCE processor of it.
class Stage {
public:
    Stage() = default;
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    virtual ~Stage() = default;

    /// The only place to allocate. It sets all state, and may run again after a fault. Any rate must be
    /// survived, even one at which the circuit makes no sense.
    virtual void prepare(const Setup&) {}
    /// Runs after `prepare`, and before the next block whenever a parameter has changed.
    virtual void update() {}
    /// No allocation, lock or I/O; and the same result, to rounding, however the signal is cut in blocks.
    virtual void process(std::size_t count) = 0;
    /// Runs after each block, on the same thread, and may allocate and read files.
    virtual void fetch() {}
    /// The signal is about to start again from its first sample. Keep what was learnt (gains,
    /// frequencies, the system) and drop what belongs to a moment (filter histories, counters).
    virtual void rewind() {}
    /// The signal has ended.
    virtual void finish() {}

    /// For a source with a rate of its own. Other sources take the rate of what they feed.
    virtual std::optional<Hertz> ownRate() const { return std::nullopt; }
    /// For a stage that changes the rate. Its outputs have room for `count * ratio + 2` samples; it calls
    /// `produce`, and absorbs its own delay so that output k stands for the time k / rate.
    virtual std::optional<Hertz> convertedRate(Hertz /*input*/) const { return std::nullopt; }
    /// For a stage whose `update` takes tens of microseconds. A cable then moves its parameters less often.
    virtual bool redrawsFilters() const { return false; }
    /// False for a parameter that the others leave idle, which the editor then keeps off the node's face.
    virtual bool uses(std::string_view /*parameter*/) const { return true; }
    /// After `prepare`: roughly the nanoseconds that a sample takes, by which the work is shared between threads.
    virtual double costPerSample() const { return 0.3; }
    /// After `prepare`: true if each output channel is always the input channel of the same number. It is then not
    /// run.
    virtual bool passesEveryChannel() const { return false; }
    /// For a stage that draws pictures.
    virtual FrameQueue* frames() { return nullptr; }

    // The host's side.
    const Declaration& declaration() const { return declaration_; }
    std::span<Input* const> inputs() const { return inputs_; }
    std::span<Output* const> outputs() const { return outputs_; }
    std::size_t latency() const { return latency_; }
    /// From any thread; it takes effect at the next block.
    void setParameter(std::size_t index, double value);
    /// Before `start`.
    void setFile(std::string name) { file_ = std::move(name); }
    double parameter(std::size_t index) const { return parameters_[index]->wanted_; }
    double readout(std::size_t index) const { return readouts_[index]->get(); }
    /// Null if it has none.
    const char* complaint() const { return complaint_; }
    /// Between blocks: holds a parameter at a value of its range, whatever it is set to; or with none, lets it go.
    void overrule(std::size_t index, std::optional<double> value);
    /// Between blocks: when the signal's first sample is, in the capture or the clip that it comes from.
    void setOrigin(Seconds time) { origin_ = time; }
    /// Makes the parameters that were set current. True if there were any.
    bool latchParameters();
    void start(const Setup& setup);
    /// Processes the bound block, whose first sample is at `position`. Returns how many samples came out.
    std::size_t run(std::int64_t position, std::size_t count);

protected:
    Hertz rate() const { return setup_.rate; }
    /// Samples from the start of the signal to the first of this block.
    std::int64_t position() const { return position_; }
    /// The time of that start in the capture or the clip, which is not zero after a seek or a retuning.
    Seconds origin() const { return origin_; }
    /// From `prepare`: the delay that is an artefact of the method (a filter's centre tap, a look-ahead).
    /// The engine lines up the paths around it. A delay that the circuit is meant to have is not latency.
    void setLatency(std::size_t samples) { latency_ = samples; }
    void produce(std::size_t count) { produced_ = count; }
    /// Says that it cannot do as it is set to, which a run passes on as a warning. `text` is a literal, or
    /// null to take that back.
    void complain(const char* text) { complaint_ = text; }

private:
    friend class FileName;
    friend class Input;
    friend class Output;
    friend class Parameter;
    friend class Readout;
    friend class Text;

    Declaration declaration_;
    std::vector<Input*> inputs_;
    std::vector<Output*> outputs_;
    std::vector<Parameter*> parameters_;
    std::vector<Readout*> readouts_;
    std::string file_;
    std::atomic<bool> changed_{false};
    std::atomic<const char*> complaint_{nullptr};
    Setup setup_{};
    Seconds origin_;
    std::int64_t position_ = 0;
    std::size_t latency_ = 0, produced_ = 0;
};

} // namespace jungle
