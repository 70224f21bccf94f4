// JUCE's LV2 wrapper refuses a host that states its longest block without also promising to keep to it, as
// lv2file does. The build renames the wrapper's entry point, and this one makes the promise for the host.
#include <lv2/buf-size/buf-size.h>
#include <lv2/core/lv2.h>

#include <vector>

extern "C" const LV2_Descriptor* juce_lv2_descriptor(uint32_t index);

namespace {

LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate, const char* bundle,
                       const LV2_Feature* const* given) {
    const LV2_Feature bounded{LV2_BUF_SIZE__boundedBlockLength, nullptr};
    std::vector<const LV2_Feature*> features{&bounded};
    for (; given != nullptr && *given != nullptr; ++given)
        features.push_back(*given);
    features.push_back(nullptr);
    return juce_lv2_descriptor(0)->instantiate(descriptor, rate, bundle, features.data());
}

} // namespace

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) {
    static const LV2_Descriptor descriptor = [] {
        LV2_Descriptor copy = *juce_lv2_descriptor(0);
        copy.instantiate = instantiate;
        return copy;
    }();
    return index == 0 ? &descriptor : nullptr;
}
