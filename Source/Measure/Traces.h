#pragma once

#include "Measure/CableSweep.h"
#include "Measure/Ink.h"

#include <complex>

/// What the scopes draw, each within `area`.
namespace jungle::drawing {

/// `line` counts the rows of a frame from the start of field sync; 0 shows the whole sweep.
void drawWaveform(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep, int line);
void drawVectors(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep);
/// Points of U + jV, with or without the `targets` of the 75 % bars.
void drawVectors(juce::Graphics& g, juce::Rectangle<float> area, std::span<const std::complex<double>> points,
                 bool targets);
/// With a `waterfall`, it adds a row to that and shows it.
void drawSpectrum(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep, juce::Image* waterfall);
void drawMeter(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep);

} // namespace jungle::drawing
