#pragma once

#include "Patch/Patch.h"

#include <juce_graphics/juce_graphics.h>

namespace jungle::ui {

enum class Side { input, output };

struct PortView {
    std::string name, label, help;
    Signal signal;
};

/// A node of a patch as the canvas sees it: its ports and its box.
struct NodeView {
    static constexpr float headerHeight = 24, portPitch = 17, footerHeight = 17;

    explicit NodeView(const juce::ValueTree& node);

    juce::ValueTree tree;
    std::string id, title;
    const NodeType* type = nullptr;
    enum class Kind { stage, group, port, unknown } kind = Kind::unknown;
    std::vector<PortView> inputs, outputs;
    juce::Rectangle<float> box;

    const std::vector<PortView>& ports(Side side) const { return side == Side::input ? inputs : outputs; }
    juce::Point<float> socket(Side side, std::size_t port) const;
    /// As a cable of this node's patch names it.
    std::string address(Side side, std::size_t port) const;
};

/// One end of a cable, by its indices in a `PatchView`.
struct Socket {
    std::size_t node;
    Side side;
    std::size_t port;
    bool operator==(const Socket&) const = default;
};

struct CableView {
    juce::ValueTree tree;
    Socket from, to;
    bool feedback() const { return tree[key::feedback]; }
};

/// One level of a patch. A cable to a port that does not exist is left out.
struct PatchView {
    PatchView() = default;
    explicit PatchView(const juce::ValueTree& patch);

    std::vector<NodeView> nodes;
    std::vector<CableView> cables;

    std::optional<Socket> find(const std::string& address, Side side) const;
    const PortView& port(Socket socket) const { return nodes[socket.node].ports(socket.side)[socket.port]; }
    std::string address(Socket socket) const { return nodes[socket.node].address(socket.side, socket.port); }
    juce::Point<float> position(Socket socket) const { return nodes[socket.node].socket(socket.side, socket.port); }
    juce::Rectangle<float> bounds() const;
};

/// The node's id in a cable's address.
inline std::string nodeOf(const juce::var& address) {
    return textOf(address).substr(0, textOf(address).find('.'));
}

/// Lays one level out in columns that follow the signal, folding a long chain into rows.
void tidy(const juce::ValueTree& patch, juce::UndoManager* undo);

} // namespace jungle::ui
