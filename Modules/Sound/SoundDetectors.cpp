#include "Dsp/Phasors.h"
#include "Dsp/Tracking.h"
#include "Node/Registry.h"

#include <limits>

namespace jungle {
namespace {

/// The share of a step that a first-order low-pass takes in one sample.
double smoothing(Hertz corner, Hertz rate) {
    return 1 - std::exp(-twoPi * (corner / rate));
}

/// The highest swing of the sound, taken 10 ms at a time so that one click does not count.
class DeviationMeter {
public:
    void prepare(Hertz rate) {
        *this = {};
        share_ = smoothing(12.0_kHz, rate);
        window_ = std::size_t(10.0_ms * rate);
    }

    void add(double hertz) {
        for (double& stage : stages_)
            hertz = stage += (hertz - stage) * share_;
        low_ = std::min(low_, hertz);
        high_ = std::max(high_, hertz);
        if (++count_ % window_ != 0)
            return;
        const double swing = swings_.add(float(high_ - low_) / 2);
        if (count_ >= 3 * window_)
            peak_ = std::max(peak_, swing);
        low_ = high_ = hertz;
    }

    double peak() const { return peak_; }

private:
    std::array<double, 2> stages_{};
    RunningMedian<3> swings_;
    double share_ = 0, low_ = 0, high_ = 0, peak_ = 0;
    std::size_t window_ = 1, count_ = 0;
};

class FmDetector final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "The sound carrier, near 0 Hz"};
    Output out{*this, "out", Signal::audio, "Sound, before de-emphasis"};
    Parameter deviation{*this, "deviation", 50e3, {1e3, 500e3}, Unit::hertz, "That gives full scale"};
    Parameter bandwidth{*this, "bandwidth", 120e3, {5e3, 500e3}, Unit::hertz, "Of the phase loop"};
    Parameter limiting{*this,      "limiting",     -140,
                       {-140, 20}, Unit::decibels, "Carrier below which the limiter lets go, and the sound fades"};
    Readout lock{*this, "lock", Unit::lamp, "The loop is following a carrier"};
    Readout offset{*this, "offset", Unit::hertz, "Of the carrier from 0 Hz"};
    Readout peakDeviation{*this, "peak-deviation", Unit::hertz, "The highest so far"};

    void prepare(const Setup& setup) override {
        sizes_.resize(setup.maxBlock);
        phase_ = frequency_ = centre_ = strain_ = count_ = 0;
        rewind();
    }

    void process(std::size_t count) override {
        const Samples sound = out.samples();
        kernel::angle(in.iq(), sound);
        kernel::magnitude(in.iq(), {sizes_.data(), count});
        const double gain = smoothing(bandwidth.hertz(), rate());
        const double integral = gain * gain / 8;
        const double slowest = smoothing(1.0_Hz, rate());
        const double toHertz = rate().value;
        const double knee = limiting.gain();
        for (std::size_t i = 0; i < count; ++i) {
            double error = std::isfinite(sound[i]) ? sound[i] - phase_ : 0;
            error -= std::rint(error);
            frequency_ = std::clamp(frequency_ + integral * error, -0.5, 0.5);
            const double step = frequency_ + gain * error;
            phase_ += step - std::rint(phase_);
            // The output stays at the carrier's centre while the filters before it fill.
            // It stays there too while there is no carrier, or noise would roar and drag the centre away.
            strain_ += (std::abs(error) - strain_) / 128;
            const bool settled = ++sinceStart_ > 2e-4 * toHertz && following();
            if (settled) {
                const double share = std::max(slowest, 3 / (++count_ + 2));
                roughCentre_ += (step - roughCentre_) * share;
                centre_ += (roughCentre_ - centre_) * share;
            }
            const double hertz = settled ? (step - centre_) * toHertz : 0;
            meter_.add(hertz);
            sound[i] = float(hertz / deviation() * (sizes_[i] < knee ? sizes_[i] / knee : 1));
        }
        lock.set(following());
        offset.set(centre_ * toHertz);
        peakDeviation.set(meter_.peak());
    }

    void rewind() override {
        meter_.prepare(rate());
        sinceStart_ = 0;
        roughCentre_ = centre_;
        if (count_ > 0)
            count_ = std::numeric_limits<double>::max();
    }

private:
    /// On noise alone, the phase error averages a quarter of a turn.
    bool following() const { return strain_ < 0.17; }

    DeviationMeter meter_;
    std::vector<float> sizes_;
    /// The mean frequency is smoothed twice, or the tone that was left in it would return as a thump.
    double roughCentre_ = 0, centre_ = 0;
    double phase_ = 0, frequency_ = 0, strain_ = 0, count_ = 0, sinceStart_ = 0;
};

class AmDetector final : public Stage {
public:
    Input in{*this, "in", Signal::iq, "The sound carrier"};
    Output out{*this, "out", Signal::audio, "Sound; full modulation is full scale"};
    Readout carrier{*this, "carrier", Unit::decibels, "Level of the carrier"};

    void prepare(const Setup&) override { level_ = count_ = 0; }

    void process(std::size_t) override {
        kernel::magnitude(in.iq(), out.samples());
        const double slowest = smoothing(2.0_Hz, rate());
        for (float& sample : out.samples()) {
            if (std::isfinite(sample))
                level_ += (sample - level_) * std::max(slowest, 1 / ++count_);
            sample = float(std::min(sample / (level_ + 1e-12) - 1, 2.0));
        }
        carrier.set(toDecibels(level_ + 1e-12));
    }

private:
    double level_ = 0, count_ = 0;
};

const Registration<FmDetector> fm{"fm-detector", Family::sound, "Limiter and PLL detector for FM sound"};
const Registration<AmDetector> am{"am-detector", Family::sound, "Detector for the AM sound of system L"};

} // namespace
} // namespace jungle
