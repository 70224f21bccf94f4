# Language level, warnings and the helpers that every target of ours goes through.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME Programs)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(JUNGLE_WERROR "Treat warnings in our own source as errors" "$ENV{JUNGLE_WERROR}")
set(JUNGLE_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")
if(JUNGLE_SANITIZE)
    add_compile_options(-fsanitize=${JUNGLE_SANITIZE} -g1 -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${JUNGLE_SANITIZE})
    set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG") # at -O2, JUCE alone takes a quarter of an hour
endif()

find_program(CCACHE ccache)
if(CCACHE)
    # Relative paths let clones share the cache; the sloppiness lets it hold precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD)
    add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Gives TARGET every .cpp under the folders that follow, and our warnings.
function(jungle_sources target)
    list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
    list(TRANSFORM ARGN APPEND /*.cpp)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
    target_sources(${target} PRIVATE ${sources})
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wnon-virtual-dtor
        -Wno-missing-field-initializers -fno-math-errno $<$<BOOL:${JUNGLE_WERROR}>:-Werror>)
endfunction()

# Parsing these is half the cost of compiling a stage.
set(JUNGLE_STANDARD_HEADERS <algorithm> <array> <atomic> <cmath> <complex> <filesystem> <functional> <map>
    <memory> <numeric> <optional> <span> <string> <vector>)
