#include "Node/Registry.h"

#include "Node/Spelling.h"

#include <map>
#include <mutex>
#include <stdexcept>

namespace jungle {
namespace {

struct Entry {
    NodeType type;
    std::once_flag declared;

    /// The stage is first made on use: at registration, the tables that it refers to may not exist yet.
    const NodeType* get() {
        std::call_once(declared, [this] { type.declaration = type.make()->declaration(); });
        return &type;
    }
};

std::map<std::string, Entry>& table() {
    static std::map<std::string, Entry> entries;
    return entries;
}

} // namespace

std::string_view nameOf(Family family) {
    constexpr std::array names{"Generators", "Channel", "IF",         "Sound",   "Sync",   "Luma",
                               "Chroma",     "RGB",     "Deflection", "Display", "Utility"};
    return names[std::size_t(family)];
}

void addNodeType(std::string_view name, Family family, std::string_view help, std::unique_ptr<Stage> (*make)()) {
    const auto [entry, added] = table().try_emplace(foldName(name));
    if (!added)
        throw std::logic_error("two kinds of node are called '" + std::string(name) + "'");
    entry->second.type = {std::string(name), family, std::string(help), make};
}

std::vector<const NodeType*> nodeTypes() {
    std::vector<const NodeType*> types;
    for (auto& [name, entry] : table())
        types.push_back(entry.get());
    std::ranges::stable_sort(types, {}, &NodeType::family);
    return types;
}

const NodeType* findNodeType(std::string_view name) {
    const auto entry = table().find(foldName(name));
    return entry == table().end() ? nullptr : entry->second.get();
}

const NodeType& nodeType(std::string_view name) {
    if (const NodeType* type = findNodeType(name))
        return *type;
    const auto types = nodeTypes();
    return *types[lookUpName(name, namesOf(types), "node type")];
}

} // namespace jungle
