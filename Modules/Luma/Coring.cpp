#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// Takes the fine detail, clips it, and subtracts that: what was below the clip cancels, and edges pass.
class Coring final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Luma"};
    Output out{*this, "out", Signal::video, "Without its faintest detail"};
    Toggle enabled{*this, "enabled", true, "Off passes the signal unchanged"};
    Parameter threshold{*this, "threshold", 0.02, {0, 0.5}, Unit::volts, "Detail with a smaller peak is removed"};
    Parameter corner{*this, "corner", 1.5e6, {0.5e6, 6e6}, Unit::hertz, "Detail is what lies above this"};

    void prepare(const Setup& setup) override {
        detail_.prepare(tapsSpanning(1.0_us, setup.rate), setup.maxBlock);
        direct_.prepare(detail_.delay(), setup.maxBlock);
        setLatency(detail_.delay());
    }

    void update() override {
        detail_.design([&](Samples taps) {
            designLowPass(taps, corner.hertz(), rate(), 40);
            kernel::scale(taps, -1, 0, taps);
            taps[taps.size() / 2] += 1;
        });
    }

    void rewind() override {
        detail_.clear();
        direct_.clear();
    }

    void process(std::size_t) override {
        const float core = enabled() ? threshold.asFloat() : 0;
        detail_.process(in.samples(), out.samples());
        kernel::limit(out.samples(), -core, core, out.samples());
        kernel::mix(direct_.push(in.samples()), 1, out.samples(), -1, 0, out.samples());
    }

private:
    Fir detail_;
    History direct_;
};

const Registration<Coring> registration{"coring", Family::luma, "Noise reduction that removes faint fine detail"};

} // namespace
} // namespace jungle
