#include "Dsp/Convolution.h"
#include "Dsp/FilterDesign.h"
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
        stride_ = std::size_t(std::lround(setup.rate / middle));
        constexpr std::size_t vector = 16;
        const std::size_t width = (tapsFor(middle / 2, setup.rate, stopBandDb) + vector) / vector * vector;
        past_.prepare(width, setup.maxBlock);
        for (std::size_t c = 0; c < 2; ++c) {
            taps_[c].assign(width, 0.0F);
            sharp_[c].prepare({middle, middle / 2, std::min(160.0_kHz, middle / 5), stopBandDb}, setup.maxBlock);
        }
        for (auto& plane : work_)
            plane.resize(setup.maxBlock);
        oscillator_ = {};
        rewind();
    }

    /// The first step is a complex band-pass, so that the mixer can follow it at the lower rate.
    void update() override {
        const Samples lowPass = Samples(taps_[0]).first(taps_[0].size() - 1);
        designLowPass(lowPass, middleRate(rate()) / 2, rate(), stopBandDb);
        for (std::size_t k = 0; k < lowPass.size(); ++k) {
            const auto tap = 2.0 * lowPass[k] * std::polar(1.0, -twoPi * (frequency.hertz() / rate()) * double(k));
            taps_[0][k] = float(tap.real());
            taps_[1][k] = float(tap.imag());
        }
        oscillator_.setFrequency(-frequency.hertz(), middleRate(rate()));
    }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 0.8; }

    void process(std::size_t count) override {
        const ConstSamples window = past_.push(in.samples());
        const std::size_t made = next_ > count ? 0 : (count - next_) / stride_ + 1;
        const IqSamples band = IqSamples{work_[0], work_[1]}.subspan(0, made);
        const IqSamples local = IqSamples{work_[2], work_[3]}.subspan(0, made);
        if (made > 0) {
            kernel::correlateStrided(window.subspan(next_), taps_[0], stride_, band.re);
            kernel::correlateStrided(window.subspan(next_), taps_[1], stride_, band.im);
        }
        next_ = next_ + made * stride_ - count;
        oscillator_.generate(local);
        kernel::multiply(band, local, band);
        sharp_[0].process(band.re, out[0]);
        produce(sharp_[1].process(band.im, out[1]));
    }

    void rewind() override {
        past_.clear();
        next_ = past_.depth() / 2 + 1;
        std::ranges::for_each(sharp_, &Resampler::clear);
    }

private:
    static constexpr double stopBandDb = 70;
    static Hertz middleRate(Hertz input) { return input / std::max(1.0, std::floor(input / 800.0_kHz)); }

    History past_;
    std::size_t stride_ = 1;
    std::size_t next_ = 0; ///< Where in the next block's window the taps are laid first.
    std::array<std::vector<float>, 2> taps_;
    Oscillator oscillator_;
    std::array<Resampler, 2> sharp_;
    std::array<std::vector<float>, 4> work_;
};

const Registration<IntercarrierFilter> registration{"intercarrier-filter", Family::sound,
                                                    "Picks the sound carrier out of the detected video"};

} // namespace
} // namespace jungle
