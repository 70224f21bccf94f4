#include "Dsp/Shaping.h"
#include "Support/EveryInstructionSet.h"
#include "Support/Signals.h"

using namespace jungle;
using namespace jungle::test;

TEST_CASE("The shaping kernels match plain loops") {
    constexpr std::size_t count = 203;
    const Trace a = noise(count, 1, 1), b = noise(count, 1, 2), c = noise(count, 0.5, 3);
    onEveryInstructionSet([&] {
        Trace out(count);
        const auto matches = [&](auto plain) {
            for (std::size_t i = 0; i < count; ++i)
                REQUIRE(out[i] == Approx(plain(i)).epsilon(2e-5).margin(1e-5));
        };
        for (const float exponent : {2.4F, 1 / 2.2F}) {
            kernel::power(a, exponent, out);
            matches([&](std::size_t i) { return std::pow(std::max(a[i], 0.0F), exponent); });
        }
        copy(b, out);
        kernel::addPower(a, {0.5F, 0.25F, 0.9F, 2.4F, 3}, out);
        matches([&](std::size_t i) { return b[i] + 3 * std::pow(std::clamp(a[i] / 2 + 0.25F, 0.0F, 0.9F), 2.4F); });
        kernel::minimum(a, b, out);
        matches([&](std::size_t i) { return std::min(a[i], b[i]); });
        kernel::maximum(a, b, out);
        matches([&](std::size_t i) { return std::max(a[i], b[i]); });
        kernel::transition(a, 0.5F, -1.5F, out);
        matches([&](std::size_t i) { return std::clamp((0.5F - a[i]) / 2, 0.0F, 1.0F); });
        kernel::blend(a, b, c, out);
        matches([&](std::size_t i) { return std::lerp(a[i], b[i], c[i]); });
        kernel::fade(a, 3, c, out);
        matches([&](std::size_t i) { return std::lerp(a[i], 3.0F, c[i]); });
        kernel::pulse(a, {0.9F, 0.4F, 0.125F}, out);
        matches([&](std::size_t i) {
            return std::clamp((0.2 - std::abs(std::remainder(a[i] - 0.9, 1))) * 8 + 0.5, 0.0, 1.0);
        });
    });
}
