#include "Engine/GraphHost.h"

namespace jungle {
namespace {

class BareHost final : public GraphHost {
public:
    explicit BareHost(Steps steps) : steps_(steps) {}

    void process(std::size_t count) override {
        for (const auto& step : steps_)
            step->process(count);
    }

private:
    Steps steps_;
};

} // namespace

std::unique_ptr<GraphHost> GraphHost::makeBare(Steps steps, Hertz) {
    return std::make_unique<BareHost>(steps);
}

GraphHost::Maker& GraphHost::usual() {
    static Maker maker = makeBare;
    return maker;
}

} // namespace jungle
