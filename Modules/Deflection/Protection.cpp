#include "Dsp/Picture.h"
#include "Node/Registry.h"

namespace jungle {
namespace {

class Protection final : public Stage {
public:
    enum class Fault { above, below };

    Input in{*this, "in", Signal::control, "The voltage that is watched"};
    Input other{*this, "other", Signal::control, "Another protection's output, to pass on", Need::optional};
    Output out{*this, "out", Signal::control, "1 when tripped"};
    Choice<Fault> fault{
        *this, "fault", Fault::above, {"above", "below"}, "The side of the threshold that is a fault"};
    Parameter threshold{*this, "threshold", 2.6, {-12, 12}, Unit::volts, "Where a fault begins"};
    Parameter delay{*this, "delay", 0, {0, 10}, Unit::seconds, "A shorter fault is ignored"};
    Toggle latch{*this, "latch", true, "Stays tripped until the set is switched off"};
    Readout tripped{*this, "tripped", Unit::lamp, "This protection, or the other, has acted"};

    void prepare(const Setup&) override { rewind(); }

    void rewind() override {
        faulty_ = 0;
        latched_ = false;
    }

    double costPerSample() const override { return 0.05; }

    void process(std::size_t count) override {
        if (count == 0)
            return;
        out.pass(other);
        const auto findFault = fault() == Fault::above ? &WaveView::findAbove : &WaveView::findBelow;
        const auto findHealth = fault() == Fault::above ? &WaveView::findBelow : &WaveView::findAbove;
        const auto grace = std::size_t(delay.seconds() * rate());
        latched_ = latched_ && latch();
        // A feedback cable is silent until its first sample arrives, and that is no fault.
        auto at =
            std::size_t(std::clamp<std::int64_t>(std::int64_t(in.lag()) - position(), 0, std::int64_t(count)));
        bool acting = false;
        while (at < count && !latched_) {
            if (faulty_ == 0)
                at += (in.wave().subspan(at).*findFault)(threshold.asFloat());
            const std::size_t length = (in.wave().subspan(at).*findHealth)(threshold.asFloat());
            const std::size_t ignored = std::min(length, grace - std::min(grace, faulty_));
            Stretch{at + ignored, at + length}.of(out.pen()).hold(1);
            acting = length > ignored && at + length == count;
            latched_ = latch() && length > ignored;
            at += length;
            faulty_ = at < count ? 0 : faulty_ + length;
        }
        if (latched_)
            Stretch{std::min(at, count), count}.of(out.pen()).hold(1);
        tripped.set(acting || (latched_ && at < count) || other.wave()[count - 1] > 0.5F);
    }

private:
    std::size_t faulty_ = 0; ///< Samples that the present fault has lasted.
    bool latched_ = false;
};

const Registration<Protection> registration{
    "protection", Family::deflection, "Trips on a lasting fault: the X-ray latch, or V protection", {"threshold"}};

} // namespace
} // namespace jungle
