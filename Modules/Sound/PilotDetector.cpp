#include "Dsp/Arithmetic.h"
#include "Dsp/Oscillator.h"
#include "Dsp/Pilots.h"
#include "Dsp/Standards.h"
#include "Dsp/Timing.h"
#include "Node/Registry.h"

#include <complex>
#include <utility>

namespace jungle {
namespace {

/// From ITU-R BS.707. A2's pilot is on the second sound carrier, and is itself modulated to name the mode.
struct PilotTone {
    Hertz frequency, deviation;
    Hertz stereo, dual; ///< 0 for BTSC.
};
constexpr std::array<PilotTone, 3> tones{{
    {scan525.lineRate, 5.0_kHz},
    {scan625.lineRate * 3.5, 2.5_kHz, scan625.lineRate / 133, scan625.lineRate / 57},
    {scan525.lineRate * 3.5, 2.5_kHz, scan525.lineRate / 105, scan525.lineRate / 57},
}};

class PilotDetector final : public Stage {
public:
    Input in{*this, "in", Signal::audio, "From the FM detector, before de-emphasis"};
    Parameter deviation{*this,        "deviation", 50e3,
                        {1e3, 500e3}, Unit::hertz, "That the detector gives full scale for"};
    Readout found{*this, "found", Unit::lamp, "There is a stereo pilot"};
    Readout pilot{*this, "pilot", Unit::none, "0 none, 1 BTSC, 2 A2 mono, 3 A2 stereo, 4 A2 with two languages"};

    void prepare(const Setup& setup) override {
        cell_ = std::max<std::size_t>(1, std::size_t(0.5_ms * setup.rate));
        for (auto& plane : local_)
            plane.resize(cell_);
        for (std::size_t k = 0; k < tones.size(); ++k)
            mixers_[k].setFrequency(-tones[k].frequency, setup.rate);
        verdict_ = last_ = Pilot::none;
        rewind();
    }

    void process(std::size_t count) override {
        for (std::size_t done = 0; done < count;) {
            const Stretch piece{done, std::min(count, done + cell_ - filled_ % cell_)};
            const IqSamples local = IqSamples{local_[0], local_[1]}.subspan(0, piece.size());
            for (std::size_t k = 0; k < tones.size(); ++k) {
                mixers_[k].generate(local);
                cells_[k][filled_ / cell_] += std::complex<double>(kernel::dot(piece.of(in.samples()), local.re),
                                                                   kernel::dot(piece.of(in.samples()), local.im));
            }
            done = piece.end;
            filled_ += piece.size();
            if (filled_ == cell_ * cellCount) {
                const Pilot now = judge();
                verdict_ = std::exchange(last_, now) == now ? now : verdict_; // one window may be chance
                rewind();
            }
        }
        found.set(verdict_ != Pilot::none);
        pilot.set(double(verdict_));
    }

    void rewind() override {
        cells_ = {};
        filled_ = 0;
    }

private:
    /// 40 ms: long enough to part the tones, and short enough for a clock that is 200 ppm out.
    static constexpr std::size_t cellCount = 80;

    /// The deviation by the line that lies `offset` from a pilot.
    Hertz lineAt(std::size_t tone, Hertz offset) const {
        std::complex<double> sum;
        for (std::size_t i = 0; i < cellCount; ++i) {
            const double window = 1 - std::cos(twoPi * (double(i) + 0.5) / cellCount);
            sum += cells_[tone][i] * window * std::polar(1.0, -twoPi * (offset / rate()) * double(i * cell_));
        }
        return deviation.hertz() * (2 * std::abs(sum) / double(cellCount * cell_));
    }

    Pilot judge() const {
        for (std::size_t k = tones.size(); k-- > 0;) {
            const PilotTone& tone = tones[k];
            const Hertz level = lineAt(k, {});
            const bool standsAlone = level > 3 * (lineAt(k, 600.0_Hz) + lineAt(k, -600.0_Hz));
            if (tone.frequency > rate() / 2 || std::abs(level / tone.deviation - 1) > 0.55 || !standsAlone)
                continue;
            if (tone.stereo == Hertz{})
                return Pilot::btsc;
            // Modulation of 50 % puts a quarter of the pilot on each side.
            const auto carries = [&](Hertz ident) { return lineAt(k, ident) + lineAt(k, -ident) > level / 4; };
            return carries(tone.stereo) ? Pilot::a2Stereo : carries(tone.dual) ? Pilot::a2Dual : Pilot::a2Mono;
        }
        return Pilot::none;
    }

    std::array<Oscillator, tones.size()> mixers_;
    std::array<std::array<std::complex<double>, cellCount>, tones.size()> cells_;
    std::array<std::vector<float>, 2> local_;
    std::size_t cell_ = 1, filled_ = 0;
    Pilot verdict_ = Pilot::none, last_ = Pilot::none;
};

const Registration<PilotDetector> registration{"pilot-detector", Family::sound,
                                               "Recognises the stereo pilots of BTSC and A2"};

} // namespace
} // namespace jungle
