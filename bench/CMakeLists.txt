# SPDX-License-Identifier: GPL-3.0-or-later
# Each C file here is a program, built by `cmake --build build --target bench_NAME`.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS programs)
    get_filename_component(name ${source} NAME_WE)
    add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(bench_${name} PRIVATE phyfec_whole phyfec_test_support ${CMAKE_DL_LIBS})
endforeach()
