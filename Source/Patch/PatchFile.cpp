// A patch to and from its JSON file.
#include "Patch/Patch.h"

#include "Node/Error.h"
#include "Node/Spelling.h"
#include "Patch/Json.h"
#include "Patch/Presets.h"
#include "Patch/TextFile.h"

#include <set>

namespace jungle {
namespace {

constexpr std::string_view formatName = "jungle-patch";

std::string_view keyName(const juce::Identifier& identifier) {
    return identifier.getCharPointer().getAddress();
}

void copyText(const JsonObject& from, juce::ValueTree& to, std::initializer_list<juce::Identifier> keys) {
    for (const auto& name : keys)
        if (from.find(keyName(name)) != nullptr)
            to.setProperty(name, juce::String(from.text(keyName(name))), nullptr);
}

void copyNumbers(const JsonObject& from, juce::ValueTree& to, std::initializer_list<juce::Identifier> keys) {
    for (const auto& name : keys)
        if (from.find(keyName(name)) != nullptr)
            to.setProperty(name, from.number(keyName(name)), nullptr);
}

/// Stores a parameter under its declared spelling, if the node is known, so that each has one property.
void setParameter(juce::ValueTree node, std::string name, const Json& value) {
    if (!value.is_number() && !value.is_string() && !value.is_boolean())
        throw Error("parameter '" + name + "' must be a number, true, false or text");
    if (name.empty() || name[0] == 0)
        throw Error("a parameter has no name");
    if (const NodeType* type = findNodeType(textOf(node[key::type])))
        for (const ParameterInfo& info : type->declaration.parameters)
            if (sameName(info.name, name))
                name = info.name;
    const juce::var stored = value.is_number()   ? juce::var(value.get<double>())
                             : value.is_string() ? juce::var(juce::String(value.get<std::string>()))
                                                 : juce::var(value.get<bool>());
    constexpr int mostParameters = 200;
    juce::ValueTree parameters = node.getOrCreateChildWithName(key::parameters, nullptr);
    if (parameters.setProperty(juce::String(name), stored, nullptr).getNumProperties() > mostParameters)
        throw Error("a node has more than the limit of " + std::to_string(mostParameters) + " parameters");
}

class Reader {
public:
    juce::ValueTree document(std::string_view text, int depth) {
        const Json json = parseJson(text);
        JsonObject(json).version(formatName, Patch::formatVersion);
        return patch(json, depth);
    }

private:
    juce::ValueTree patch(const Json& json, int depth) {
        if (depth > limits::groupDepth)
            throw Error("groups nest deeper than the limit of " + std::to_string(limits::groupDepth));
        const JsonObject object(
            json, {"format", "version", "name", "description", "extends", "parameters", "nodes", "cables", "chip"});
        juce::ValueTree tree =
            object.find("extends") != nullptr ? used(object.text("extends"), depth) : juce::ValueTree(key::patch);
        const std::vector<juce::ValueTree> inherited = takeCables(tree);
        copyText(object, tree, {key::name, key::description});
        if (object.find("chip") != nullptr)
            tree.setProperty(key::chip, juce::String(object.object("chip").dump()), nullptr);

        std::size_t number = 0;
        for (const Json& item : object.array("nodes")) {
            const std::string id = at("node " + std::to_string(++number), [&] { return idOf(item); });
            if (findNode(tree, id).isValid())
                throw Error("two nodes are called '" + id + "'");
            tree.appendChild(at("node '" + id + "'", [&] { return node(item, depth); }), nullptr);
        }
        std::vector<juce::ValueTree> cables;
        for (const Json& item : object.array("cables"))
            cables.push_back(at("cable " + std::to_string(cables.size() + 1), [&] { return cable(item); }));
        addCables(tree, inherited, cables);
        for (const auto& item : object.object("parameters").items())
            setInside(tree, item.key(), item.value());
        return tree;
    }

    /// A preset, or with `preset.group` one of the groups in it.
    juce::ValueTree used(const std::string& name, int depth) {
        const std::size_t dot = name.find('.');
        juce::ValueTree whole = document(presetPatch(name.substr(0, dot)).text, depth + 1);
        if (dot == name.npos)
            return whole;
        const juce::ValueTree inner = findNode(whole, name.substr(dot + 1)).getChildWithName(key::patch);
        if (!inner.isValid())
            throw Error("there is no group '" + name + "' to use");
        return inner.createCopy();
    }

    static std::vector<juce::ValueTree> takeCables(juce::ValueTree tree) {
        std::vector<juce::ValueTree> cables;
        for (const auto& child : tree)
            if (child.hasType(key::cable))
                cables.push_back(child);
        for (const auto& each : cables)
            tree.removeChild(each, nullptr);
        return cables;
    }

    /// The same text however the cable's input is spelt.
    static std::string inputOf(const juce::ValueTree& tree, const juce::ValueTree& cable) {
        const std::string to = textOf(cable[key::to]);
        const NodeType* type =
            to.find('.') == to.npos ? findNodeType(textOf(findNode(tree, to)[key::type])) : nullptr;
        const bool implied = type != nullptr && !type->declaration.inputs.empty();
        return foldName(implied ? to + "." + type->declaration.inputs[0].name : to);
    }

    /// A patch's own cable takes the place of those that it inherits into the same input.
    static void addCables(juce::ValueTree tree, std::vector<juce::ValueTree> inherited,
                          const std::vector<juce::ValueTree>& own) {
        std::set<std::string> taken;
        for (std::size_t i = 0; !inherited.empty() && i < own.size(); ++i)
            taken.insert(inputOf(tree, own[i]));
        std::erase_if(inherited, [&](const juce::ValueTree& each) { return taken.contains(inputOf(tree, each)); });
        for (const auto& cables : {inherited, own})
            for (const auto& each : cables)
                tree.appendChild(each, nullptr);
    }

    static std::string idOf(const Json& json) {
        std::string id = JsonObject(json).text("id");
        if (foldName(id).empty() || id.size() > 100 || id.find_first_of(std::string(".=\0", 3)) != id.npos)
            throw Error("an \"id\" has 1 to 100 characters, and no '.' or '='");
        return id;
    }

    juce::ValueTree node(const Json& json, int depth) {
        if (++nodes_ > limits::patchNodes)
            throw Error("the patch has more than the limit of " + std::to_string(limits::patchNodes) + " nodes");
        const JsonObject object(
            json, {"id", "type", "label", "note", "signal", "x", "y", "bypass", "parameters", "patch", "use"});
        const std::string type = object.text("type");
        juce::ValueTree tree(key::node);
        copyText(object, tree, {key::id, key::type, key::label, key::note, key::signal});
        for (const char* name : {structural::group, structural::input, structural::output})
            if (sameName(type, name))
                tree.setProperty(key::type, name, nullptr);
        copyNumbers(object, tree, {key::x, key::y});
        if (object.flag("bypass"))
            tree.setProperty(key::bypass, true, nullptr);

        const bool isGroup = sameName(type, structural::group);
        if (int(object.find("use") != nullptr) + int(object.find("patch") != nullptr) != int(isGroup))
            throw Error(R"(a group, and only a group, has either a "patch" or a "use")");
        if (isGroup)
            tree.appendChild(object.find("use") != nullptr ? used(object.text("use"), depth)
                                                           : patch(object.require("patch"), depth + 1),
                             nullptr);
        for (const auto& item : object.object("parameters").items())
            if (isGroup)
                setInside(tree.getChildWithName(key::patch), item.key(), item.value());
            else
                setParameter(tree, item.key(), item.value());
        return tree;
    }

    static void setInside(const juce::ValueTree& group, const std::string& address, const Json& value) {
        const std::size_t dot = address.rfind('.');
        const juce::ValueTree inner = findNode(group, address.substr(0, dot));
        if (dot == address.npos || !inner.isValid() || inner[key::type] == structural::group)
            throw Error("parameter '" + address + "' should name a node of the group and one of its parameters");
        setParameter(inner, address.substr(dot + 1), value);
    }

    juce::ValueTree cable(const Json& json) {
        if (++cables_ > limits::patchCables)
            throw Error("the patch has more than the limit of " + std::to_string(limits::patchCables) + " cables");
        const JsonObject object(json, {"from", "to", "feedback", "delay"});
        juce::ValueTree tree(key::cable);
        tree.setProperty(key::from, juce::String(object.text("from")), nullptr);
        tree.setProperty(key::to, juce::String(object.text("to")), nullptr);
        if (object.flag("feedback"))
            tree.setProperty(key::feedback, true, nullptr);
        else if (object.find("delay") != nullptr)
            throw Error("only a feedback cable has a \"delay\"");
        copyNumbers(object, tree, {key::delay});
        return tree;
    }

    std::size_t nodes_ = 0, cables_ = 0;
};

Json toJson(const juce::var& value) {
    if (value.isBool())
        return bool(value);
    return value.isString() ? Json(textOf(value)) : Json(double(value));
}

void writeProperties(const juce::ValueTree& from, Json& to, std::initializer_list<juce::Identifier> keys) {
    for (const auto& name : keys)
        if (from.hasProperty(name) && !(from[name].isBool() && !bool(from[name])))
            to[std::string(keyName(name))] = toJson(from[name]);
}

void writePatch(const juce::ValueTree& patch, Json& json);

Json writeNode(const juce::ValueTree& node) {
    Json json = Json::object();
    writeProperties(node, json,
                    {key::id, key::type, key::signal, key::label, key::x, key::y, key::bypass, key::note});
    const juce::ValueTree parameters = node.getChildWithName(key::parameters);
    for (int i = 0; i < parameters.getNumProperties(); ++i) {
        const juce::Identifier name = parameters.getPropertyName(i);
        json["parameters"][std::string(keyName(name))] = toJson(parameters[name]);
    }
    if (const juce::ValueTree inner = node.getChildWithName(key::patch); inner.isValid())
        writePatch(inner, json["patch"]);
    return json;
}

void writePatch(const juce::ValueTree& patch, Json& json) {
    writeProperties(patch, json, {key::name, key::description});
    json["nodes"] = Json::array();
    json["cables"] = Json::array();
    for (const auto& child : patch)
        if (child.hasType(key::node))
            json["nodes"].push_back(writeNode(child));
        else if (child.hasType(key::cable))
            writeProperties(child, json["cables"].emplace_back(), {key::from, key::to, key::feedback, key::delay});
    if (patch.hasProperty(key::chip))
        json["chip"] = parseJson(textOf(patch[key::chip]));
}

} // namespace

Patch Patch::parse(std::string_view text) {
    return Patch(Reader().document(text, 0));
}

Patch Patch::load(const std::string& presetOrFile) {
    std::error_code ignored;
    const bool isFile = presetOrFile.find_first_of("./") != presetOrFile.npos ||
                        std::filesystem::is_regular_file(presetOrFile, ignored);
    const std::string text =
        isFile ? readTextFile(presetOrFile, limits::patchBytes) : std::string(presetPatch(presetOrFile).text);
    return at(presetOrFile, [&] { return parse(text); });
}

std::string Patch::toText() const {
    Json json{{"format", formatName}, {"version", formatVersion}};
    writePatch(tree_, json);
    return formatJson(json);
}

void Patch::save(const std::filesystem::path& file) const {
    writeFileAtomically(file, toText());
}

} // namespace jungle
