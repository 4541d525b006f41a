# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-phyfec VERSION 1.1.1 LANGUAGES C
        DESCRIPTION "Wi-Fi, LTE and 5G channel coding for GNU Radio")

option(ENABLE_GNURADIO "Build the blocks, the Python module and the command" ON)
option(ENABLE_RADIO "Build the modem, which needs VOLK and FFTW" ON)
option(ENABLE_TESTING "Build the tests and the benchmarks" ON)
option(ENABLE_FUZZING "Build the libFuzzer targets; scripts/fuzz sets the flags" OFF)
option(EMULATE_AVX512 "Build the AVX-512 kernels on SIMDe, to check them on any AVX2 processor" OFF)
option(ENABLE_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
add_compile_options(-Wall -Wextra $<$<BOOL:${ENABLE_WERROR}>:-Werror>)
include(GNUInstallDirs)

add_subdirectory(lib/core)

if(ENABLE_GNURADIO)
    enable_language(CXX)
    include(cmake/FindDependencies.cmake)
    add_subdirectory(lib/blocks)
    add_subdirectory(python/phyfec)
endif()

if(ENABLE_TESTING)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
endif()

include(cmake/Install.cmake)
include(cmake/Package.cmake)
