#pragma once

#include "Ui/Look.h"

namespace jungle::ui {

/// A searchable list under headings. A click or the return key chooses.
class Browser final : public juce::Component, private juce::ListBoxModel, private juce::KeyListener {
public:
    struct Entry {
        std::string heading, name, help;
        juce::Colour colour;
        std::function<void()> choose;
    };

    Browser(const juce::String& prompt, std::function<std::vector<Entry>()> list);

    /// Reads the entries again, and clears the search.
    void reload();
    void focusSearch();
    void resized() override;

private:
    struct Row {
        const Entry* entry;
        bool heading;
    };

    void filter();
    void choose(int row);
    int getNumRows() override { return int(rows_.size()); }
    void paintListBoxItem(int row, juce::Graphics& g, int width, int height, bool selected) override;
    void listBoxItemClicked(int row, const juce::MouseEvent& event) override;
    juce::String getTooltipForRow(int row) override;
    using Component::keyPressed;
    bool keyPressed(const juce::KeyPress& key, juce::Component*) override;

    std::function<std::vector<Entry>()> list_;
    std::vector<Entry> entries_;
    std::vector<Row> rows_;
    juce::TextEditor search_;
    juce::ListBox box_{{}, this};
};

} // namespace jungle::ui
