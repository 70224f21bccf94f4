#pragma once

#include "Ui/Look.h"
#include "Ui/Session.h"

namespace jungle::ui {

/// The picture. A double-click asks for the full screen.
class Monitor final : public juce::Component {
public:
    Monitor() { setOpaque(true); }

    std::function<void()> onDoubleClick;
    void refresh(Player& player);
    const Frame& frame() const { return frame_; }

    void paint(juce::Graphics& g) override;
    void resized() override { scale(); }
    void mouseDoubleClick(const juce::MouseEvent&) override { onDoubleClick(); }

private:
    void scale();

    Frame frame_;
    juce::Image image_; ///< At the size that it is shown.
};

/// One of the instruments that look at a cable.
class Scope final : public juce::Component {
public:
    enum class Kind { waveform, vectors, spectrum, waterfall, meter };
    static const juce::StringArray& kindNames();

    Scope(Session& session, std::size_t slot, Kind kind);

    void watch(const std::string& address, std::optional<Kind> kind = std::nullopt);
    void refresh();

    void paint(juce::Graphics& g) override;
    void resized() override;

private:
    Kind kind() const { return Kind(kindBox_.getSelectedItemIndex()); }
    void redraw();

    Session& session_;
    std::size_t slot_;
    Sweep sweep_;
    juce::Image face_, waterfall_;
    juce::ComboBox kindBox_;
    juce::Slider line_{juce::Slider::LinearBar, juce::Slider::TextBoxLeft};
    int unfed_ = 0;
};

/// Each fills the whole of `g`, whose size is `area`.
/// `line` counts the rows of a frame from the start of field sync; 0 shows the whole sweep.
void drawWaveform(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep, int line);
void drawVectors(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep);
/// With a `waterfall`, it adds a row to that and shows it.
void drawSpectrum(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep, juce::Image* waterfall);
void drawMeter(juce::Graphics& g, juce::Rectangle<float> area, const Sweep& sweep);

} // namespace jungle::ui
