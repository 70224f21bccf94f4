// How the canvas answers the mouse. CanvasPaint.cpp draws it.
#include "Ui/Canvas.h"

namespace jungle::ui {

Canvas::Canvas(Session& session) : session_(session) {
    setOpaque(true);
    setWantsKeyboardFocus(true);
    session.document.addChangeListener(this);
}

Canvas::~Canvas() {
    session_.document.removeChangeListener(this);
}

void Canvas::changeListenerCallback(juce::ChangeBroadcaster*) {
    const std::size_t before = view_.nodes.size();
    view_ = PatchView(session_.document.level());
    if (std::exchange(shown_, session_.document.level()) != session_.document.level())
        fit();
    if (drag_ == Drag::cable && view_.nodes.size() != before)
        drag_ = Drag::none;
    still_ = {};
    repaint();
}

void Canvas::fit() {
    view_ = PatchView(session_.document.level());
    const auto room = getLocalBounds().toFloat().reduced(8).withTrimmedTop(18);
    const auto all = view_.bounds().expanded(view_.nodes.empty() ? 0 : 28); // room for the cables that go round
    zoom_ = all.isEmpty()
                ? 1
                : std::clamp(std::min(room.getWidth() / all.getWidth(), room.getHeight() / all.getHeight()), 0.1F,
                             1.2F);
    origin_ = room.getCentre() - all.getCentre() * zoom_;
    fitted_ = true;
    still_ = {};
    repaint();
}

void Canvas::setZoom(float zoom, juce::Point<float> fixed) {
    const auto under = toPatch(fixed);
    zoom_ = std::clamp(zoom, 0.1F, 3.0F);
    origin_ = fixed - under * zoom_;
    fitted_ = false;
    still_ = {};
    repaint();
}

void Canvas::resized() {
    still_ = {};
    if (fitted_)
        fit();
}

juce::Point<float> Canvas::insertionPoint() const {
    const bool inside = pointer_ && getLocalBounds().reduced(40).toFloat().contains(*pointer_);
    return toPatch(inside ? *pointer_ : getLocalBounds().toFloat().getCentre());
}

std::optional<Socket> Canvas::socketAt(juce::Point<float> place) const {
    std::optional<Socket> best;
    float reach = 10;
    for (std::size_t node = view_.nodes.size(); node-- > 0;)
        for (const Side side : {Side::input, Side::output})
            for (std::size_t port = 0; port < view_.nodes[node].ports(side).size(); ++port)
                if (const float distance = view_.position({node, side, port}).getDistanceFrom(place);
                    distance < reach) {
                    reach = distance;
                    best = Socket{node, side, port};
                }
    return best;
}

const NodeView* Canvas::nodeAt(juce::Point<float> place) const {
    const auto found = std::find_if(view_.nodes.rbegin(), view_.nodes.rend(),
                                    [&](const NodeView& node) { return node.box.contains(place); });
    return found == view_.nodes.rend() ? nullptr : &*found;
}

const CableView* Canvas::cableAt(juce::Point<float> place) const {
    const CableView* best = nullptr;
    float reach = 6 / zoom_;
    for (const CableView& cable : view_.cables) {
        juce::Point<float> nearest;
        routeOf(cable).getNearestPoint(place, nearest);
        if (nearest.getDistanceFrom(place) < reach) {
            reach = nearest.getDistanceFrom(place);
            best = &cable;
        }
    }
    return best;
}

bool Canvas::isSelected(const juce::ValueTree& item) const {
    return std::ranges::count(session_.document.selection(), item) > 0;
}

/// Pulling on an input that has a cable pulls the plug out, and leaves its other end in place.
void Canvas::grabSocket(Socket socket) {
    drag_ = Drag::cable;
    const auto plugged = std::ranges::find(view_.cables, socket, &CableView::to);
    anchor_ = plugged != view_.cables.end() ? plugged->from : socket;
    unplugged_ = plugged != view_.cables.end() ? plugged->tree : juce::ValueTree{};
}

void Canvas::grabNode(const NodeView& node, bool extend) {
    Selection selection = extend || isSelected(node.tree) ? session_.document.selection() : Selection{};
    if (!isSelected(node.tree))
        selection.push_back(node.tree);
    else if (extend)
        std::erase(selection, node.tree);
    session_.document.select(selection);
    session_.document.begin();
    carried_.clear();
    for (const NodeView& other : view_.nodes)
        if (isSelected(other.tree))
            carried_.emplace_back(other.tree, other.box.getPosition());
    drag_ = Drag::nodes;
}

void Canvas::mouseDown(const juce::MouseEvent& event) {
    session_.document.dispatchPendingMessages();
    pointer_ = event.position;
    grabbed_ = dragged_ = toPatch(event.position);
    if (!event.mods.isLeftButtonDown())
        drag_ = Drag::pan;
    else if (event.y < 26 && event.x < 300 && !session_.document.prefix().empty())
        session_.document.leave();
    else if (const auto socket = socketAt(grabbed_))
        grabSocket(*socket);
    else if (const NodeView* node = nodeAt(grabbed_))
        grabNode(*node, event.mods.isShiftDown() || event.mods.isCommandDown());
    else if (const CableView* cable = cableAt(grabbed_)) {
        session_.document.select({cable->tree});
        onProbe(session_.document.prefix() + view_.address(cable->from));
    } else
        drag_ = Drag::marquee;
}

void Canvas::mouseDrag(const juce::MouseEvent& event) {
    dragged_ = toPatch(event.position);
    if (drag_ == Drag::pan) {
        origin_ = event.position - grabbed_ * zoom_;
        fitted_ = false;
        still_ = {};
    } else if (drag_ == Drag::nodes && event.mouseWasDraggedSinceMouseDown()) {
        for (const auto& [node, from] : carried_)
            session_.document.resume().move(node, from + dragged_ - grabbed_);
    }
    repaint();
}

void Canvas::mouseUp(const juce::MouseEvent& event) {
    const Drag drag = std::exchange(drag_, Drag::none);
    const auto place = toPatch(event.position);
    const bool moved = event.mouseWasDraggedSinceMouseDown();
    if (drag == Drag::pan && !moved && event.mods.isPopupMenu()) {
        showMenu(place);
    } else if (drag == Drag::marquee) {
        Selection selection = event.mods.isShiftDown() ? session_.document.selection() : Selection{};
        for (const NodeView& node : view_.nodes)
            if (moved && node.box.intersects(juce::Rectangle(grabbed_, place)) &&
                std::ranges::count(selection, node.tree) == 0)
                selection.push_back(node.tree);
        session_.document.select(selection);
    } else if (drag == Drag::cable && !moved && anchor_.side == Side::output) {
        onProbe(session_.document.prefix() + view_.address(anchor_));
    } else if (drag == Drag::cable && moved) {
        session_.attempt([&] {
            const auto target = socketAt(place);
            if (target)
                session_.connect(view_, anchor_, *target);
            if (unplugged_.getParent().isValid())
                (target ? session_.document.resume() : session_.document.begin()).remove({unplugged_});
        });
    }
    repaint();
}

void Canvas::mouseDoubleClick(const juce::MouseEvent& event) {
    if (const NodeView* node = nodeAt(toPatch(event.position)))
        session_.document.enter(node->tree);
    else if (cableAt(toPatch(event.position)) == nullptr)
        onWantNode();
}

void Canvas::mouseWheelMove(const juce::MouseEvent& event, const juce::MouseWheelDetails& wheel) {
    setZoom(zoom_ * std::exp2(wheel.deltaY), event.position);
}

void Canvas::showMenu(juce::Point<float> place) {
    juce::PopupMenu menu;
    const NodeView* node = nodeAt(place);
    if (node != nullptr && !isSelected(node->tree))
        session_.document.select({node->tree});
    if (const CableView* cable = node == nullptr ? cableAt(place) : nullptr) {
        session_.document.select({cable->tree});
        addProbeItems(menu, session_.document.prefix() + view_.address(cable->from));
        menu.addSeparator();
        menu.addItem("Feedback cable", true, cable->feedback(),
                     [this, tree = cable->tree, was = cable->feedback()]() mutable {
                         session_.document.begin();
                         tree.removeProperty(key::delay, &session_.document.patch().undo());
                         tree.setProperty(key::feedback, !was, &session_.document.patch().undo());
                     });
        menu.addSeparator();
    }
    addEditItems(menu);
    menu.showMenuAsync({});
}

juce::String Canvas::getTooltip() {
    const auto place = toPatch(getMouseXYRelative().toFloat());
    if (!pointer_)
        return {};
    if (const auto socket = socketAt(place))
        return view_.address(*socket) + " (" + std::string(nameOf(view_.port(*socket).signal)) + ")\n" +
               view_.port(*socket).help;
    const NodeView* node = nodeAt(place);
    if (node == nullptr || node->kind == NodeView::Kind::port)
        return {};
    if (node->kind == NodeView::Kind::stage)
        return node->type->help;
    return node->kind == NodeView::Kind::group ? "Double-click to step inside"
                                               : "An unknown kind of node. It is kept as it is, and does not run.";
}

} // namespace jungle::ui
