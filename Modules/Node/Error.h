#pragma once

#include <stdexcept>
#include <string>

namespace jungle {

/// Bad input, or a failure outside the program. The message names the place and the cause.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A request that is wrong whatever the input holds.
struct UsageError : Error {
    using Error::Error;
};

/// Runs `action`, and puts `place` in front of the message of any error from it.
template <class Action>
decltype(auto) at(const std::string& place, Action action) {
    try {
        return action();
    } catch (const UsageError& error) {
        throw UsageError(place + ": " + error.what());
    } catch (const Error& error) {
        throw Error(place + ": " + error.what());
    }
}

} // namespace jungle
