#pragma once

#include "Ui/Look.h"

namespace jungle::ui {

/// A bar to drag, with its value written on it. A click without a drag types a value, and a right-click
/// resets it.
class ValueBar final : public juce::Slider {
public:
    ValueBar();

    /// With empty text for a reset.
    std::function<void(const std::string&)> onTyped;
    void show(double value, const std::string& text);
    void beginTyping();

    void paint(juce::Graphics& g) override;
    void resized() override;
    void mouseDown(const juce::MouseEvent& event) override;
    void mouseUp(const juce::MouseEvent& event) override;

private:
    std::string text_;
    juce::TextEditor entry_;
};

/// A scrolling column of named controls.
class Form : public juce::Component {
public:
    Form();
    void resized() override;

protected:
    /// `update` is called now and at each `updateRows`. With no name, the control has the whole width.
    template <class Control>
    Control& addRow(const std::string& name, const std::string& help, int height,
                    std::function<void(Control&)> update) {
        auto control = std::make_unique<Control>();
        Control& made = *control;
        if constexpr (std::is_base_of_v<juce::SettableTooltipClient, Control>)
            made.setTooltip(help);
        append(name, help, height, std::move(control), [&made, update = std::move(update)] { update(made); });
        return made;
    }
    void addText(const std::string& text, juce::Colour colour, int lines);
    void clearRows();
    void updateRows();
    void scrollTo(const juce::Component& control);

private:
    struct Row {
        std::unique_ptr<juce::Label> name;
        std::unique_ptr<juce::Component> control;
        int height;
        std::function<void()> update;
    };

    void append(const std::string& name, const std::string& help, int height,
                std::unique_ptr<juce::Component> control, std::function<void()> update);

    juce::Component sheet_;
    juce::Viewport viewport_;
    std::vector<Row> rows_;
};

} // namespace jungle::ui
