#include "Engine/MessageThread.h"

#include <juce_events/juce_events.h>

#include <mutex>

namespace jungle {

namespace {

/// JUCE keeps what it must delete at shutdown in a static list. Touching the list first makes it outlive
/// the static that does the shutting down.
struct ShutdownListFirst : juce::DeletedAtShutdown {
    static void touch() { const ShutdownListFirst entry; }
};

} // namespace

void onMessageThread(const std::function<void()>& action) {
    ShutdownListFirst::touch();
    static std::recursive_mutex standingIn;
    static std::optional<juce::ScopedJuceInitialiser_GUI> headless;
    {
        const std::scoped_lock lock(standingIn);
        if (juce::MessageManager::getInstanceWithoutCreating() == nullptr)
            headless.emplace();
        if (headless) {
            juce::MessageManager::getInstance()->setCurrentThreadAsMessageThread();
            action();
            return;
        }
    }
    struct Call {
        const std::function<void()>& action;
        std::exception_ptr failure;
    } call{action};
    const auto invoke = [](void* context) -> void* {
        auto& pending = *static_cast<Call*>(context);
        try {
            pending.action();
        } catch (...) {
            pending.failure = std::current_exception();
        }
        return context;
    };
    // Nothing can race with a caller that holds the message thread's lock, or after its loop has ended.
    if (juce::MessageManager::existsAndIsLockedByCurrentThread() ||
        juce::MessageManager::getInstance()->callFunctionOnMessageThread(invoke, &call) == nullptr)
        invoke(&call);
    if (call.failure)
        std::rethrow_exception(call.failure);
}

} // namespace jungle
