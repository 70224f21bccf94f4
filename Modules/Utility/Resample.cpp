#include "Dsp/Resampler.h"
#include "Node/Error.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

template <Signal Carried>
class Resample final : public Stage {
public:
    enum class Mode { exact, divide, multiply };

    Input in{*this, "in", Carried, "Signal at any rate"};
    Output out{*this, "out", Carried, "The same signal at the new rate"};
    Parameter target{*this, "rate", 48e3, {1e3, 1e9}, Unit::hertz, "Rate of the output", Change::rebuild};
    Choice<Mode> mode{
        *this,
        "mode",
        Mode::exact,
        {"exact", "divide", "multiply"},
        "Reach the rate exactly, or only divide or only multiply by a whole number, ending at or above it",
        Change::rebuild};
    Parameter passBand{
        *this, "pass-band", 80, {10, 96}, Unit::percent, "Flat part of the lower rate's band", Change::rebuild};
    Parameter stopBand{
        *this, "stop-band", 70, {30, 120}, Unit::decibels, "Rejection of aliases and images", Change::rebuild};

    std::optional<Hertz> convertedRate(Hertz input) const override {
        const double ratio = input / target.hertz();
        const Hertz result = mode() == Mode::exact    ? target.hertz()
                             : mode() == Mode::divide ? input / std::max(1.0, std::floor(ratio))
                                                      : input * std::ceil(1 / ratio);
        if (result / input > steepestRise || input / result > steepestFall)
            throw Error("the rates are too far apart for one resampler; use two in a row");
        return result == input ? std::nullopt : std::optional(result);
    }

    void prepare(const Setup& setup) override {
        const auto to = convertedRate(setup.rate);
        resamplers_.assign(to ? channelCount(Carried) : 0, {});
        for (Resampler& resampler : resamplers_)
            resampler.prepare({setup.rate, *to, std::min(setup.rate, *to) * (passBand() / 200), stopBand()},
                              setup.maxBlock);
    }

    double costPerSample() const override { return 1; }
    bool passesEveryChannel() const override { return resamplers_.empty(); }

    void process(std::size_t) override {
        for (std::size_t c = 0; c < channelCount(Carried); ++c)
            if (resamplers_.empty())
                out.pass(in, c, c);
            else
                produce(resamplers_[c].process(in[c], out[c]));
    }

    void rewind() override { std::ranges::for_each(resamplers_, &Resampler::clear); }

private:
    static constexpr double steepestRise = 5000, steepestFall = 20000;
    std::vector<Resampler> resamplers_;
};

const Registration<Resample<Signal::video>> single{
    "resample", Family::utility, "Changes the rate of a signal", {"rate"}};
const Registration<Resample<Signal::iq>> complex{
    "resample-iq", Family::utility, "Changes the rate of I and Q", {"rate"}};

} // namespace
} // namespace jungle
