#include "Dsp/Tracking.h"
#include "Node/Registry.h"
#include "Sync/PulseFinder.h"

namespace jungle {
namespace {

/// The line oscillator and its phase loop. It looks a few lines ahead, so each line of its sawtooth ends
/// on the next sync edge, and a jump is told from a stray pulse before the line is drawn.
class LineAfc final : public Stage {
public:
    Input sync{*this, "sync", Signal::control, "From the sync separator"};
    Output timing{*this, "timing", Signal::timing, "The line sawtooth; the field countdown adds the rest"};
    Parameter freeRun{*this, "free-run", 15680, {14000, 17500}, Unit::hertz, "The oscillator's own frequency"};
    Parameter pullIn{*this, "pull-in", 800, {0, 1500}, Unit::hertz, "How far from that it will lock"};
    Toggle hold{*this, "hold", true, "Without sync, keep the last frequency and not the free-running one"};
    Toggle adaptive{*this, "adaptive", true, "Follow the sync as closely as its noise allows"};
    Parameter gain{*this,  "gain",     0.05,
                   {0, 1}, Unit::none, "Share of each line's error that is corrected; the least, if adaptive"};
    Parameter phase{*this, "phase", 0, {-10e-6, 10e-6}, Unit::seconds, "Delay of the output against the sync"};
    Parameter staticError{
        *this,           "static-error", 0,
        {-10e-6, 10e-6}, Unit::seconds,  "Further delay for each kHz that the loop pulls the oscillator up"};
    Parameter dcGain{*this,      "dc-gain",
                     0,          {0, 1000},
                     Unit::none, "The loop's gain at DC, as a multiple of gain; 0 for a perfect integrator"};
    Readout lock{*this, "lock", Unit::lamp, "The sync coincides with the oscillator"};
    Readout lineRate{*this, "line-rate", Unit::hertz, "Mean line frequency"};
    Readout jitter{*this, "jitter", Unit::seconds, "Noise on the sync's timing, rms"};

    void prepare(const Setup& setup) override {
        lookAhead_ = std::int64_t(270.0_us * setup.rate) + 1;
        setLatency(std::size_t(lookAhead_));
        period_ = meanPeriod_ = freePeriod();
        width_ = scan625.syncWidth * setup.rate;
        loop_ = {};
        firstLock_.reset();
        averaged_ = 0;
        started_ = false;
    }

    void process(std::size_t count) override {
        if (!started_)
            start();
        for (std::size_t done = 0; done < count;) {
            const auto now = double(position() + std::int64_t(done) - lookAhead_);
            if (now >= lineEnd_)
                nextLine();
            const Stretch piece{
                done, done + std::min(count - done, std::size_t(std::max(1.0, std::ceil(lineEnd_ - now))))};
            finder_.scan(piece.of(sync.samples()), position() + std::int64_t(done));
            drawTiming(piece.of(timing.timingPens()), now - lineStart_, lineEnd_ - lineStart_,
                       {.lineLocked = locked()});
            done = piece.end;
        }
        lock.set(locked());
        lineRate.set(rate().value / meanPeriod_);
        jitter.set(std::sqrt(loop_.noiseVariance()) / rate().value);
    }

    void rewind() override { started_ = false; }

private:
    using Pulse = PulseFinder::Pulse;
    /// Sync pulses at `edge` and every `period` after.
    struct Train {
        double edge, period;
    };
    /// Enough to ride through a field sync that has no serrations.
    static constexpr int fullConfidence = 24;
    /// The range of `phase`, which the look-ahead allows for.
    static constexpr Seconds widestError = 10.0_us;

    double freePeriod() const { return std::max(2.0, rate() / freeRun.hertz()); }
    bool locked() const { return confidence_ > 0; }

    /// A filter of finite DC gain leaks, so the sync must come this late for the detector to make up the loss.
    double leakAt(double period) const {
        const double loopGain = dcGain() * gain(), widest = widestError * rate();
        return loopGain > 0 ? std::clamp((period - freePeriod()) / loopGain, -widest, widest) : 0;
    }

    /// After a rewind, the oscillator starts in the phase that leads up to where it first locked.
    void start() {
        finder_.prepare(rate());
        const auto now = double(position() - lookAhead_);
        const Train train = firstLock_.value_or(Train{now, period_});
        period_ = train.period;
        edge_ = train.edge + std::floor((now - train.edge) / period_ + 1) * period_;
        lineEnd_ = edge_;
        lineStart_ = edge_ - period_;
        confidence_ = firstLock_ ? fullConfidence : 0;
        started_ = true;
    }

    /// Wider than an equalising pulse. A computer's 4 us comes out at 3.3 when it is sliced below white paper's
    /// ink.
    bool isLineSync(const Pulse& pulse) const {
        return pulse.width() > 3.1_us * rate() && pulse.width() < 6.5_us * rate();
    }

    const Pulse* nearest(double time, double tolerance, bool lineSyncOnly) const {
        const Pulse* best = nullptr;
        for (const Pulse& pulse : finder_.pulses())
            if (std::abs(pulse.start - time) < tolerance && (!lineSyncOnly || isLineSync(pulse))) {
                tolerance = std::abs(pulse.start - time);
                best = &pulse;
            }
        return best;
    }

    /// The centre of a pulse does not move with the slicing level, and has half the noise of one edge.
    double edgeOf(const Pulse& pulse) const {
        const bool usual = std::abs(pulse.width() - width_) < 0.5_us * rate();
        return pulse.start + (usual ? (pulse.width() - width_) / 2 : 0);
    }

    bool canLockTo(double period) const { return std::abs(rate().value / period - freeRun()) <= pullIn(); }

    /// Three evenly spaced line syncs, of which the first could end this line.
    std::optional<Train> findTrain(double expected) const {
        for (const Pulse& first : finder_.pulses()) {
            if (!isLineSync(first) || std::abs(first.start - expected) > period_ / 2)
                continue;
            const Pulse* second = nearest(first.start + freePeriod(), 0.12 * freePeriod(), true);
            const Pulse* third = second ? nearest(2 * second->start - first.start, 0.5_us * rate(), true) : nullptr;
            if (third == nullptr)
                continue;
            const double period = (edgeOf(*third) - edgeOf(first)) / 2;
            // A jump, as at a head switch, leaves the frequency as it was.
            const bool jump = locked() && std::abs(period - period_) < 0.2_us * rate();
            if (canLockTo(period))
                return Train{edgeOf(first), jump ? period_ : period};
        }
        return std::nullopt;
    }

    void follow(const Pulse& pulse) {
        const double error = edgeOf(pulse) - edge_ - leakAt(period_);
        if (!isLineSync(pulse)) {
            edge_ += error * lastGain_ / 2; // the pulses of field sync keep the phase, but teach nothing
            return;
        }
        // Time-base error moves both edges together, so the scatter of the width is the noise alone.
        const double scatter = (pulse.width() - width_) / 2;
        const double best = loop_.next(error, scatter * scatter, gain());
        averaged_ = std::min(averaged_ + 1, 4096.0);
        width_ += 2 * scatter / std::min(averaged_, 256.0);
        ++linesSinceLock_;
        lastGain_ = std::max(adaptive() ? best : gain(), 4 / (linesSinceLock_ + 4));
        edge_ += lastGain_ * error;
        const double limit = 0.2_us * rate();
        if (const double period = period_ + lastGain_ * lastGain_ / 4 * std::clamp(error, -limit, limit);
            canLockTo(period))
            period_ = period;
        meanPeriod_ += (period_ - meanPeriod_) / std::min(linesSinceLock_, 2048.0);
        confidence_ = std::min(confidence_ + 2, fullConfidence);
        if (!firstLock_ && linesSinceLock_ > 40)
            firstLock_ = Train{edge_, period_};
    }

    void nextLine() {
        edge_ += period_;
        const double window = 1.0_us * rate();
        if (const Pulse* pulse = locked() ? nearest(edge_ + leakAt(period_), window, false) : nullptr) {
            follow(*pulse);
        } else if (const auto train = findTrain(edge_)) {
            if (train->period != period_)
                linesSinceLock_ = 0;
            edge_ = train->edge - leakAt(train->period);
            period_ = train->period;
            confidence_ = fullConfidence;
        } else if (locked()) {
            --confidence_;
        } else {
            period_ = hold()&& firstLock_ ? meanPeriod_ : meanPeriod_ = freePeriod();
        }
        const double pull = (rate().value / period_ - freeRun()) / 1000;
        const double delay = (phase.seconds() + staticError.seconds() * pull) * rate();
        lineStart_ = lineEnd_;
        lineEnd_ = std::max(edge_ + delay, lineStart_ + std::max(2.0, period_ / 4));
    }

    PulseFinder finder_;
    LoopGain loop_;
    std::optional<Train> firstLock_;
    std::int64_t lookAhead_ = 0;
    // All in samples. `edge_` is the loop's idea of the sync edge that ends the line being written.
    double edge_ = 0, lineStart_ = 0, lineEnd_ = 0, period_ = 0, meanPeriod_ = 0, width_ = 0;
    double averaged_ = 0, linesSinceLock_ = 0, lastGain_ = 1;
    int confidence_ = 0;
    bool started_ = false;
};

const Registration<LineAfc> registration{
    "line-afc", Family::sync, "The horizontal flywheel: a line oscillator locked to the sync", {"pull-in"}};

} // namespace
} // namespace jungle
