#include "Dsp/Convolution.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/History.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// Taking away a delayed copy of the input leaves the ghost's own ghost, twice as late; and so on. The
/// filter is the first few terms of that series.
class GhostCanceller final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF, with the vision carrier at 0 Hz"};
    Output out{*this, "out", Signal::iq, "The same, without the echo"};
    Parameter level{*this, "level", 0, {0, 0.7}, Unit::none, "Of the echo, against the direct signal"};
    Parameter delay{*this, "delay", 2e-6, {0.5e-6, longest.value}, Unit::seconds, "Of the echo"};
    Parameter phase{*this, "phase", 0, {-180, 180}, Unit::degrees, "Of the echo's carrier"};

    void prepare(const Setup& setup) override {
        for (History& history : past_)
            history.prepare(std::size_t(double(terms_.size()) * (longest * setup.rate)) + width, setup.maxBlock);
        late_.resize(setup.maxBlock);
    }

    void update() override {
        std::complex<double> gain = 1;
        double lag = 0;
        for (Term& term : terms_) {
            gain *= -std::polar(level(), radians(phase()));
            lag += delay.seconds() * rate();
            term.gain = gain;
            term.lag = std::max(width / 2, std::size_t(std::lround(lag)));
            designLowPass(term.taps, rate() / 2, rate(), 40, std::clamp(double(term.lag) - lag, -0.5, 0.5));
        }
    }

    void process(std::size_t count) override {
        copy(in[0], out[0]);
        copy(in[1], out[1]);
        if (level() == 0)
            return;
        const Samples late(late_.data(), count);
        for (std::size_t c = 0; c < 2; ++c) {
            const ConstSamples window = past_[c].push(in[c]);
            for (const Term& term : terms_) {
                if (std::abs(term.gain) < 0.002F)
                    break;
                kernel::correlate(window.subspan(past_[c].depth() - term.lag - width / 2), term.taps, late);
                kernel::mix(out[c], 1, late, term.gain.real(), 0, out[c]);
                kernel::mix(out[1 - c], 1, late, c == 0 ? term.gain.imag() : -term.gain.imag(), 0, out[1 - c]);
            }
        }
    }

    void rewind() override { std::ranges::for_each(past_, &History::clear); }

private:
    static constexpr Seconds longest = 20.0_us;
    static constexpr std::size_t width = 15;

    struct Term {
        std::complex<float> gain;
        std::size_t lag;
        std::array<float, width> taps; ///< For the part of a sample that `lag` leaves over.
    };

    std::array<Term, 5> terms_{};
    std::array<History, 2> past_;
    std::vector<float> late_;
};

const Registration<GhostCanceller> registration{"ghost-canceller", Family::intermediate,
                                                "Takes away one echo of known delay, level and phase"};

} // namespace
} // namespace jungle
