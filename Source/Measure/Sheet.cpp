#include "Measure/Sheet.h"

#include "Measure/Traces.h"
#include "Node/Error.h"

namespace jungle::drawing {
namespace {

using Area = juce::Rectangle<float>;
using Exhibit = Measurements::Exhibit;

constexpr float rowHeight = 16, headingHeight = 24, gap = 10;

/// Calls `visit(area, heading, row)` for each line of the list; a heading has no row.
template <class Visit>
void layOut(Area area, const Measurements& measurements, Visit visit) {
    std::string heading;
    for (const auto row : measurements.rows()) {
        if (row[0].heading != heading) {
            heading = row[0].heading;
            visit(area.removeFromTop(headingHeight).withTrimmedTop(headingHeight - rowHeight), heading,
                  decltype(row){});
        }
        visit(area.removeFromTop(rowHeight), row[0].label, row);
    }
}

void drawExhibit(juce::Graphics& g, Area area, const Exhibit& exhibit) {
    g.setColour(ink::well);
    g.fillRect(area);
    write(g, exhibit.title, area.removeFromTop(28).reduced(gap, 0), ink::text);
    area.reduce(6, 4);
    if (!exhibit.vectors.empty())
        drawVectors(g, area, exhibit.vectors, true);
    else if (exhibit.kind == Exhibit::Kind::vectors)
        drawVectors(g, area, exhibit.sweep);
    else if (exhibit.kind == Exhibit::Kind::spectrum)
        drawSpectrum(g, area, exhibit.sweep, nullptr);
    else
        drawWaveform(g, area, exhibit.sweep, 0);
}

/// A row for the signal and its vectors, one for the test lines and one for the spectra.
void drawExhibits(juce::Graphics& g, Area area, const std::vector<Exhibit>& exhibits) {
    std::map<Exhibit::Kind, std::vector<const Exhibit*>> rows;
    for (const Exhibit& exhibit : exhibits)
        rows[exhibit.kind == Exhibit::Kind::vectors ? Exhibit::Kind::waveform : exhibit.kind].push_back(&exhibit);
    // The first row has half as much again.
    const float share = area.getHeight() / (float(rows.size()) + 0.5F);
    for (const auto& [kind, row] : rows) {
        Area strip = area.removeFromTop(kind == rows.begin()->first ? 1.5F * share : share);
        for (std::size_t left = row.size(); left > 0; --left) {
            const Exhibit& exhibit = *row[left - 1];
            const float width =
                exhibit.kind == Exhibit::Kind::vectors ? strip.getHeight() : strip.getWidth() / float(left);
            drawExhibit(g, strip.removeFromRight(width).reduced(gap / 2).toNearestInt().toFloat(), exhibit);
        }
    }
}

} // namespace

void drawReadings(juce::Graphics& g, Area area, const Measurements& measurements) {
    layOut(area.withHeight(1e4), measurements,
           [&](Area line, const std::string& label, std::span<const Reading> row) {
               if (row.empty())
                   return write(g, label, line, ink::accent, 12.5F, juce::Justification::centredLeft, true);
               // The bars' four figures to a line need the room that the other labels take.
               const bool tabular = row[0].key.starts_with("bars.");
               const float size = tabular && line.getWidth() < 350 ? 10.5F : 12.5F;
               const float width = line.getWidth();
               write(g, label, line.removeFromLeft(tabular ? 0.16F * width : width - 130), ink::faint, size);
               constexpr std::array shares{0.19F, 0.27F, 0.17F, 0.21F};
               for (std::size_t i = 0; i < row.size(); ++i) {
                   Area cell = line.removeFromLeft(tabular ? shares.at(i) * width : 130);
                   const std::string symbol(row[i].unit.symbol);
                   if (!tabular)
                       write(g, symbol, cell.removeFromRight(40).withTrimmedLeft(5), ink::faint, size);
                   write(g,
                         row[i].figure() + (!tabular                  ? ""
                                            : symbol.starts_with("°") ? symbol
                                                                      : " " + symbol),
                         cell, ink::text, size, juce::Justification::centredRight);
               }
           });
}

int heightOfReadings(const Measurements& measurements) {
    float bottom = 0;
    layOut({1, 1e4}, measurements, [&](Area line, const auto&, auto) { bottom = line.getBottom(); });
    return int(bottom);
}

std::string drawSheet(const Measurements& measurements, const std::string& title) {
    const auto notes = float(measurements.warnings.size()) * rowHeight;
    const int height = std::max(800, heightOfReadings(measurements) + 90) + int(notes);
    const juce::Image image(juce::Image::RGB, 1600, height, false, juce::SoftwareImageType());
    {
        juce::Graphics g(image);
        g.fillAll(ink::panel);
        Area area = image.getBounds().toFloat().reduced(gap);
        Area foot = area.removeFromBottom(notes).reduced(gap, 0);
        for (const std::string& warning : measurements.warnings)
            write(g, "Warning: " + warning, foot.removeFromTop(rowHeight), ink::amber);
        Area list = area.removeFromLeft(400).reduced(gap, gap / 2);
        write(g, title, list.removeFromTop(24), ink::text, 18, juce::Justification::centredLeft, true);
        if (measurements.system)
            write(g, measurements.standard(), list.removeFromTop(20), ink::text);
        drawReadings(g, list, measurements);
        drawExhibits(g, area, measurements.exhibits);
    }
    juce::MemoryOutputStream bytes;
    if (!juce::PNGImageFormat().writeImageToStream(image, bytes))
        throw Error("cannot make a PNG of the sheet");
    return {static_cast<const char*>(bytes.getData()), bytes.getDataSize()};
}

} // namespace jungle::drawing
