#include "Fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    try {
        jungle::fuzz::feed({data, size});
    } catch (const jungle::Error& error) {
        jungle::fuzz::require(*error.what() != 0);
    }
    return 0;
}
