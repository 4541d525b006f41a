# SPDX-License-Identifier: GPL-3.0-or-later
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/phyfec)

file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(phyfec_python NO_EXTRAS ${bindings})
target_link_libraries(phyfec_python PRIVATE gnuradio-phyfec)
target_compile_definitions(phyfec_python PRIVATE ${PHYFEC_PYBIND11_ABI})
target_compile_options(phyfec_python PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(phyfec_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})

# The build tree's package links to the sources, so an edit needs no build.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py *.pyi py.typed
     */__init__.py)
file(MAKE_DIRECTORY ${package} ${PROJECT_BINARY_DIR}/bin)
foreach(module IN LISTS modules)
    string(REGEX REPLACE "/.*" "" module ${module})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${package}/${module} SYMBOLIC)
endforeach()

# Without this, a copy installed inside GNU Radio's own package would be imported instead.
file(CONFIGURE OUTPUT ${package}/../__init__.py
     CONTENT "import pkgutil\n__path__ = pkgutil.extend_path(__path__, __name__)\n")

file(CREATE_LINK ${PYTHON_EXECUTABLE} ${PROJECT_BINARY_DIR}/bin/python3 SYMBOLIC)
configure_file(${PROJECT_SOURCE_DIR}/apps/phyfec.in ${PROJECT_BINARY_DIR}/bin/phyfec @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/cmake/in-tree.in ${PROJECT_BINARY_DIR}/in-tree @ONLY)
