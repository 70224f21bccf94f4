#pragma once

#include <nlohmann/json.hpp>

#include <initializer_list>
#include <string>

namespace jungle {

using Json = nlohmann::ordered_json;

/// Comments are allowed. An error names the line; a key given twice is an error.
Json parseJson(std::string_view text);
/// Indented, with each array or object on one line if it fits, so that a change makes a small diff.
std::string formatJson(const Json& json);

/// Reads the members of an object, whose keys match as names do. Every error names the key.
class JsonObject {
public:
    /// Refuses anything but an object, and any key outside `known` unless that is empty.
    explicit JsonObject(const Json& json, std::initializer_list<std::string_view> known = {});

    const Json* find(std::string_view key) const;
    const Json& require(std::string_view key) const;

    std::string text(std::string_view key) const;
    std::string text(std::string_view key, std::string_view fallback) const;
    /// Also from text such as "4.43M".
    double number(std::string_view key) const;
    double number(std::string_view key, double fallback) const;
    bool flag(std::string_view key, bool fallback = false) const;
    /// Each is empty when the key is absent.
    const Json& array(std::string_view key) const;
    const Json& object(std::string_view key) const;

    /// Checks the "format" and "version" keys that every file of ours carries, and returns the version.
    int version(std::string_view format, int newest) const;

private:
    const Json& json_;
};

} // namespace jungle
