#include "Dsp/Mixer.h"
#include "Dsp/Resampler.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// Takes out a receiver's DC spike. It works in cells of fixed length, so that blocks do not matter.
class DcBlock {
public:
    void process(ConstSamples in, float sign, Samples out) {
        for (std::size_t done = 0; done < in.size();) {
            const Stretch piece{done, done + std::min(in.size() - done, cell - filled_)};
            sum_ += kernel::sum(piece.of(in));
            kernel::scale(piece.of(in), sign, -sign * float(level_), piece.of(out));
            filled_ = (filled_ + piece.size()) % cell;
            if (filled_ == 0 && std::isfinite(sum_))
                level_ += (sum_ / cell - level_) / (cells_ = std::min(cells_ + 1, 512.0));
            if (filled_ == 0)
                sum_ = 0;
            done = piece.end;
        }
    }

private:
    static constexpr std::size_t cell = 4096;
    std::size_t filled_ = 0;
    double sum_ = 0, level_ = 0, cells_ = 0;
};

class Tuner final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "A capture; a real IF has Q at zero"};
    Output out{*this, "out", Signal::iq, "The same, with the tuned frequency at 0 Hz"};
    Parameter frequency{*this, "frequency", 0, {-1e9, 1e9}, Unit::hertz, "Of the carrier, within the capture"};
    Toggle swap{*this, "swap", false, "Turn the spectrum over, as an IF with its sound below the vision needs"};
    Toggle blockDc{*this, "block-dc", false, "Remove a DC spike; not for a carrier that is at 0 Hz"};
    Parameter lowestRate{*this,          "lowest-rate",
                         17e6,           {1e3, 1e9},
                         Unit::hertz,    "The rate is divided by the largest whole number that keeps it above this",
                         Change::rebuild};
    Parameter passBand{
        *this, "pass-band", 80, {10, 96}, Unit::percent, "Flat part of that lower rate's band", Change::rebuild};

    std::optional<Hertz> convertedRate(Hertz input) const override {
        const double factor = std::min(std::floor(input / lowestRate.hertz()), 4096.0);
        return factor > 1 ? std::optional(input / factor) : std::nullopt;
    }

    void prepare(const Setup& setup) override {
        const auto to = convertedRate(setup.rate);
        decimators_.assign(to ? 2 : 0, {});
        for (Resampler& decimator : decimators_)
            decimator.prepare({setup.rate, *to, *to * (passBand() / 200), 60}, setup.maxBlock);
        dc_ = {};
    }

    void update() override { mixer_.setShift(swap() ? frequency.hertz() : -frequency.hertz(), rate()); }

    double costPerSample() const override { return 0.8; }

    void process(std::size_t count) override {
        if (decimators_.empty() && !blockDc() && !swap() && mixer_.idle())
            return out.pass(in);
        const IqSamples mixed =
            decimators_.empty() ? out.iq() : IqSamples{decimators_[0].open(count), decimators_[1].open(count)};
        ConstIqSamples source = in.iq();
        if (blockDc()) {
            dc_[0].process(in[0], 1, mixed.re);
            dc_[1].process(in[1], swap() ? -1 : 1, mixed.im);
            source = mixed;
        } else if (swap()) {
            kernel::scale(in[1], -1, 0, mixed.im);
            source.im = mixed.im;
        }
        mixer_.process(source, mixed);
        for (std::size_t c = 0; c < decimators_.size(); ++c)
            produce(decimators_[c].close(out[c]));
    }

    void rewind() override {
        mixer_.rewind();
        std::ranges::for_each(decimators_, &Resampler::clear);
    }

private:
    Mixer mixer_;
    std::array<DcBlock, 2> dc_;
    std::vector<Resampler> decimators_;
};

const Registration<Tuner> registration{
    "tuner", Family::intermediate,
    "Mixes a carrier down to 0 Hz, and lowers a rate that is more than the channel needs"};

} // namespace
} // namespace jungle
