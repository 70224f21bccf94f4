#pragma once

#include "Measure/Ink.h"
#include "Measure/Measurements.h"

namespace jungle::drawing {

/// Lists the readings down from the top of `area`.
void drawReadings(juce::Graphics& g, juce::Rectangle<float> area, const Measurements& measurements);
/// The height that they take.
int heightOfReadings(const Measurements& measurements);

/// The readings beside their exhibits, as the bytes of a PNG file.
std::string drawSheet(const Measurements& measurements, const std::string& title);

} // namespace jungle::drawing
