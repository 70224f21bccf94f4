#include "Dsp/History.h"
#include "If/Modulation.h"
#include "If/WobbleFollower.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class VifDetector final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF, from the AGC"};
    Output video{*this, "video", Signal::video, "Composite video, with the intercarrier sound on it"};
    Output aft{*this, "aft", Signal::control, "Falls as the carrier rises, to retune by"};
    Modulation modulation{*this};
    Parameter bandwidth{*this, "bandwidth", 1500, {100, 8000}, Unit::hertz, "Of the phase loop"};
    Toggle adaptive{*this, "adaptive", true, "Follow a carrier that wobbles faster than that bandwidth allows"};
    Parameter captureRange{*this,    "capture-range", 1.5e6,
                           {0, 3e6}, Unit::hertz,     "How far the oscillator can be pulled"};
    Parameter aftCentre{*this,   "aft-centre", 4.5,
                        {0, 12}, Unit::volts,  "AFT when tuned, or unlocked; it swings from 0 to twice this"};
    Parameter aftSlope{*this, "aft-slope", 0.05, {-1, 1}, Unit::volts, "Fall for each kHz"};
    Parameter aftShift{*this, "aft-shift", 0, {-100, 100}, Unit::volts, "Raises the curve before it is limited"};
    Readout lock{*this, "lock", Unit::lamp, "The oscillator is in phase with the carrier"};
    Readout offset{*this, "offset", Unit::hertz, "Of the carrier from 0 Hz"};
    Readout wobble{*this, "wobble", Unit::lamp, "The carrier is being followed beyond the loop's bandwidth"};

    void prepare(const Setup& setup) override {
        follower_.prepare(setup.rate);
        setLatency(follower_.latency());
    }

    double costPerSample() const override { return 1.3; }

    void process(std::size_t count) override {
        // AFT is a slow voltage; it moves on a grid of its own, so that blocks do not matter.
        constexpr std::int64_t aftCell = 2048;
        const CarrierLoop& loop = follower_.loop();
        for (std::size_t done = 0; done < count;) {
            const std::int64_t into = (position() + std::int64_t(done)) % aftCell;
            const Stretch piece{done, std::min(count, done + std::size_t(aftCell - into))};
            if (into == 0 || position() == 0)
                swing_ =
                    loop.locked() && aftSlope() != 0 ? aftShift() - aftSlope() * (loop.meanOffset() / 1.0_kHz) : 0;
            follower_.process(piece.of(in.iq()), piece.of(video.samples()),
                              {bandwidth.hertz(), captureRange.hertz()}, adaptive());
            piece.of(aft.pen()).hold(float(aftCentre() + std::clamp(swing_, -aftCentre(), aftCentre())));
            done = piece.end;
        }
        kernel::scale(video.samples(), modulation.slope(), -modulation.slope() * modulation.blanking(),
                      video.samples());
        lock.set(loop.locked());
        wobble.set(follower_.following() && loop.locked());
        offset.set(loop.meanOffset().value);
    }

    void rewind() override { follower_.rewind(); }

private:
    WobbleFollower follower_;
    double swing_ = 0;
};

class EnvelopeDetector final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "IF, from the AGC"};
    Output video{*this, "video", Signal::video, "Composite video, with a diode's quadrature distortion"};
    Modulation modulation{*this};

    void process(std::size_t) override {
        kernel::magnitude(in.iq(), video.samples());
        kernel::scale(video.samples(), modulation.slope(), -modulation.slope() * modulation.blanking(),
                      video.samples());
    }
};

class FmVisionDetector final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "An FM video link"};
    Output video{*this, "video", Signal::video, "Composite video"};
    Parameter carrier{*this, "carrier", 0, {-1e9, 1e9}, Unit::hertz, "The frequency that gives 0 V"};
    Parameter deviation{*this, "deviation", 8e6, {1e3, 1e9}, Unit::hertz, "For 1 V"};
    Toggle invert{*this, "invert", false, "White is the lower frequency"};

    void prepare(const Setup& setup) override {
        for (History& history : past_)
            history.prepare(1, setup.maxBlock);
        for (auto& plane : turn_)
            plane.resize(setup.maxBlock);
    }

    double costPerSample() const override { return 1.3; }

    void process(std::size_t count) override {
        const ConstIqSamples signal{past_[0].push(in[0]), past_[1].push(in[1])};
        const IqSamples turn = IqSamples{turn_[0], turn_[1]}.subspan(0, count);
        kernel::multiplyConjugate(signal.subspan(1, count), signal.subspan(0, count), turn);
        kernel::angle(turn, video.samples());
        const double perHertz = (invert() ? -1 : 1) / deviation();
        kernel::scale(video.samples(), float(perHertz * rate().value), float(-perHertz * carrier()),
                      video.samples());
    }

private:
    std::array<History, 2> past_;
    std::array<std::vector<float>, 2> turn_;
};

const Registration<VifDetector> synchronous{"vif-detector",
                                            Family::intermediate,
                                            "PLL synchronous vision detector, with an acquisition aid and AFT",
                                            {"bandwidth"}};
const Registration<EnvelopeDetector> envelope{"envelope-detector", Family::intermediate,
                                              "The diode detector of older sets"};
const Registration<FmVisionDetector> fm{"fm-vision-detector", Family::intermediate,
                                        "Limiter and discriminator for FM video"};

} // namespace
} // namespace jungle
