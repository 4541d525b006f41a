# SPDX-License-Identifier: GPL-3.0-or-later
# A user's project, built against an installation.
cmake_minimum_required(VERSION 3.18)
project(consumer C)

find_package(phyfec 1.0 REQUIRED)
add_executable(round_trip round_trip.c)
target_link_libraries(round_trip phyfec::phyfec)

if(WITH_BLOCKS)
    enable_language(CXX)
    set(CMAKE_CXX_STANDARD 17)
    find_package(gnuradio-phyfec 1.0 REQUIRED)
    add_executable(make_block make_block.cc)
    target_link_libraries(make_block gnuradio::gnuradio-phyfec)
endif()
