#pragma once

#include <algorithm>
#include <optional>

namespace jungle {

/// A station's subcarrier is a straight line of phase for seconds on end. For as long as a loop's errors agree with
/// that, this gives the gains that fit one line to all of them, which are far lower than a loop could risk.
class PhaseAverager {
public:
    struct Gains {
        double phase, frequency; ///< Shares of the error; the second is for each line.
    };

    /// Takes a line's error, and the gain that the loop would use. Nothing while that is the better.
    std::optional<Gains> next(double error, double loopGain, bool pairsOfLines) {
        seen_ = std::min(seen_ + 1, scatterLines);
        scatter_ += (error * error - scatter_) / seen_;
        bias_ += (error - bias_) / biasLines;
        // Pairs of lines share their noise, and so average half as well.
        const double chance = scatter_ * (pairsOfLines ? 2 : 1) / (2 * biasLines - 1);
        const bool drifted = bias_ * bias_ > sigmas * sigmas * chance;
        // Noise does this now and then. A source that wanders does it again soon, and is left to the loop.
        if (drifted || (loopGain > restless && lines_ > fewest))
            doubt_ += lines_ > 2 * biasLines ? longest : longest / shortening;
        doubt_ = std::max(0.0, doubt_ - 1);
        if (loopGain > restless || doubt_ > longest) {
            lines_ = bias_ = 0;
        } else if (drifted) {
            lines_ /= shortening;
            bias_ /= 2;
        }
        const double n = lines_ = std::min(lines_ + 1, longest);
        const Gains fit{4 / (n + 3), 6 / ((n + 3) * (n + 3))};
        return n > fewest ? std::optional(fit) : std::nullopt;
    }

    /// How many lines the fit covers.
    double lines() const { return lines_; }

private:
    /// A quarter of a second, in which a crystal drifts by well under a degree.
    static constexpr double longest = 4000;
    /// Any fewer leave the frequency in more doubt than the loop has of it.
    static constexpr double fewest = 32;
    /// A mean error over so many lines, and so far beyond chance, is a change of phase.
    static constexpr double biasLines = 64, sigmas = 5.5, scatterLines = 512, shortening = 4;
    /// An adaptive loop asks for this once its errors have three times the power of the noise.
    static constexpr double restless = 0.5;

    double lines_ = 0, seen_ = 0, scatter_ = 0, bias_ = 0;
    double doubt_ = 0; ///< In lines.
};

} // namespace jungle
