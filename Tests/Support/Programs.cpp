#include "Support/Programs.h"

#include "Patch/TextFile.h"

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sys/wait.h>

namespace jungle::test {

namespace fs = std::filesystem;

Scratch::Scratch() {
    std::string name = fs::temp_directory_path() / "jungle-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error("cannot make " + name);
    folder_ = name;
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

Outcome Scratch::run(const std::string& command) const {
    const fs::path programs = fs::read_symlink("/proc/self/exe").parent_path();
    write(".command", "export PATH='" + programs.string() + "':$PATH SOURCE='" +
                          programs.parent_path().parent_path().string() + "'\n" + command + "\n");
    const int result =
        std::system(("cd '" + folder_.string() + "' && bash .command </dev/null >.out 2>.err").c_str());
    return {WIFEXITED(result) ? WEXITSTATUS(result) : -1, read(".out"), read(".err")};
}

std::string Scratch::read(const std::string& name) const {
    return readFile(folder_ / name, std::size_t{1} << 31U);
}

void Scratch::write(const std::string& name, std::string_view bytes) const {
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
}

std::optional<fs::path> outsideCapture(const std::string& name) {
    if (const char* folder = std::getenv("JUNGLE_TEST_CAPTURES"))
        return fs::path(folder) / name;
    std::cout << "SKIPPED: JUNGLE_TEST_CAPTURES is not set\n";
    return std::nullopt;
}

} // namespace jungle::test
