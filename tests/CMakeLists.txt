# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(phyfec_test_support STATIC ${support})
target_link_libraries(phyfec_test_support PUBLIC phyfec_internal)
target_include_directories(phyfec_test_support PUBLIC .)

# Needs no test library, so that it can be cross-compiled and run under an emulator.
add_executable(isa_harness isa/harness.c)
target_link_libraries(isa_harness PRIVATE phyfec_whole phyfec_test_support)
file(GLOB cases CONFIGURE_DEPENDS cases/*.txt)
add_test(NAME isa_harness COMMAND isa_harness ${cases} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

if(NOT CMAKE_CROSSCOMPILING)
    find_library(CMOCKA_LIBRARY cmocka REQUIRED)
    file(GLOB c_tests CONFIGURE_DEPENDS c/test_*.c)
    foreach(source IN LISTS c_tests)
        get_filename_component(name ${source} NAME_WE)
        add_executable(${name} ${source})
        target_link_libraries(${name} PRIVATE phyfec_whole phyfec_test_support ${CMOCKA_LIBRARY})
        add_test(NAME c/${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    endforeach()
endif()

if(ENABLE_GNURADIO)
    file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
    foreach(source IN LISTS python_tests)
        get_filename_component(name ${source} NAME_WE)
        add_test(NAME python/${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                 COMMAND ${PROJECT_BINARY_DIR}/in-tree python3 -m pytest -q ${source})
        set_tests_properties(python/${name} PROPERTIES TIMEOUT 1200)
    endforeach()
endif()
