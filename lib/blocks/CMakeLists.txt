# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-phyfec SHARED ${sources})
target_link_libraries(gnuradio-phyfec PUBLIC phyfec gnuradio::gnuradio-runtime
                      gnuradio::gnuradio-fec PRIVATE gnuradio::gnuradio-fft Volk::volk)
target_include_directories(gnuradio-phyfec PRIVATE .)
target_compile_options(gnuradio-phyfec PRIVATE $<$<CONFIG:Release>:-O2>)
set_target_properties(gnuradio-phyfec PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
