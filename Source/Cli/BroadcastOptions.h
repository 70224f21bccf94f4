#pragma once

#include "Cli/Verb.h"
#include "Io/Media.h"
#include "Io/Studio.h"

/// The options of the verbs that make a signal.
namespace jungle::cli {

std::vector<Option> broadcastOptions();
/// `system` is used unless the command line names one. An RF fault brings the transmitter with it.
Broadcast broadcastFrom(const Arguments& arguments, System system, SignalKind signal);
Fitting fittingFrom(const Arguments& arguments);

} // namespace jungle::cli
