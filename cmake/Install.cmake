# SPDX-License-Identifier: GPL-3.0-or-later
# Install rules. Installed files find one another by relative paths, so `--prefix`, DESTDIR and
# moving the whole prefix all work.
include(CMakePackageConfigHelpers)
set(templates ${CMAKE_CURRENT_LIST_DIR}/install)
set(staging ${PROJECT_BINARY_DIR}/install)

# A library with its pkg-config file and CMake package, which are named after it.
function(phyfec_install_library name namespace summary requires)
    set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/${name})
    install(TARGETS ${name} EXPORT ${name}Targets)
    install(EXPORT ${name}Targets NAMESPACE ${namespace} DESTINATION ${package_dir})
    configure_file(${templates}/${name}Config.cmake.in ${staging}/${name}Config.cmake @ONLY)
    write_basic_package_version_file(${staging}/${name}ConfigVersion.cmake
                                     COMPATIBILITY SameMajorVersion)
    install(FILES ${staging}/${name}Config.cmake ${staging}/${name}ConfigVersion.cmake
            DESTINATION ${package_dir})

    file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    configure_file(${templates}/library.pc.in ${staging}/${name}.pc @ONLY)
    install(FILES ${staging}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

phyfec_install_library(phyfec phyfec:: "Wi-Fi, LTE and 5G channel codes" "")
install(DIRECTORY include/phyfec TYPE INCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES CHANGELOG.md TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT ENABLE_GNURADIO)
    return()
endif()

phyfec_install_library(gnuradio-phyfec gnuradio:: "${PROJECT_DESCRIPTION}"
                       "phyfec gnuradio-runtime gnuradio-fec")
set_property(TARGET gnuradio-phyfec APPEND PROPERTY INSTALL_RPATH $ORIGIN)
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks
        FILES_MATCHING PATTERN *.yml)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/phyfec OPTIONAL
        PATTERN __pycache__ EXCLUDE)

# GNU Radio's own guess at GR_PYTHON_DIR is off Debian's path when the prefix is /usr, so only a
# value that the user gave is taken.
set(PHYFEC_PYTHON_DIR $CACHE{GR_PYTHON_DIR})
if(NOT PHYFEC_PYTHON_DIR)
    execute_process(COMMAND ${PYTHON_EXECUTABLE} ${templates}/python_dir.py ${CMAKE_INSTALL_PREFIX}
                    OUTPUT_VARIABLE PHYFEC_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
set(module_dir ${PHYFEC_PYTHON_DIR}/gnuradio/phyfec)
get_filename_component(full_module_dir ${module_dir} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH to_libraries ${full_module_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET phyfec_python APPEND PROPERTY INSTALL_RPATH $ORIGIN/${to_libraries})
install(TARGETS phyfec_python DESTINATION ${module_dir})
install(DIRECTORY python/phyfec/ DESTINATION ${module_dir} FILES_MATCHING PATTERN *.py
        PATTERN *.pyi PATTERN py.typed PATTERN __pycache__ EXCLUDE PATTERN bindings EXCLUDE)

file(RELATIVE_PATH to_module ${CMAKE_INSTALL_FULL_BINDIR} ${full_module_dir})
configure_file(${templates}/phyfec.in ${staging}/phyfec @ONLY)
install(PROGRAMS ${staging}/phyfec TYPE BIN)

set(manual ${PROJECT_BINARY_DIR}/apps/phyfec.1)
set(write_manual ${PROJECT_BINARY_DIR}/in-tree python3 -B ${PROJECT_SOURCE_DIR}/apps/manual_page.py
                 ${manual})
file(GLOB_RECURSE python_sources CONFIGURE_DEPENDS python/phyfec/*.py)
add_custom_command(OUTPUT ${manual} COMMAND ${write_manual} VERBATIM
                   DEPENDS phyfec_python apps/manual_page.py ${python_sources})
add_custom_target(manual_page ALL DEPENDS ${manual})
# scripts/run builds everything that is installed but this page.
list(JOIN write_manual "]] [[" quoted)
install(CODE "if(NOT EXISTS [[${manual}]])\nexecute_process(COMMAND [[${quoted}]])\nendif()")
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
