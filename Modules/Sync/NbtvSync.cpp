#include "Dsp/Arithmetic.h"
#include "Dsp/Nbtv.h"
#include "Dsp/Timing.h"
#include "Node/Registry.h"
#include "Sync/LookAhead.h"

#include <utility>

namespace jungle {
namespace {

/// The signal has no porches. Its only black is where the first line's pulse is missing, so the row at which
/// the tips stand highest gives both the start of the frame and the depth of the sync.
class NbtvSync final : public Stage {
public:
    Input in{*this, "in", Signal::video, "32-line video, with its sync downwards, at any gain and offset"};
    Output out{*this, "out", Signal::video, "Video with black at 0 and white at 0.7 V"};
    Output timing{*this, "timing", Signal::timing, "Line and frame timing"};
    Readout lock{*this, "lock", Unit::lamp, "Line pulses and the gap between frames are found"};
    Readout lineRate{*this, "line-rate", Unit::hertz, "Line frequency"};

    void prepare(const Setup& setup) override {
        nominal_ = std::max(8.0, setup.rate / nbtv::lineRate);
        period_ = nominal_;
        width_ = std::max<std::size_t>(1, std::size_t(0.8 * (nbtv::syncWidth * setup.rate)));
        ahead_.prepare(std::size_t(5 * nominal_), setup.maxBlock);
        setLatency(ahead_.length());
        heights_ = {};
        drifts_ = {};
        agreement_ = depth_ = peak_ = 0;
        syncs_ = {};
        number_ = firstRow_ = followed_ = gapHeld_ = 0;
    }

    void process(std::size_t count) override {
        if (ahead_.push(in.samples(), position()))
            start();
        for (std::size_t done = 0; done < count;) {
            const double now = ahead_.timeOf(done);
            if (now >= syncs_[1].edge)
                nextLine();
            const Sync &from = syncs_[0], &to = syncs_[1];
            const Stretch piece{done, std::min(count, done + std::size_t(std::max(1.0, std::ceil(to.edge - now))))};
            const double length = to.edge - from.edge;
            drawTiming(piece.of(timing.timingPens()), now - from.edge, length,
                       {float(rowOf(number_ - 3)), nbtv::lines, locked(), locked()});
            // Black is a straight line from tip to tip, which takes out the tilt of a sound card's coupling.
            const double slope = (to.tip - from.tip) / length;
            const Samples video = piece.of(out.samples());
            kernel::ramp(float(from.tip + depth_ + slope * (now - from.edge)), float(slope), video);
            const auto gain =
                float(peakWhite.value / std::max({depth_ * (peakWhite / nbtv::syncDepth), 0.9 * peak_, 1e-9}));
            kernel::mix(piece.of(ahead_.window()), gain, video, -gain, 0, video);
            done = piece.end;
        }
        lock.set(locked());
        lineRate.set(rate().value / period_);
    }

    void rewind() override { ahead_.rewind(); }

private:
    struct Sync {
        double edge = 0, tip = 0; ///< In samples from the start of the signal, and in volts.
    };

    struct Drift {
        double mean = 0, rise = 0; ///< Of a line, and of the tips from its start to its end.
    };

    bool locked() const { return agreement_ > 0.6 && depth_ > 0.08 * peak_ && gapHeld_ > 5 * nbtv::lines / 4; }
    static std::size_t slot(std::int64_t number) {
        return std::size_t((number % nbtv::lines + nbtv::lines) % nbtv::lines);
    }
    std::size_t rowOf(std::int64_t number) const { return slot(number - firstRow_); }
    ConstSamples stretch(double from, double length) const { return ahead_.from(std::ceil(from), length); }

    /// After a rewind, it counts back from where it had got to.
    void start() {
        const auto back = std::int64_t(std::ceil((syncs_[0].edge - ahead_.timeOf(0)) / period_));
        const double edge = syncs_[0].edge - double(back) * period_;
        for (std::size_t k = 0; k < syncs_.size(); ++k)
            syncs_[k].edge = edge + double(k) * period_;
        number_ -= back;
        misses_ = 0;
    }

    /// The time at which the signal falls into its lowest stretch as wide as a pulse.
    double findPulse(double from, double length) const {
        const ConstSamples video = stretch(from, length + double(width_));
        std::size_t lowest = 0;
        double sum = 0;
        double least = 0;
        for (std::size_t i = 0; i + width_ < video.size(); ++i)
            if (sum += video[i + width_] - video[i]; sum < least) {
                least = sum;
                lowest = i + 1;
            }
        const double tip = kernel::sum(video.subspan(lowest, width_)) / double(width_);
        const double slice = tip + std::max(depth_ / 2, 0.1 * peak_);
        std::size_t i = lowest + width_ / 2;
        while (i > 1 && video[i - 1] < slice)
            --i;
        const double back = i > 0 ? (slice - video[i]) / (video[i - 1] - video[i]) : 0;
        return std::ceil(from) + double(i) - (back > 0 && back < 1 ? back : 0);
    }

    void nextLine() {
        std::shift_left(syncs_.begin(), syncs_.end(), 1);
        ++number_;
        Sync& sync = syncs_[3];
        sync.edge = syncs_[2].edge + period_;
        if (syncs_[2].edge < 0)
            return;
        const double found = findPulse(sync.edge - period_ / 2, period_);
        const double error = found - sync.edge;
        const bool near = std::abs(error) < period_ / 16;
        const bool gap = locked() && rowOf(number_) == 0;
        agreement_ += (double(near) - agreement_) / nbtv::lines;
        misses_ = near ? 0 : misses_ + 1;
        if (near && !gap) {
            const double gain = std::max(0.2, 4 / (double(++followed_) + 4));
            sync.edge += gain * error;
            period_ = std::clamp(period_ + gain * gain / 4 * error, 0.94 * nominal_, 1.06 * nominal_);
        } else if (misses_ > 2) {
            sync.edge = found;
            followed_ = misses_ = 0;
        }
        sync.tip = levelOfPulse(sync.edge);
        findFrame();
    }

    /// At the middle of the shortest pulse, under a window that cancels a sound card's ringing.
    double levelOfPulse(double edge) const {
        const double width = nominal_ * (nbtv::syncWidth * nbtv::lineRate);
        const auto at = [&](double side) {
            const double place = edge + width / 2 + side * std::max(width / 5, std::min(1.0, width / 3));
            const ConstSamples pair = stretch(std::floor(place), 2);
            return std::lerp(pair[0], pair[1], place - std::floor(place));
        };
        const double level = (at(-1) + 2 * at(0) + at(1)) / 4;
        return std::isfinite(level) ? level : 0;
    }

    double meanOfLine(const Sync& start) const {
        const ConstSamples line = stretch(start.edge, period_);
        const double mean = kernel::sum(line) / double(line.size());
        return std::isfinite(mean) ? mean : 0;
    }

    /// The share of a line's mean that a coupling capacitor takes from the tips during it, fitted over the frame.
    double droop() const {
        constexpr int fitted = nbtv::lines - 2; // all but the lines either side of the gap
        double means = 0, rises = 0, squares = 0, products = 0;
        for (int row = 1; row <= fitted; ++row) {
            const auto [mean, rise] = drifts_[slot(firstRow_ + row)];
            means += mean;
            rises += rise;
            squares += mean * mean;
            products += mean * rise;
        }
        // Lines that differ by much less than the sync's depth say nothing of it.
        const double spread = squares - means * means / fitted + depth_ * depth_;
        return spread > 0 ? std::max(0.0, (means * rises / fitted - products) / spread) : 0;
    }

    void findFrame() {
        Sync& middle = syncs_[2];
        if (syncs_[0].edge < 0) {
            syncs_[0].tip = syncs_[1].tip = middle.tip = syncs_[3].tip;
            return;
        }
        const double meanBefore = meanOfLine(syncs_[1]), meanAfter = meanOfLine(middle);
        drifts_[slot(number_ - 2)] = {meanBefore, middle.tip - syncs_[1].tip};
        // The tips bend where the picture's mean changes, as it does at the gap from one side to the other.
        const double bend = locked() ? droop() * (meanAfter - meanBefore) : 0;
        const double between = (syncs_[1].tip + syncs_[3].tip + bend) / 2;
        double& height = heights_[slot(number_ - 1)];
        height += (middle.tip - between - height) * (locked() && rowOf(number_ - 1) == 0 ? 0.6 : 1);
        const auto highest = std::ranges::max_element(heights_);
        const std::int64_t before = std::exchange(firstRow_, highest - heights_.begin());
        depth_ = *highest;
        const bool alone = std::ranges::count_if(heights_, [&](double each) { return each > 0.6 * depth_; }) == 1;
        gapHeld_ = alone && firstRow_ == before ? gapHeld_ + 1 : 0;
        if (rowOf(number_ - 1) == 0)
            middle.tip = between;
        // White is the brightest stretch as long as a pulse, since a single sample may be only ringing.
        peak_ *= 1 - 1.0 / 400;
        for (ConstSamples rest = stretch(middle.edge, period_); rest.size() >= width_; rest = rest.subspan(width_))
            if (const double white = kernel::sum(rest.first(width_)) / double(width_) - middle.tip - depth_;
                std::isfinite(white))
                peak_ = std::max(peak_, white);
    }

    LookAhead ahead_;
    std::array<Sync, 4> syncs_; ///< The two ends of the line being put out, and the next two.
    std::array<double, nbtv::lines> heights_{};
    std::array<Drift, nbtv::lines> drifts_{};
    std::size_t width_ = 1;
    std::int64_t number_ = 0, firstRow_ = 0, followed_ = 0, misses_ = 0, gapHeld_ = 0;
    double nominal_ = 1, period_ = 1, agreement_ = 0, depth_ = 0, peak_ = 0;
};

const Registration<NbtvSync> registration{"nbtv-sync", Family::sync,
                                          "Time base and black level for 32-line narrow-band television"};

} // namespace
} // namespace jungle
