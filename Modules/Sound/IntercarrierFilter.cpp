#include "Dsp/Oscillator.h"
#include "Dsp/Resampler.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class IntercarrierFilter final : public Stage {
public:
    Input in{*this, "in", Signal::video, "From the vision detector, before the sound trap"};
    Output out{*this, "out", Signal::iq, "The sound carrier at 0 Hz, at about 400 kS/s"};
    Parameter frequency{*this,         "frequency", 5.5e6,
                        {0.1e6, 12e6}, Unit::hertz, "The sound spacing: 4.5, 5.5, 6.0 or 6.5 MHz"};

    std::optional<Hertz> convertedRate(Hertz input) const override { return middleRate(input) / 2; }

    /// Two steps, because the second has to be sharp: A2's second carrier is only 242 kHz away.
    void prepare(const Setup& setup) override {
        const Hertz middle = middleRate(setup.rate);
        for (std::size_t c = 0; c < 2; ++c) {
            coarse_[c].prepare({setup.rate, middle, std::min(200.0_kHz, middle / 4), 70}, setup.maxBlock);
            sharp_[c].prepare({middle, middle / 2, std::min(160.0_kHz, middle / 5), 70}, setup.maxBlock + 2);
            work_[c].resize(setup.maxBlock);
        }
        between_.resize(setup.maxBlock + 2);
    }

    void update() override { oscillator_.setFrequency(-frequency.hertz(), rate()); }

    void process(std::size_t count) override {
        oscillator_.generate(IqSamples{work_[0], work_[1]}.subspan(0, count));
        for (std::size_t c = 0; c < 2; ++c) {
            const Samples mixed(work_[c].data(), count);
            kernel::multiply(in.samples(), mixed, 2, mixed);
            produce(sharp_[c].process({between_.data(), coarse_[c].process(mixed, between_)}, out[c]));
        }
    }

    void rewind() override {
        std::ranges::for_each(coarse_, &Resampler::clear);
        std::ranges::for_each(sharp_, &Resampler::clear);
    }

private:
    static Hertz middleRate(Hertz input) { return input / std::max(1.0, std::floor(input / 800.0_kHz)); }

    Oscillator oscillator_;
    std::array<Resampler, 2> coarse_, sharp_;
    std::array<std::vector<float>, 2> work_;
    std::vector<float> between_;
};

const Registration<IntercarrierFilter> registration{"intercarrier-filter", Family::sound,
                                                    "Picks the sound carrier out of the detected video"};

} // namespace
} // namespace jungle
