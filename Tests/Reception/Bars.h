#pragma once

#include "Support/Programs.h"
#include "Support/Signals.h"

/// hacktv's colour bars: a transmitter that shares no code with ours.
namespace jungle::test {

/// A shell command that writes `length` of bars to standard output, starting `skip` into the first frame.
/// `complex` says that the mode gives IQ.
std::string hacktvCommand(const std::string& arguments, Hertz rate, Seconds length, bool complex,
                          Seconds skip = {});
/// A composite mode, in volts.
Trace hacktvComposite(const std::string& arguments, Hertz rate, Seconds length);

/// The largest error in any of R, G and B over the eight bars, as a fraction of full scale.
double barError(const Frame& frame);
/// The frames of a raw RGB48 file.
std::vector<Frame> readRgbFrames(const std::string& bytes, int width, int height);

/// `reference`, settled as for a file, on a composite signal. Its frames and readouts are in the result.
Bench receive(Trace composite, Hertz rate, const std::string& preset = "reference");

} // namespace jungle::test
