#include "Chroma/CombKernels.h"
#include "Chroma/LineMemory.h"
#include "Dsp/FilterDesign.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

/// Half-widths of the centre band and of all three, and the weights of the evidence. They were fitted for
/// the least error over a set of photographs, text and a zone plate.
struct Tuning {
    Hertz inner, outer;
    comb::Evidence evidence;
};
constexpr Tuning ntscTuning{0.62_MHz, 2.5_MHz, {0.045F, 0.012F, 0.75F, 0.03F}};
constexpr Tuning palTuning{0.7_MHz, 2.05_MHz, {0.14F, 0.02F, 1.9F, 0.075F}};
/// SECAM cannot be combed: its centre band is a plain trap.
constexpr Tuning secamTuning{1.15_MHz, 2.0_MHz, {}};

/// The gain between two points of the luma's path, as it was over the last whole line.
class GainMeter {
public:
    void add(const LineSpan& span, ConstSamples before, ConstSamples after) {
        if (span.startsLine) {
            if (const double gain = product_ / power_; power_ > 0 && std::isfinite(gain))
                gain_ = float(gain);
            product_ = power_ = 0;
        }
        product_ += kernel::dot(span.of(before), span.of(after));
        power_ += kernel::dot(span.of(before), span.of(before));
    }

    float gain() const { return gain_; }

private:
    double product_ = 0, power_ = 0;
    float gain_ = 1;
};

class LineComb final : public Stage {
public:
    Input in{*this, "in", Signal::video, "Composite video at its standard level"};
    Input timing{*this, "timing", Signal::timing, "Finds the neighbouring lines"};
    Input system{*this, "system", Signal::control, "NTSC combs with the next lines, and PAL with the next but one"};
    Input apart{
        *this, "s-chroma", Signal::video,
        "S-video's chroma. While it has a signal, the input is taken as luma alone, and both pass unfiltered",
        Need::optional};
    Input unlevelled{*this, "s-luma", Signal::video,
                     "The input as it was before its AGC, so that S-video's chroma is given the same gain",
                     Need::optional};
    Output luma{*this, "luma", Signal::video, "The input less the chroma"};
    Output chroma{*this, "chroma", Signal::video, "Chroma"};
    Readout combing{*this, "combing", Unit::lamp, "The signal is standard enough to comb; if not, this is a trap"};

    void prepare(const Setup& setup) override {
        lines_.prepare(setup.rate);
        agc_ = {};
        memory_.prepare(136.0_us, spacing, setup.rate, setup.maxBlock);
        scratch_.resize(tapsSpanning(1.3_us, setup.rate));
        taps_.resize(scratch_.size() / 2 + 1);
        for (History& part : parts_)
            part.prepare(scratch_.size() - 1, LineMemory::longestPiece);
        widestReach_ = comb::stridesReached * comb::strideFor(describe(System::palM).subcarrier, setup.rate);
        for (History& band : bands_)
            band.prepare(2 * widestReach_, LineMemory::longestPiece);
        setLatency(apart.connected() ? 0 : memory_.delay() + lag());
        designed_ = nullptr;
        combed_ = 0;
    }

    double costPerSample() const override { return 3.5; }

    void process(std::size_t) override {
        if (apart.connected())
            passApart();
        else
            memory_.process(in.samples(), timing.timingWaves(), system.wave(), position(),
                            [&](const LineMemory::Piece& piece) { separate(piece); });
        combing.set(combed_ > 0.5);
    }

    void rewind() override { memory_.clear(); }

private:
    std::size_t lag() const { return taps_.size() - 1 + widestReach_; }

    static int spacing(const TvSystem& standard, const LineLabel&) {
        return standard.coding == ColourCoding::pal ? 2 : standard.coding == ColourCoding::ntsc ? 1 : 0;
    }

    static const Tuning& tuningFor(const TvSystem& standard) {
        return standard.coding == ColourCoding::secam ? secamTuning
               : standard.coding == ColourCoding::pal ? palTuning
                                                      : ntscTuning;
    }

    /// Band 0 passes the subcarrier exactly, the others stop it exactly, and none passes DC; so a flat
    /// colour comes apart with nothing left over.
    void design(const TvSystem& standard) {
        designed_ = &standard;
        const Tuning& tuning = tuningFor(standard);
        const Hertz centre = standard.subcarrier;
        const std::array<std::array<Hertz, 2>, 3> edges{{{centre - tuning.inner, centre + tuning.inner},
                                                         {centre - tuning.outer, centre - tuning.inner},
                                                         {centre + tuning.inner, centre + tuning.outer}}};
        const std::size_t reach = taps_.size() - 1;
        for (std::size_t band = 0; band < edges.size(); ++band) {
            designResponse(
                Samples(scratch_), rate(),
                [&](Hertz f) { return f > edges[band][0] && f < edges[band][1] ? 1.0 : 0.0; }, 2.5);
            kernel::scale(scratch_, 1, -kernel::sum(scratch_) / float(scratch_.size()), scratch_);
            const auto gain = float(responseAt(scratch_, centre, rate()).real());
            for (std::size_t k = 0; k <= reach; ++k)
                taps_[k][band] = band == 0 ? scratch_[reach + k] / std::max(gain, 0.5F)
                                           : scratch_[reach + k] - gain * taps_[k][0];
        }
    }

    void passApart() {
        luma.pass(in);
        lines_.split(timing.timingWaves(), position(), [&](const LineSpan& span) {
            agc_.add(span, unlevelled.samples(), in.samples());
            kernel::scale(span.of(apart.samples()), agc_.gain(), 0, span.of(chroma.samples()));
        });
    }

    void separate(const LineMemory::Piece& piece) {
        if (&piece.system != designed_)
            design(piece.system);
        const std::size_t count = piece.size();
        const auto fresh = [count](Samples window) { return window.last(count); };
        const Samples alternating = parts_[0].extend(count);
        const Samples shared = parts_[1].extend(count);
        const ConstSamples earlier = piece.earlier.empty() ? piece.later : piece.earlier;
        if (earlier.empty()) {
            copy(piece.centre, fresh(alternating));
            kernel::fill(0, fresh(shared));
        } else {
            comb::split(piece.centre, earlier, piece.later.empty() ? earlier : piece.later, fresh(alternating),
                        fresh(shared));
        }
        if (piece.startsLine)
            combed_ += (double(!earlier.empty()) - combed_) / 64;

        std::array<Samples, 5> bands;
        for (std::size_t i = 0; i < bands.size(); ++i)
            bands[i] = bands_[i].extend(count);
        comb::filterBank(alternating, taps_, {fresh(bands[0]), fresh(bands[1]), fresh(bands[2])});
        comb::filterPair(shared, taps_, {fresh(bands[3]), fresh(bands[4])});

        const Samples colour = piece.of(chroma.samples());
        if (hasBurst(piece.system)) {
            const std::size_t stride = comb::strideFor(piece.system.subcarrier, rate());
            const auto from = [&](std::size_t i) {
                return bands[i].subspan(widestReach_ - comb::stridesReached * stride);
            };
            comb::weigh({from(0), from(1), from(2), from(3), from(4)}, tuningFor(piece.system).evidence, stride,
                        colour);
        } else if (piece.system.coding == ColourCoding::secam) {
            std::copy_n(bands[0].data() + widestReach_, count, colour.begin());
        } else {
            kernel::fill(0, colour);
        }
        kernel::mix(piece.delayed(lag()), 1, colour, -1, 0, piece.of(luma.samples()));
    }

    LineTracker lines_;
    GainMeter agc_;
    LineMemory memory_;
    std::array<History, 2> parts_;
    std::array<History, 5> bands_;

    std::vector<float> scratch_;
    std::vector<comb::BankTap> taps_;
    std::size_t widestReach_ = 0;
    const TvSystem* designed_ = nullptr;
    double combed_ = 0;
};

const Registration<LineComb> registration{"line-comb", Family::chroma,
                                          "Adaptive three-line comb: parts luma from chroma in NTSC and PAL"};

} // namespace
} // namespace jungle
