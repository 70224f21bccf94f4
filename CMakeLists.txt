cmake_minimum_required(VERSION 3.25)
project(Jungle VERSION 0.1.0 LANGUAGES C CXX
    DESCRIPTION "The analogue television set as a patchable set of DSP modules")

include(cmake/Toolchain.cmake)
include(cmake/Juce.cmake)
include(cmake/Library.cmake)
include(cmake/Cli.cmake)
include(cmake/Editor.cmake)
include(cmake/Plugin.cmake)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

option(JUNGLE_TESTS "Build the tests and benchmarks" ON)
if(JUNGLE_TESTS)
    enable_testing()
    include(cmake/Tests.cmake)
endif()
