// The two fixed filters of the IF strip: before the detector, and after it.
#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class SawFilter final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF, with the vision carrier at 0 Hz"};
    Output out{*this, "out", Signal::iq, "One sideband's worth of it"};
    Parameter slope{*this, "slope", 0.5e6, {0.3e6, 2e6}, Unit::hertz, "Half the width of the Nyquist slope"};
    Parameter top{*this,       "top",       7.2e6,
                  {1e6, 12e6}, Unit::hertz, "Where the pass band ends, above the sound carrier"};

    void prepare(const Setup& setup) override {
        for (auto& plane : taps_)
            plane.resize(tapsSpanning(2.6_us, setup.rate));
        for (History& history : past_)
            history.prepare(taps_[0].size() - 1, longestPiece);
        both_.resize(longestPiece + taps_[0].size());
        common_.resize(longestPiece);
        setLatency(taps_[0].size() / 2);
    }

    /// The slope is odd about the carrier, so the two sidebands add up flat whether or not the
    /// transmitter cut the lower one.
    void update() override {
        const auto response = [&](Hertz f) {
            return f > top.hertz() ? 0 : std::clamp(0.5 + f / slope.hertz(), 0.0, 1.0);
        };
        designResponse(IqSamples{taps_[0], taps_[1]}, rate(), response, 4.5);
        for (auto& plane : taps_)
            std::ranges::reverse(plane);
        kernel::mix(taps_[1], 1, taps_[0], -1, 0, taps_[2]);
        kernel::mix(taps_[1], 1, taps_[0], 1, 0, taps_[1]);
    }

    bool redrawsFilters() const override { return true; }

    double costPerSample() const override { return 2.5; }

    void process(std::size_t count) override {
        // In pieces, so that the six planes stay in the nearest cache.
        for (std::size_t first = 0; first < count; first += longestPiece) {
            const Stretch piece{first, std::min(count, first + longestPiece)};
            filter({past_[0].push(piece.of(in[0])), past_[1].push(piece.of(in[1]))}, piece.of(out.iq()));
        }
    }

    void rewind() override { std::ranges::for_each(past_, &History::clear); }

private:
    static constexpr std::size_t longestPiece = 1024;

    /// Gauss's complex product, in three real filters rather than four.
    void filter(ConstIqSamples window, IqSamples filtered) {
        const Samples both(both_.data(), window.size()), common(common_.data(), filtered.size());
        kernel::mix(window.re, 1, window.im, 1, 0, both);
        kernel::correlate(both, taps_[0], common);
        kernel::correlate(window.im, taps_[1], filtered.re);
        kernel::mix(common, 1, filtered.re, -1, 0, filtered.re);
        kernel::correlate(window.re, taps_[2], filtered.im);
        kernel::mix(common, 1, filtered.im, 1, 0, filtered.im);
    }

    std::array<std::vector<float>, 3> taps_; ///< The real part; the imaginary plus it; the imaginary less it.
    std::array<History, 2> past_;
    std::vector<float> both_, common_;
};

class SoundTrap final : public Stage {
public:
    Input in{*this, "in", Signal::video, "From the vision detector"};
    Output out{*this, "out", Signal::video, "Composite video"};
    Parameter frequency{
        *this,       "frequency",
        6.5e6,       {1e6, 12e6},
        Unit::hertz, "The sound spacing. Everything above goes too, NICAM and the next channel with it"};

    void prepare(const Setup& setup) override {
        filter_.prepare(tapsSpanning(4.4_us, setup.rate), setup.maxBlock);
        setLatency(filter_.delay());
    }

    void update() override {
        filter_.design([&](Samples taps) { designLowPass(taps, frequency.hertz() - 0.38_MHz, rate(), 52); });
    }

    double costPerSample() const override { return 1.2; }

    void process(std::size_t) override { filter_.process(in.samples(), out.samples()); }
    void rewind() override { filter_.clear(); }

private:
    Fir filter_;
};

const Registration<SawFilter> saw{"saw-filter", Family::intermediate,
                                  "The IF filter, with its Nyquist slope through the vision carrier"};
const Registration<SoundTrap> trap{"sound-trap", Family::intermediate, "Keeps the sound carrier out of the video"};

} // namespace
} // namespace jungle
