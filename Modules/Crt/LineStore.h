#pragma once

#include "Dsp/LineResampler.h"
#include "Dsp/Timing.h"

#include <complex>

namespace jungle {

/// Holds one line of R, G and B until it has ended, and then gives it as pixels.
class LineStore {
public:
    /// A stretch of the line, in fractions of its length from 0H.
    struct Window {
        double start, length;
    };
    static Window bt601Window(const ScanStandard& scan) {
        return {scan.windowStart * scan.lineRate, bt601Width * (scan.lineRate / bt601Rate)};
    }

    /// For `fewestPixels` to `mostPixels` across a window.
    void prepare(Hertz rate, int fewestPixels, int mostPixels);
    void clear() {
        size_ = 0;
        borrowed_ = {};
    }

    /// Feeds one span of a block. When that starts a line, it first calls `ended()` for the line before,
    /// which may use `line()` and `pixels()`.
    template <class Ended>
    void collect(const LineSpan& span, const ConstRgbSamples& block, Ended ended) {
        if (span.startsLine) {
            if (size_ > 0) {
                measure(span.line.period);
                ended();
            }
            clear();
        }
        append(span, block);
    }

    /// False for a line that the start or the end of the signal has cut.
    bool covers(Window window) const;
    const ScanLine& line() const { return line_; }
    /// The line's length in samples. Stretching each line to it takes out time-base error.
    double period() const { return period_; }
    /// Of one of the three, over the whole line.
    float mean(std::size_t channel) const;
    /// What lies outside the line reads as 0 V.
    ConstRgbSamples pixels(Window window, int count);

private:
    void append(const LineSpan& span, const ConstRgbSamples& block);
    void keep(const ConstRgbSamples& samples, std::size_t offset, std::size_t count);
    /// From the line's first sample.
    ConstRgbSamples held() const;
    void measure(double period);

    LineResampler resampler_;
    std::array<std::vector<float>, 3> samples_, pixels_;
    /// A line that ends within its block is read where it lies. These run from its start to the block's end.
    ConstRgbSamples borrowed_;
    ScanLine line_;
    std::size_t margin_ = 0, capacity_ = 0, size_ = 0;
    double origin_ = 0;                  ///< Where 0H lies in the store.
    std::complex<double> placeInSample_; ///< The mean of where 0H falls between two samples, as a phasor.
    double placed_ = 0, period_ = 1, lastMeasured_ = 0, designedStep_ = 0;
};

} // namespace jungle
