#include "Patch/Patch.h"

#include "Node/Error.h"
#include "Node/Spelling.h"

namespace jungle {
namespace {

class Flattener {
public:
    explicit Flattener(std::vector<std::string>* faults) : faults_(faults) {}

    void open(const juce::ValueTree& patch, const std::string& prefix) {
        for (const auto& child : patch)
            if (child.hasType(key::node))
                attempt([&] { addNode(child, prefix + textOf(child[key::id])); });
        for (const auto& child : patch)
            if (child.hasType(key::cable))
                attempt([&] { addCable(patch, child, prefix); });
    }

    Netlist netlist;

private:
    template <class Action>
    void attempt(Action action) {
        try {
            action();
        } catch (const Error& error) {
            if (faults_ == nullptr)
                throw;
            faults_->emplace_back(error.what());
        }
    }

    void addNode(const juce::ValueTree& node, const std::string& path) {
        const std::string type = textOf(node[key::type]);
        if (type == structural::group) {
            open(node.getChildWithName(key::patch), path + ".");
            return;
        }
        at("node '" + path + "'", [&] {
            if (type == structural::input || type == structural::output)
                netlist.addJunction(path, signalNamed(textOf(node.getProperty(key::signal, "video"))));
            else
                netlist.add(path, type).bypassed = node[key::bypass];
        });
        const juce::ValueTree parameters = node.getChildWithName(key::parameters);
        for (int i = 0; i < parameters.getNumProperties(); ++i) {
            const juce::Identifier name = parameters.getPropertyName(i);
            attempt([&] { netlist.set(path + "." + name.toString().toStdString(), textOf(parameters[name])); });
        }
    }

    /// A cable joins nodes of its own patch, and meets a group only at the group's ports.
    static void checkEnd(const juce::ValueTree& patch, const std::string& address, const char* portType) {
        const std::size_t dot = address.find('.');
        const std::string id = address.substr(0, dot);
        const juce::ValueTree node = findNode(patch, id);
        const auto idsOf = [](const juce::ValueTree& tree, const char* type) {
            std::vector<std::string> ids;
            for (const auto& child : tree)
                if (child.hasType(key::node) && (type == nullptr || child[key::type] == type))
                    ids.push_back(textOf(child[key::id]));
            return ids;
        };
        if (!node.isValid())
            lookUpName(id, idsOf(patch, nullptr), "node");
        if (node[key::type] == structural::group)
            at(id, [&] {
                lookUpName(dot == address.npos ? "" : address.substr(dot + 1),
                           idsOf(node.getChildWithName(key::patch), portType), portType);
            });
    }

    void addCable(const juce::ValueTree& patch, const juce::ValueTree& cable, const std::string& prefix) {
        const std::string from = textOf(cable[key::from]);
        const std::string to = textOf(cable[key::to]);
        at("cable from '" + prefix + from + "' to '" + prefix + to + "'", [&] {
            checkEnd(patch, from, structural::output);
            checkEnd(patch, to, structural::input);
        });
        std::optional<Seconds> feedback;
        if (bool(cable[key::feedback]))
            feedback = Seconds{double(cable.getProperty(key::delay, Netlist::defaultFeedback.value))};
        netlist.connect(prefix + from, prefix + to, feedback);
    }

    std::vector<std::string>* faults_;
};

} // namespace

Netlist Patch::flatten(std::vector<std::string>* faults) const {
    Flattener flattener(faults);
    flattener.open(tree_, "");
    return std::move(flattener.netlist);
}

juce::ValueTree findNode(const juce::ValueTree& patch, std::string_view path) {
    const std::size_t dot = path.find('.');
    const std::string id = foldName(path.substr(0, dot));
    for (const auto& child : patch)
        if (child.hasType(key::node) && foldName(textOf(child[key::id])) == id)
            return dot == path.npos ? child : findNode(child.getChildWithName(key::patch), path.substr(dot + 1));
    return {};
}

std::string textOf(const juce::var& value) {
    return value.isDouble() ? formatNumber(value) : value.toString().toStdString();
}

Netlist loadNetlist(const std::string& presetOrFile) {
    const Patch patch = Patch::load(presetOrFile);
    return at(presetOrFile, [&] { return patch.flatten(); });
}

Netlist parseNetlist(std::string_view patchText) {
    return Patch::parse(patchText).flatten();
}

} // namespace jungle
