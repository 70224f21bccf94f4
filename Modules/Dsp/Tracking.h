#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

/// Filters for loops that run once a line. A real set has one time constant for tapes and another for
/// weak stations; these choose their own, by comparing each error with the noise.
namespace jungle {

/// Follows a level: quickly while it is moving, and with long averaging while it is only noisy.
class LevelFollower {
public:
    explicit LevelFollower(double slowestGain) : slowest_(slowestGain) {}

    double add(double measured) {
        if (!std::isfinite(measured))
            return level_;
        // Noise does not keep to one side for long. If the error does, what was learnt no longer holds.
        oneSided_ = (measured - level_) * lastError_ > 0 ? oneSided_ + 1 : 0;
        if (oneSided_ > 20)
            restart();
        const double error = count_ == 0 ? 0 : measured - level_;
        const double change = (error - lastError_) * (error - lastError_) / 2;
        count_ = std::min(count_ + 1, 1 / slowest_);
        // A step is not noise, so one line may raise the estimate only so far.
        noise_ += (std::min(change, count_ < 8 ? change : 9 * noise_ + 1e-12) - noise_) / std::min(count_, 64.0);
        bias_ += (error - bias_) / 8;
        lastError_ = error;
        // Noise alone gives a squared bias of a fifteenth of its variance; this waits for four sigma.
        const double urgency = bias_ * bias_ / (noise_ + 1e-18) / 4 - 0.27;
        return level_ += std::clamp(urgency, 1 / count_, 1.0) * (measured - level_);
    }

    /// The next value is taken as it is.
    void restart() { count_ = bias_ = oneSided_ = 0; }
    double level() const { return level_; }
    bool primed() const { return count_ > 0; }

private:
    double slowest_, level_ = 0, count_ = 0, noise_ = 0, bias_ = 0, lastError_ = 0, oneSided_ = 0;
};

/// The gain for a phase loop that can measure its own noise: the share of the error that is not noise.
class LoopGain {
public:
    double next(double error, double noiseVariance, double slowest) {
        count_ = std::min(count_ + 1, 48.0);
        noise_ += (noiseVariance - noise_) / count_;
        const double power = error * error;
        const double ordinary = 25 * noise_;
        errors_ += (std::min(power, 4 * ordinary) - errors_) / count_;
        return power > ordinary ? 1 : std::clamp(1 - 1.6 * noise_ / (errors_ + 1e-30), std::min(slowest, 1.0), 1.0);
    }

    double noiseVariance() const { return noise_; }

private:
    double count_ = 0, noise_ = 0, errors_ = 0;
};

/// The median of the last few values.
template <std::size_t Length>
class RunningMedian {
public:
    float add(float value) {
        value = std::isnan(value) ? 0 : value;
        std::size_t count = std::min(added_, Length);
        const float oldest = std::exchange(values_[added_++ % Length], value);
        // The oldest leaves a gap in the sorted values, which moves to where the new one belongs.
        std::size_t gap = count;
        if (count == Length)
            gap = std::size_t(std::ranges::count_if(sorted_, [&](float each) { return each < oldest; }));
        else
            ++count;
        for (; gap > 0 && sorted_[gap - 1] > value; --gap)
            sorted_[gap] = sorted_[gap - 1];
        for (; gap + 1 < count && sorted_[gap + 1] < value; ++gap)
            sorted_[gap] = sorted_[gap + 1];
        sorted_[gap] = value;
        return sorted_[count / 2];
    }

private:
    std::array<float, Length> values_{}, sorted_{};
    std::size_t added_ = 0;
};

/// A level that one bad line cannot move. It takes the median of each three lines afresh, since a running
/// median would make the noise look like movement.
class SteadyLevel {
public:
    explicit SteadyLevel(double slowestGain) : follower_(3 * slowestGain) {}

    double add(double measured) {
        const float median = median_.add(float(measured));
        return ++count_ % 3 == 0 ? follower_.add(median) : level();
    }

    double level() const { return follower_.level(); }
    bool primed() const { return follower_.primed(); }

private:
    RunningMedian<3> median_;
    LevelFollower follower_;
    unsigned count_ = 0;
};

} // namespace jungle
