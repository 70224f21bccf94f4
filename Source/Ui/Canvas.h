#pragma once

#include "Ui/Look.h"
#include "Ui/Session.h"

namespace jungle::ui {

/// The open level of the patch: its nodes and cables, to look at and to change.
class Canvas final : public juce::Component, public juce::TooltipClient, private juce::ChangeListener {
public:
    explicit Canvas(Session& session);
    ~Canvas() override;

    /// Called with an output's full address, when a cable is clicked or its menu is used.
    std::function<void(const std::string&)> onProbe;
    std::function<void(juce::PopupMenu&, const std::string&)> addProbeItems;
    std::function<void(juce::PopupMenu&)> addEditItems;
    std::function<void()> onWantNode;

    void fit();
    void setZoom(float zoom, juce::Point<float> fixed);
    /// In the patch's units: where the pointer last was on the canvas, or else its middle.
    juce::Point<float> insertionPoint() const;

    void paint(juce::Graphics& g) override;
    void resized() override;
    void mouseMove(const juce::MouseEvent& event) override { pointer_ = event.position; }
    void mouseDown(const juce::MouseEvent& event) override;
    void mouseDrag(const juce::MouseEvent& event) override;
    void mouseUp(const juce::MouseEvent& event) override;
    void mouseDoubleClick(const juce::MouseEvent& event) override;
    void mouseWheelMove(const juce::MouseEvent& event, const juce::MouseWheelDetails& wheel) override;
    juce::String getTooltip() override;

private:
    enum class Drag { none, pan, nodes, cable, marquee };

    void changeListenerCallback(juce::ChangeBroadcaster*) override;
    juce::Point<float> toPatch(juce::Point<float> place) const { return (place - origin_) / zoom_; }
    static juce::Path cablePath(juce::Point<float> from, juce::Point<float> to);
    juce::Path routeOf(const CableView& cable) const;
    std::optional<Socket> socketAt(juce::Point<float> place) const;
    const NodeView* nodeAt(juce::Point<float> place) const;
    const CableView* cableAt(juce::Point<float> place) const;
    bool isSelected(const juce::ValueTree& item) const;
    void grabSocket(Socket socket);
    void grabNode(const NodeView& node, bool extend);
    void showMenu(juce::Point<float> place);

    void paintStill(juce::Graphics& g) const;
    void paintCable(juce::Graphics& g, const CableView& cable) const;
    void paintNode(juce::Graphics& g, const NodeView& node) const;
    void paintActivity(juce::Graphics& g, const NodeView& node) const;
    void paintDrag(juce::Graphics& g) const;

    Session& session_;
    PatchView view_;
    juce::ValueTree shown_;
    juce::Image still_; ///< Everything but the lamps and the drag; null when it is out of date.
    juce::Point<float> origin_, grabbed_, dragged_;
    std::optional<juce::Point<float>> pointer_;
    float zoom_ = 1;
    bool fitted_ = true;
    Drag drag_ = Drag::none;
    Socket anchor_{};
    juce::ValueTree unplugged_;
    std::vector<std::pair<juce::ValueTree, juce::Point<float>>> carried_;
};

} // namespace jungle::ui
