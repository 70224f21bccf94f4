#include "If/AdaptiveCanceller.h"
#include "If/FixedCanceller.h"
#include "If/GhostReadouts.h"
#include "If/Modulation.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

constexpr Range levels{0, 0.7}, delays{FixedCanceller::shortest.value, FixedCanceller::longest.value},
    phases{-180, 180};

class GhostCanceller final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF, with the vision carrier at 0 Hz"};
    Output out{*this, "out", Signal::iq, "The same, without the echoes"};
    Parameter level{*this, "level", 0, levels, Unit::none, "Of one echo, against the direct signal"};
    Parameter delay{*this, "delay", 2e-6, delays, Unit::seconds, "Of the echo"};
    Parameter phase{*this, "phase", 0, phases, Unit::degrees, "Of the echo's carrier"};
    Toggle adapt{*this, "adapt", false, "Start from that echo, then measure every echo in each field sync",
                 Change::rebuild};
    Modulation modulation{*this};
    Parameter foundLevel{*this,      "found-level",
                         0,          levels,
                         Unit::none, "What the tuner found. Setting `level` to anything else stops the adapting"};
    Parameter foundDelay{*this, "found-delay", 2e-6, delays, Unit::seconds, "The same for `delay`"};
    Parameter foundPhase{*this, "found-phase", 0, phases, Unit::degrees, "The same for `phase`"};
    GhostReadouts readouts{*this};

    void prepare(const Setup& setup) override {
        fixed_.prepare(setup.rate, setup.maxBlock);
        adaptive_.reset();
        if (adapt() && EchoEqualiser::worksAt(setup.rate))
            adaptive_.emplace(setup.rate);
        setLatency(adaptive_ ? adaptive_->latency() : 0);
    }

    void update() override {
        const std::complex<double> gain = std::polar(level(), radians(phase()));
        fixed_.set(gain, delay.seconds());
        given_ = {};
        if (level() > 0)
            given_.add({delay.seconds(), gain});
        adapting_ = adaptive_ && level() == foundLevel() && delay() == foundDelay() && phase() == foundPhase();
        if (adaptive_)
            adaptive_->start(adapting_ ? given_ : Echoes{});
        readouts.release();
    }

    double costPerSample() const override { return 1; }

    void process(std::size_t) override {
        if (adaptive_)
            adaptive_->process(in.iq(), out.iq(), {modulation.positive(), adapting_});
        else
            out.pass(in);
        if (!adapting_ && level() > 0)
            fixed_.process(out.iq());
        readouts.show(adapting_ ? adaptive_->echoes() : given_);
        // A guess is shown only until there is a reading.
        if (adapting_ && !adaptive_->measured())
            readouts.release();
    }

    void rewind() override {
        fixed_.clear();
        if (adaptive_)
            adaptive_->rewind();
        readouts.release();
    }

private:
    FixedCanceller fixed_;
    std::optional<AdaptiveCanceller> adaptive_;
    Echoes given_;
    bool adapting_ = false;
};

const Registration<GhostCanceller> registration{"ghost-canceller", Family::intermediate,
                                                "Takes away one echo that it is given, or all that it finds"};

} // namespace
} // namespace jungle
