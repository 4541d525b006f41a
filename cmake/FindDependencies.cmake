# SPDX-License-Identifier: GPL-3.0-or-later
# GNU Radio, the Python that it was built for, and pybind11.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

# GNU Radio's package file reads ENABLE_TESTING as a wish for Boost.Test, and names its interpreter
# in PYTHON_EXECUTABLE, whichever one comes first on PATH.
set(testing ${ENABLE_TESTING})
set(ENABLE_TESTING OFF)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fec fft filter blocks)
set(ENABLE_TESTING ${testing})
find_package(pybind11 REQUIRED)
