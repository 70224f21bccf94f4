#include "Node/Registry.h"

namespace jungle {
namespace {

class SyncGenerator final : public Stage {
public:
    Output timing{*this, "timing", Signal::timing, "Starts at the field sync of a first field"};
    Output systemOut{*this, "system", Signal::control, "The number of the system"};
    Choice<System> system{*this, "system", System::pal, systemNames, "The standard to make; auto is PAL"};
    Toggle progressive{*this, "progressive", false, "Drop the half line, as a console does, for 240p or 288p"};

    void process(std::size_t count) override {
        const TvSystem& standard = describe(system() == System::unknown ? System::pal : system());
        const double period = std::max(2.0, rate() / standard.scan.lineRate);
        const double fieldLines =
            progressive() ? std::floor(standard.scan.fieldLines()) : standard.scan.fieldLines();
        for (std::size_t done = 0; done < count;) {
            const auto now = double(position() + std::int64_t(done));
            const double line = std::floor((now + 1e-4) / period);
            const double elapsed = std::max(0.0, now - line * period);
            const Stretch piece{
                done, std::min(count, done + std::size_t(std::max(1.0, std::ceil(period - elapsed - 1e-4))))};
            drawTiming(piece.of(timing.timingPens()), elapsed, period,
                       {float(std::fmod(line, fieldLines)), float(fieldLines), true, true});
            done = piece.end;
        }
        systemOut.pen().hold(float(standard.id));
    }
};

const Registration<SyncGenerator> registration{
    "sync-generator", Family::generators, "The studio's master timing", {"system", "progressive"}};

} // namespace
} // namespace jungle
