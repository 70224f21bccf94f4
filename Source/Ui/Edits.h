#pragma once

#include "Ui/NodeView.h"

namespace jungle::ui {

using Selection = std::vector<juce::ValueTree>;

/// The changes that a person can make to one level of a patch. Each joins the undo manager's present
/// transaction, and one that is refused throws its reason and changes nothing.
class Edits {
public:
    Edits(juce::ValueTree level, juce::UndoManager& undo) : level_(std::move(level)), undo_(&undo) {}

    juce::ValueTree add(const std::string& type, juce::Point<float> place);
    juce::ValueTree addGroup(const std::string& name, const juce::ValueTree& patch, juce::Point<float> place);
    /// Nodes take their cables with them.
    void remove(const Selection& selection);
    void move(juce::ValueTree node, juce::Point<float> place);
    void toggleBypass(const Selection& selection);
    /// With an empty text, it goes back to its default.
    void setParameter(juce::ValueTree node, const ParameterInfo& info, const std::string& text);

    void setFile(juce::ValueTree node, const std::filesystem::path& file);

    /// Takes the place of any cable into the input.
    juce::ValueTree connect(const PatchView& view, Socket from, Socket to);
    /// Why two sockets cannot be joined; empty if they can.
    static std::string objection(const PatchView& view, Socket a, Socket b);

    /// The nodes and the cables among them, as the text of a patch.
    std::string copy(const Selection& selection) const;
    Selection paste(const std::string& text, juce::Point<float> place);
    /// Moves nodes into a new group, with a port for each signal that crosses its edge.
    juce::ValueTree group(const Selection& selection);

private:
    juce::ValueTree makeNode(const std::string& name, const std::string& type, juce::Point<float> place);

    juce::ValueTree level_;
    juce::UndoManager* undo_;
};

} // namespace jungle::ui
