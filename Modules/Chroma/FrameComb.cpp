#include "Chroma/CombKernels.h"
#include "Chroma/LineMemory.h"
#include "Chroma/TransformComb.h"
#include "Dsp/FilterDesign.h"
#include "Dsp/Fir.h"
#include "Dsp/WaveRing.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class FrameComb final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video at its standard level"};
    Input fallback{*this, "chroma", Signal::video,
                   "Chroma from a line comb or a band-pass, for what cannot be combed across fields"};
    Input timing{*this, "timing", Signal::timing, "Finds the same line of other frames"};
    Input system{*this, "system", Signal::control,
                 "NTSC combs with the next frames, and PAL with the next but one"};
    Output luma{*this, "luma", Signal::video, "The input less the chroma"};
    Output chroma{*this, "chroma", Signal::video, "Chroma"};
    Output timingOut{*this, "timing", Signal::timing,
                     "Timing for the stages after, which spares them frame stores of their own"};
    Output systemOut{*this, "system", Signal::control, "The system, likewise"};
    Toggle sVideo{*this, "s-video", false, "The input is luma alone, so it and the chroma pass as they are",
                  Change::rebuild};
    Readout combing{*this, "combing", Unit::lamp, "The signal is standard enough to comb across frames"};

    void prepare(const Setup& setup) override {
        if (sVideo())
            return;
        memory_.prepare(TransformComb::reach, spacing, setup.rate, setup.maxBlock);
        lowPass_.prepare(tapsSpanning(1.2_us, setup.rate), LineMemory::longestPiece);
        lowPass_.design([&](Samples taps) { designLowPass(taps, 0.9_MHz, setup.rate, 50); });
        stride_ = comb::strideFor(ntscSubcarrier, setup.rate);
        const std::size_t reach = comb::stridesReached * stride_;
        for (History* history : {&moving_, &still_, &motion_})
            history->prepare(lowPass_.delay() + 2 * reach, LineMemory::longestPiece);
        lowMotion_.prepare(2 * reach, LineMemory::longestPiece);
        lag_ = lowPass_.delay() + reach;
        setLatency(memory_.delay() + lag_);
        movingChroma_.prepare(memory_.delay() + setup.maxBlock);
        transform_.prepare(setup.rate, memory_.delay(), setup.maxBlock);
        for (WaveDelay& delay : delays_)
            delay.prepare(latency(), setup.maxBlock);
        lowPower_ = allowedPower_ = motionPower_ = unrest_ = combed_ = 0;
    }

    double costPerSample() const override { return sVideo() ? 0 : 13; }

    void process(std::size_t) override {
        if (sVideo())
            return passApart();
        movingChroma_.write(position(), fallback.samples());
        transform_.process(in.samples(), timing.timingWaves(), system.wave(), position(), movingChroma_);
        movingChroma_.read(position() - std::int64_t(memory_.delay()), chroma.samples());
        delays_[0].process(timing.wave(0), timingOut.pen(0));
        delays_[1].process(timing.wave(1), timingOut.pen(1));
        delays_[2].process(system.wave(), systemOut.pen());
        memory_.process(in.samples(), timing.timingWaves(), system.wave(), position(),
                        [&](const LineMemory::Piece& piece) { separate(piece); });
        combing.set(combed_ > 0.5);
    }

    void rewind() override {
        if (sVideo())
            return;
        memory_.clear();
        movingChroma_.clear();
        transform_.rewind();
        std::ranges::for_each(delays_, &WaveDelay::clear);
    }

private:
    /// Both neighbours have the same subcarrier, so any difference between them is motion. That of whole lines
    /// is given this weight, which leans towards the transform, whose errors are the milder to look at.
    static constexpr double unrestWeight = 3;

    /// A line 20 dB calmer than those above has left the moving thing behind, and they are forgotten sooner.
    static constexpr double stilled = 0.01;

    /// With one neighbour, the most power below the chroma band that passes for stillness, beside that of the
    /// candidates' difference. Detail of an even spectrum that moves gives four times as much.
    static constexpr double calmShare = 0.03;
    /// To that is added what the low-pass lets through of the chroma itself: 40 dB down, at its sharpest edges.
    static constexpr double chromaLeak = 1e-4;

    static int spacing(const TvSystem& standard, const LineLabel& line) {
        const auto frame = int(2 * line.fieldLines);
        return standard.coding == ColourCoding::pal ? 2 * frame : standard.coding == ColourCoding::ntsc ? frame : 0;
    }

    void passApart() {
        luma.pass(in);
        chroma.pass(fallback);
        timingOut.pass(timing);
        systemOut.pass(system);
    }

    void startLine(const LineMemory::Piece& piece) {
        // With one neighbour, motion shows only below the chroma band, and fine moving detail can hide.
        // So it is used only while the lines above have been calm from end to end.
        calm_ = lowPower_ <= allowedPower_ + 1e-6;
        lowPower_ *= 0.9;
        allowedPower_ *= 0.9;
        // Fine detail that moves can look the same in both neighbours, at a point; but not all along several lines.
        const double motion = std::exchange(motionPower_, 0) * (scan625.lineRate / rate());
        const double lines = motion < stilled * unrest_ ? 2 : 8;
        unrest_ = std::isfinite(motion) ? std::max(motion, unrest_ + (motion - unrest_) / lines) : 0;
        combed_ += (double(!piece.earlier.empty() || !piece.later.empty()) - combed_) / 64;
    }

    void separate(const LineMemory::Piece& piece) {
        if (piece.startsLine)
            startLine(piece);
        const std::size_t count = piece.size();
        const Samples colour = piece.of(chroma.samples());
        const Samples spare = piece.of(luma.samples());
        const ConstSamples moving = moving_.push(colour);
        const Samples still = still_.extend(count);
        const Samples motion = motion_.extend(count);
        const Samples lowMotion = lowMotion_.extend(count);

        const ConstSamples earlier = piece.earlier.empty() ? piece.later : piece.earlier;
        const ConstSamples later = piece.later.empty() ? piece.earlier : piece.later;
        if (earlier.empty()) {
            copy(colour, still.last(count));
            kernel::fill(0, motion.last(count));
        } else {
            comb::split(piece.centre, earlier, later, still.last(count), spare);

            kernel::mix(earlier, 1, later, -1, 0, motion.last(count));
            motionPower_ += kernel::dot(motion.last(count), motion.last(count));
        }
        lowPass_.process(still.last(count), lowMotion.last(count));
        kernel::mix(still.last(count), 1, colour, -1, 0, spare);
        allowedPower_ += calmShare * kernel::dot(spare, spare) + chromaLeak * kernel::dot(colour, colour);
        lowPower_ += kernel::dot(lowMotion.last(count), lowMotion.last(count));

        const bool blind = earlier.data() == later.data() && !calm_;
        comb::blend({moving, still, motion, lowMotion, blind ? 100 : float(unrestWeight * unrest_)}, stride_,
                    colour);
        kernel::mix(piece.delayed(lag_), 1, colour, -1, 0, piece.of(luma.samples()));
    }

    LineMemory memory_;
    SampleRing movingChroma_;
    TransformComb transform_;
    std::array<WaveDelay, 3> delays_;
    Fir lowPass_;
    History moving_, still_, motion_, lowMotion_;
    std::size_t stride_ = 1, lag_ = 0;
    double lowPower_ = 0, allowedPower_ = 0, motionPower_ = 0, unrest_ = 0, combed_ = 0;
    bool calm_ = true;
};

const Registration<FrameComb> registration{
    "frame-comb", Family::chroma,
    "Comb across frames: exact where the picture is still, and a transform of seven fields where it moves"};

} // namespace
} // namespace jungle
