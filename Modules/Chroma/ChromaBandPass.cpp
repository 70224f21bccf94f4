#include "Dsp/FilterDesign.h"
#include "Dsp/SystemFilter.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class ChromaBandPass final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video or chroma"};
    Input system{*this, "system", Signal::control, "Tunes the filter", Need::optional};
    Output out{*this, "out", Signal::video, "Chroma"};
    Parameter width{*this, "width", 2.6e6, {0.8e6, 6e6}, Unit::hertz, "Between the points 6 dB down"};
    Parameter tilt{
        *this,     "tilt",         0,
        {-12, 12}, Unit::decibels, "Rise for each MHz; a take-off filter uses it to undo the slope of the IF"};

    void prepare(const Setup& setup) override {
        filter_.prepare(tapsSpanning(2.0_us, setup.rate), setup.maxBlock);
        setLatency(filter_.delay());
    }

    void update() override { filter_.redesign(); }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 0.7; }

    void process(std::size_t) override {
        filter_.process(in.samples(), system.wave(), out.samples(), [&](Samples taps, const TvSystem& standard) {
            const auto response = [&](Hertz f) {
                const Hertz offset = f - standard.subcarrier;
                return std::exp2(-std::pow(2 * (offset / width.hertz()), 4)) *
                       fromDecibels(tilt() * (offset / 1.0_MHz));
            };
            designResponse(taps, rate(), response, 2);
            kernel::scale(taps, 1, -kernel::sum(taps) / float(taps.size()), taps);
            const double gain = std::abs(responseAt(taps, standard.subcarrier, rate()));
            kernel::scale(taps, float(1 / std::max(gain, 0.5)), 0, taps);
        });
    }

private:
    SystemFilter filter_;
};

const Registration<ChromaBandPass> registration{"chroma-band-pass", Family::chroma,
                                                "Takes the band around the colour subcarrier"};

} // namespace
} // namespace jungle
