#include "Dsp/FilterDesign.h"
#include "Dsp/SystemFilter.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class LumaTrap final : public Stage {
public:
    enum class Mode { off, single, twin };

    Input in{*this, "in", Signal::video, "Composite video"};
    Input system{*this, "system", Signal::control,
                 "Tunes the trap, widens it for SECAM and takes it out for monochrome", Need::optional};
    Output out{*this, "out", Signal::video, "Luma"};
    Choice<Mode> mode{*this, "mode", Mode::single, {"off", "single", "double"}, "A double trap is two in a row"};
    Parameter frequency{*this, "frequency", 0, {0, 8e6}, Unit::hertz, "Centre; 0 follows the system"};
    Parameter tune{*this, "tune", 0, {-1e6, 1e6}, Unit::hertz, "Added to the centre"};
    Parameter width{*this,        "width",     1.4e6,
                    {0.8e6, 4e6}, Unit::hertz, "Between the points where one trap is 6 dB down"};
    Parameter depth{*this, "depth", 60, {0, 80}, Unit::decibels, "Loss of one trap at its centre"};

    void prepare(const Setup& setup) override {
        filter_.prepare(tapsSpanning(2.8_us, setup.rate), setup.maxBlock);
        setLatency(filter_.delay());
    }

    void update() override { filter_.redesign(); }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 0.8; }

    void process(std::size_t) override {
        filter_.process(in.samples(), system.wave(), out.samples(),
                        [&](Samples taps, const TvSystem& standard) { design(taps, standard); });
    }

private:
    void design(Samples taps, const TvSystem& standard) const {
        const Hertz centre = (frequency() > 0 ? frequency.hertz() : standard.subcarrier) + tune.hertz();
        const bool monochrome = standard.coding == ColourCoding::none && standard.id != System::unknown;
        const bool idle = mode() == Mode::off || (monochrome && frequency() == 0) || centre > rate() / 2;
        // SECAM's carrier wanders over most of a megahertz, so its trap needs a flat floor.
        const bool flat = standard.coding == ColourCoding::secam;
        const double left = fromDecibels(-depth());
        const auto response = [&](Hertz f) {
            const double x = (f - centre) / (width.hertz() * (flat ? 0.8 : 0.5));
            const double one = 1 - (1 - left) * std::exp2(flat ? -std::pow(x, 6) : -x * x);
            return idle ? 1 : mode() == Mode::twin ? one * one : one;
        };
        designResponse(taps, rate(), response, 0);
        kernel::scale(taps, 1 / std::max(0.1F, kernel::sum(taps)), 0, taps);
    }

    SystemFilter filter_;
};

const Registration<LumaTrap> registration{
    "luma-trap", Family::luma, "Notches the colour subcarrier out of the luma", {"mode", "depth"}};

} // namespace
} // namespace jungle
