#include "Ui/NodeView.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

namespace jungle::ui {
namespace {

PortView boundaryPort(const juce::ValueTree& node) {
    const std::string id = textOf(node[key::id]);
    PortView port{id, node.hasProperty(key::label) ? id + " " + textOf(node[key::label]) : id,
                  textOf(node[key::note]), Signal::video};
    try {
        port.signal = signalNamed(textOf(node.getProperty(key::signal, "video")));
    } catch (const Error& error) {
        port.help = error.what();
    }
    return port;
}

/// A placeholder has whatever ports its cables name.
void addPortsFromCables(NodeView& view) {
    for (const auto& cable : view.tree.getParent())
        for (const auto& [end, ports] : {std::pair{key::to, &view.inputs}, {key::from, &view.outputs}})
            if (cable.hasType(key::cable) && sameName(nodeOf(cable[end]), view.id)) {
                const std::string address = textOf(cable[end]);
                const std::string name = address.substr(std::min(address.size(), view.id.size() + 1));
                if (std::ranges::find(*ports, name, &PortView::name) == ports->end())
                    ports->push_back({name, name, {}, Signal::video});
            }
}

float widthFor(const NodeView& view) {
    const auto longest = [](const std::vector<PortView>& ports) {
        std::size_t letters = 0;
        for (const PortView& port : ports)
            letters = std::max(letters, port.label.size());
        return letters;
    };
    const std::size_t letters =
        view.kind == NodeView::Kind::port
            ? view.title.size()
            : std::max({longest(view.inputs) + longest(view.outputs), view.title.size() + 2, std::size_t{14}});
    return 30 + 6.8F * float(letters);
}

} // namespace

NodeView::NodeView(const juce::ValueTree& node) : tree(node), id(textOf(node[key::id])), title(id) {
    const std::string typeName = textOf(node[key::type]);
    if (typeName == structural::group) {
        kind = Kind::group;
        for (const auto& inner : node.getChildWithName(key::patch))
            if (inner[key::type] == structural::input || inner[key::type] == structural::output)
                (inner[key::type] == structural::input ? inputs : outputs).push_back(boundaryPort(inner));
    } else if (typeName == structural::input || typeName == structural::output) {
        kind = Kind::port;
        const PortView port = boundaryPort(node);
        title = port.label;
        (typeName == structural::input ? outputs : inputs).push_back({{}, {}, port.help, port.signal});
    } else if (type = findNodeType(typeName); type != nullptr) {
        kind = Kind::stage;
        for (const PortInfo& port : type->declaration.inputs)
            inputs.push_back({port.name, port.name, port.help, port.signal});
        for (const PortInfo& port : type->declaration.outputs)
            outputs.push_back({port.name, port.name, port.help, port.signal});
    } else {
        addPortsFromCables(*this);
    }
    if (kind != Kind::port && node.hasProperty(key::label))
        title = textOf(node[key::label]);
    const float body = portPitch * float(std::max(inputs.size(), outputs.size())) + 6 + footerHeight;
    const auto place = [&](const juce::Identifier& axis) {
        return float(std::clamp(double(node[axis]), -1e6, 1e6));
    };
    box = {place(key::x), place(key::y), widthFor(*this), kind == Kind::port ? headerHeight : headerHeight + body};
}

juce::Point<float> NodeView::socket(Side side, std::size_t port) const {
    const float y =
        kind == Kind::port ? box.getCentreY() : box.getY() + headerHeight + 4 + portPitch * (float(port) + 0.5F);
    return {side == Side::input ? box.getX() : box.getRight(), y};
}

std::string NodeView::address(Side side, std::size_t port) const {
    const std::string& name = ports(side)[port].name;
    return name.empty() ? id : id + "." + name;
}

PatchView::PatchView(const juce::ValueTree& patch) {
    for (const auto& child : patch)
        if (child.hasType(key::node))
            nodes.emplace_back(child);
    for (const auto& child : patch)
        if (child.hasType(key::cable)) {
            const auto from = find(textOf(child[key::from]), Side::output);
            const auto to = find(textOf(child[key::to]), Side::input);
            if (from && to)
                cables.push_back({child, *from, *to});
        }
}

std::optional<Socket> PatchView::find(const std::string& address, Side side) const {
    const std::size_t dot = address.find('.');
    const std::string id = foldName(address.substr(0, dot));
    for (std::size_t node = 0; node < nodes.size(); ++node) {
        if (foldName(nodes[node].id) != id)
            continue;
        for (std::size_t port = 0; port < nodes[node].ports(side).size(); ++port)
            if (dot == address.npos || nodes[node].kind == NodeView::Kind::port ||
                sameName(nodes[node].ports(side)[port].name, address.substr(dot + 1)))
                return Socket{node, side, port};
    }
    return std::nullopt;
}

juce::Rectangle<float> PatchView::bounds() const {
    juce::Rectangle<float> all;
    for (const NodeView& node : nodes)
        all = all.getUnion(node.box);
    return all;
}

} // namespace jungle::ui
