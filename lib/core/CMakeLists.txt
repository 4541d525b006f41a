# SPDX-License-Identifier: GPL-3.0-or-later
# libphyfec, which also holds lib/radio. A file named *_kernel.c is compiled once for each instruction set,
# but for AVX-512 only if it is named *_wide_kernel.c.
include(CheckCCompilerFlag)
find_package(Threads REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c ../radio/*.c)
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_kernel\\.c$")
list(FILTER sources EXCLUDE REGEX "_kernel\\.c$")

if(ENABLE_RADIO)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(radio_needs IMPORTED_TARGET GLOBAL volk fftw3f)
    find_library(FFTW_THREADS_LIBRARY fftw3f_threads HINTS ${radio_needs_LIBRARY_DIRS})
    if(NOT radio_needs_FOUND OR NOT FFTW_THREADS_LIBRARY)
        message(FATAL_ERROR "The modem needs VOLK and single-precision FFTW, with their headers. "
                            "-DENABLE_GNURADIO=OFF -DENABLE_RADIO=OFF builds the codes alone.")
    endif()
    set(radio_libraries ${FFTW_THREADS_LIBRARY} PkgConfig::radio_needs)
else()
    list(FILTER sources EXCLUDE REGEX "/radio/([a-z]+/)?[a-z_]+\\.c$")
endif()

# Fused multiply-adds would round differently from one set to the next. Vectors never cross a
# file's boundary, so the compiler's notes on their calling convention do not apply.
add_library(phyfec_internal INTERFACE)
target_include_directories(phyfec_internal INTERFACE ${PROJECT_SOURCE_DIR}/include . ..)
target_compile_definitions(phyfec_internal INTERFACE _POSIX_C_SOURCE=200809L)
target_compile_options(phyfec_internal INTERFACE -Wpedantic -Wshadow -Wvla -Wstrict-prototypes
                       -Wno-psabi -ffp-contract=off -fno-math-errno)
target_link_libraries(phyfec_internal INTERFACE m Threads::Threads ${radio_libraries})

set(isas generic)
set(generic_flags -O2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
    list(APPEND isas avx2 avx512)
    set(x86_flags -mavx2 -mbmi -mbmi2 -mpopcnt -mpclmul)
    # GCC would build each constant vector in three instructions, where a load is free.
    set(constants_from_memory -mtune-ctrl=^inter_unit_moves_to_vec)
    check_c_compiler_flag(${constants_from_memory} PHYFEC_HAS_TUNE_CTRL)
    if(PHYFEC_HAS_TUNE_CTRL)
        list(APPEND x86_flags ${constants_from_memory})
    endif()
    set(avx2_flags -DSIMD_AVX2 ${x86_flags})
    set(avx512_flags -DSIMD_AVX512 ${x86_flags})
    target_compile_definitions(phyfec_internal INTERFACE PHYFEC_HAVE_AVX2 PHYFEC_HAVE_AVX512)
    if(EMULATE_AVX512)
        target_compile_definitions(phyfec_internal INTERFACE PHYFEC_EMULATE_AVX512)
    else()
        list(APPEND avx512_flags -mavx512f -mavx512bw -mavx512vl -mavx512vbmi)
    endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    list(APPEND isas neon)
    set(neon_flags -DSIMD_NEON)
    target_compile_definitions(phyfec_internal INTERFACE PHYFEC_HAVE_NEON)
endif()

# Compiles the files once for each set and lists the objects in the variable `out`.
function(phyfec_compile_kernels name out)
    foreach(isa IN LISTS PHYFEC_ISAS)
        set(files ${ARGN})
        if(isa STREQUAL avx512)
            list(FILTER files INCLUDE REGEX "_wide_kernel\\.c$")
        endif()
        add_library(${name}_${isa} OBJECT ${files})
        target_link_libraries(${name}_${isa} PRIVATE phyfec_internal)
        target_compile_options(${name}_${isa} PRIVATE ${PHYFEC_FLAGS_${isa}})
        list(APPEND objects $<TARGET_OBJECTS:${name}_${isa}>)
    endforeach()
    set(${out} ${objects} PARENT_SCOPE)
endfunction()
set(PHYFEC_ISAS ${isas} CACHE INTERNAL "")
foreach(isa IN LISTS isas)
    set(PHYFEC_FLAGS_${isa} ${${isa}_flags} CACHE INTERNAL "")
endforeach()

phyfec_compile_kernels(phyfec_kernels kernel_objects ${kernels})
add_library(phyfec_objects OBJECT ${sources})
target_link_libraries(phyfec_objects PRIVATE phyfec_internal)
set_source_files_properties(base/version.c PROPERTIES
                            COMPILE_DEFINITIONS PHYFEC_VERSION="${PROJECT_VERSION}")

add_library(phyfec SHARED $<TARGET_OBJECTS:phyfec_objects> ${kernel_objects})
target_link_libraries(phyfec PRIVATE m Threads::Threads ${radio_libraries})
set(symbols ${CMAKE_CURRENT_SOURCE_DIR}/libphyfec.map)
target_link_options(phyfec PRIVATE LINKER:--version-script=${symbols})
set_property(TARGET phyfec APPEND PROPERTY LINK_DEPENDS ${symbols})
target_include_directories(phyfec PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(phyfec PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})

# The same objects with their internal names in reach, for tests and benchmarks.
add_library(phyfec_whole INTERFACE)
target_sources(phyfec_whole INTERFACE $<TARGET_OBJECTS:phyfec_objects> ${kernel_objects})
target_link_libraries(phyfec_whole INTERFACE phyfec_internal)
