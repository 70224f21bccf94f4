#include "Dsp/Arithmetic.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/Timing.h"
#include "Node/Registry.h"

#include <Eigen/Dense>

namespace jungle {
namespace {

/// A carrier goes round a circle, which a receiver's faults move and squash. Fitting that ellipse holds where
/// the usual moments fail: FM near 0 Hz has a mean and an image of its own.
class EllipseFit {
public:
    struct Result {
        Eigen::Vector2d centre = Eigen::Vector2d::Zero();
        Eigen::Matrix2d rounding = Eigen::Matrix2d::Identity();
        double scatter = 1; ///< The variance of the power against its mean squared: 0 for FM, and 1 for noise.
    };

    void add(double x, double y) {
        const Eigen::Vector<double, 6> terms{x * x - y * y, 2 * x * y, x, y, 1, x * x + y * y};
        sums_.noalias() += terms * terms.transpose();
    }
    void fade(double kept) {
        sums_ *= kept;
        if (!sums_.allFinite())
            sums_.setZero();
    }

    /// Nothing unless the signal goes well round a plausible ellipse.
    std::optional<Result> solve() const {
        const double count = sums_(4, 4);
        const Eigen::Vector<double, 5> wanted = sums_.col(5).head<5>();
        const Eigen::Vector<double, 5> fit = sums_.topLeftCorner<5, 5>().ldlt().solve(wanted);
        const double squash = std::hypot(fit[0], fit[1]);
        if (!(squash < 0.6))
            return std::nullopt;
        const Eigen::Matrix2d shape{{1 - fit[0], -fit[1]}, {-fit[1], 1 + fit[0]}};
        const Eigen::Vector2d centre = shape.inverse() * fit.segment<2>(2) / 2;
        const double power = fit[4] + centre.dot(shape * centre);
        const double scatter = std::max(0.0, sums_(5, 5) - fit.dot(wanted)) / count / (power * power);
        if (!(scatter < 0.85 && (mean() - centre).squaredNorm() < 0.7 * power))
            return std::nullopt;
        // The square root of `shape`, scaled to keep areas.
        const Eigen::Matrix2d root = shape + Eigen::Matrix2d::Identity() * std::sqrt(shape.determinant());
        return Result{centre, root / std::sqrt(root.determinant()), scatter};
    }

    Eigen::Vector2d mean() const { return sums_.col(4).segment<2>(2) / sums_(4, 4); }
    Eigen::Matrix2d covariance() const {
        return sums_.block<2, 2>(2, 2) / sums_(4, 4) - mean() * mean().transpose();
    }

private:
    Eigen::Matrix<double, 6, 6> sums_ = Eigen::Matrix<double, 6, 6>::Zero();
};

class IqCorrector final : public Stage {
public:
    enum class Source { any, iq, lowIf };

    Input in{*this, "in", Signal::iq, "A sound card's left and right"};
    Output out{*this, "out", Signal::iq, "True I and Q"};
    Choice<Source> source{*this,
                          "source",
                          Source::any,
                          {"auto", "iq", "low-if"},
                          "I and Q, or a real carrier in one channel or both"};
    Toggle balance{*this, "balance", true, "Take out DC, unequal gain, phase error and a skew of one sample"};
    Readout real{*this, "low-if", Unit::lamp, "There is one real signal, and Q is made from it"};
    Readout gainError{*this, "gain-error", Unit::decibels, "Of Q against I"};
    Readout phaseError{*this, "phase-error", Unit::degrees, "By which Q leans towards I"};
    Readout skew{*this, "skew", Unit::none, "Samples by which Q is late"};

    void prepare(const Setup& setup) override {
        for (std::size_t c = 0; c < 2; ++c) {
            past_[c].prepare(taps - 1, setup.maxBlock);
            hilbert_[c].resize(taps);
        }
        const auto upperHalf = [&](Hertz f) { return std::abs(f / setup.rate - 0.25) < 0.238 ? 2.0 : 0.0; };
        designResponse(IqSamples{hilbert_[0], hilbert_[1]}, setup.rate, upperHalf, 9);
        std::ranges::reverse(hilbert_[1]);
        setLatency(middle);
        stride_ = 1 + std::int64_t(setup.rate / 400.0_kHz);
        cell_ = stride_ * 2048;
        fits_ = {};
        found_ = {};
        late_ = 0;
        lone_.reset();
    }

    void process(std::size_t count) override {
        const ConstIqSamples window{past_[0].push(in[0]), past_[1].push(in[1])};
        for (std::size_t done = 0; done < count;) {
            const std::int64_t now = position() + std::int64_t(done);
            const Stretch piece{done, std::min(count, done + std::size_t(cell_ - now % cell_))};
            if (now % cell_ == 0 && now > 0)
                judge();
            // The history holds silence at first, which lies on no ellipse.
            for (std::size_t i = done + std::size_t((stride_ - now % stride_) % stride_); i < piece.end;
                 i += std::size_t(stride_))
                for (std::size_t k = 0; k < fits_.size() && position() + std::int64_t(i) >= std::int64_t(taps); ++k)
                    fits_[k].add(window.re[i + middle], window.im[i + middle + k - 1]);
            correct(window.subspan(done, piece.size() + taps - 1), piece.of(out.iq()));
            done = piece.end;
        }
    }

    void rewind() override { std::ranges::for_each(past_, &History::clear); }

private:
    static constexpr std::size_t taps = 255, middle = taps / 2;

    void correct(ConstIqSamples window, IqSamples result) {
        const bool makesQ = source() == Source::any ? lone_.has_value() : source() == Source::lowIf;
        real.set(makesQ);
        if (makesQ) {
            const ConstSamples signal = lone_ == 1 ? window.im : window.re;
            kernel::correlate(signal, hilbert_[0], result.re);
            kernel::correlate(signal, hilbert_[1], result.im);
            return;
        }
        const EllipseFit::Result fit = balance() ? found_ : EllipseFit::Result{};
        const Eigen::Matrix2f gains = fit.rounding.cast<float>();
        const Eigen::Vector2f offsets = -gains * fit.centre.cast<float>();
        const ConstSamples i = window.re.subspan(middle);
        const ConstSamples q = window.im.subspan(middle + std::size_t(balance() ? late_ : 0));
        kernel::mix(i, gains(0, 0), q, gains(0, 1), offsets[0], result.re);
        kernel::mix(i, gains(1, 0), q, gains(1, 1), offsets[1], result.im);
    }

    void judge() {
        // An AM carrier at 0 Hz also moves along a line, but keeps to one side.
        const Eigen::Matrix2d spread = fits_[1].covariance();
        const bool flat = spread.determinant() < 0.01 * spread.trace() * spread.trace();
        lone_ = flat && fits_[1].mean().squaredNorm() < spread.trace()
                    ? std::optional(int(spread(1, 1) > 2 * spread(0, 0)))
                    : std::nullopt;

        const auto present = fits_[late_ + 1].solve();
        found_ = present.value_or(found_);
        double toBeat = present ? present->scatter / 2 - 1e-9 : 0.1;
        for (const int late : {0, -1, 1})
            if (const auto other = fits_[late + 1].solve(); other && other->scatter < toBeat) {
                found_ = *other;
                late_ = late;
                toBeat = other->scatter / 2 - 1e-9;
            }
        for (EllipseFit& fit : fits_)
            fit.fade(1 - 1.0 / 24);

        const Eigen::Matrix2d fault = found_.rounding.inverse();
        gainError.set(toDecibels(fault.row(1).norm() / fault.row(0).norm()));
        phaseError.set(std::asin(fault.row(0).normalized().dot(fault.row(1).normalized())) / radians(1));
        skew.set(late_);
    }

    std::array<History, 2> past_;
    std::array<std::vector<float>, 2> hilbert_;
    std::array<EllipseFit, 3> fits_; ///< With Q a sample early, on time, and a sample late.
    EllipseFit::Result found_;
    std::optional<int> lone_; ///< The channel that holds a real signal.
    std::int64_t stride_ = 1, cell_ = 1;
    int late_ = 0;
};

const Registration<IqCorrector> registration{
    "iq-corrector", Family::intermediate,
    "Blindly mends the I and Q of a sound-card receiver, or makes Q for a low IF"};

} // namespace
} // namespace jungle
