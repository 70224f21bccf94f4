#pragma once

#include "Dsp/Standards.h"

#include <complex>
#include <optional>
#include <vector>

namespace jungle {

/// A composite signal cut into lines at its own sync edges, with no flywheel.
class VideoLines {
public:
    struct Line {
        double start;      ///< 0H, in samples.
        double syncLength; ///< In samples.
        double tip, blanking;
        long count = 0; ///< Line periods since the first.
        int field = 0;  ///< Field syncs before it.
        /// Lines since the start of field sync, as in a `LineLabel`. With no field sync, all is picture.
        double row = 100;
        /// In the standard's numbering; 0 if the signal holds no field sync.
        int number = 0;
        bool inPicture = true;
        bool inBlanking = false; ///< Between field sync and the picture, where test signals go.
    };

    /// Finds the lines with an ordinary sync pulse. Throws if there are too few.
    VideoLines(ConstSamples composite, Hertz rate);

    /// Samples of `line` from one time to another, in the signal or in `source`, which is in step with it.
    ConstSamples stretch(const Line& line, Seconds from, Seconds to) const {
        return stretch(signal, line, from, to);
    }
    ConstSamples stretch(ConstSamples source, const Line& line, Seconds from, Seconds to) const;
    /// The mean there, above blanking.
    double level(const Line& line, Seconds from, Seconds to) const;
    /// The phasor of a tone there, against sample 0 of the signal.
    std::complex<double> tone(const Line& line, Seconds from, Seconds to, Hertz frequency) const;

    std::vector<float> signal; ///< With sync downwards.
    Hertz rate;
    bool inverted = false;
    std::vector<Line> lines;
    std::vector<double> fieldStarts; ///< In samples.
    Hertz lineRate;
    const ScanStandard* scan = nullptr;
    std::optional<double> fieldLines; ///< With two field syncs or more.
    /// Steps in the line timing, as lost samples or an edit leave. If most of the signal lies between two
    /// of them it is `trimmed` to that.
    std::size_t jumps = 0;
    bool trimmed = false;
    double syncDepth = 0, blanking = 0;

private:
    void findLines();
    void countLines();
    void dropBrokenLines(double period);
    void countFields();
    void numberLines();
};

} // namespace jungle
