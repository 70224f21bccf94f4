#pragma once

#include <cstddef>

namespace jungle::test {

/// How many times this thread has asked the heap for memory, from C++ or from a C library.
/// Always 0 under a sanitizer, which keeps the heap to itself.
std::size_t allocationsOnThisThread();

} // namespace jungle::test
