#pragma once

#include "Measure/Measurements.h"
#include "Ui/Look.h"
#include "Ui/Session.h"

#include <future>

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

/// What `jungle measure` reads from a cable, as a list that scrolls.
class ReadingsView final : public juce::Viewport {
public:
    ReadingsView();

    /// Starts to measure a sweep on another thread, unless it is busy or the last figures are still fresh.
    void offer(const Sweep& sweep);
    /// Shows the figures once they are ready.
    void collect();
    /// Forgets the figures, and any on their way.
    void clear();
    const Measurements& measurements() const { return list_.measurements; }

    void resized() override;

private:
    struct List final : juce::Component {
        void paint(juce::Graphics& g) override;
        Measurements measurements;
    };

    void show(Measurements measurements);

    List list_;
    std::future<Measurements> pending_;
    bool wanted_ = false;
    juce::Time offered_;
};

/// One of the instruments that look at a cable.
class Scope final : public juce::Component {
public:
    enum class Kind { waveform, vectors, spectrum, waterfall, meter, readings };
    static const juce::StringArray& kindNames();

    Scope(Session& session, std::size_t slot, Kind kind);

    void watch(const std::string& address, std::optional<Kind> kind = std::nullopt);
    void refresh();
    const Measurements& readings() const { return readings_.measurements(); }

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
    ReadingsView readings_;
    int unfed_ = 0;
};

} // namespace jungle::ui
