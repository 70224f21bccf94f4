#pragma once

#include <functional>

namespace jungle {

/// JUCE builds a graph only on its message thread. In an application or a plug-in this runs `action`
/// there and waits; in a program with no such thread, the caller stands in for it.
void onMessageThread(const std::function<void()>& action);

} // namespace jungle
