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
find_package(Gnuradio 3.10 COMPONENTS fec fft filter blocks)
set(ENABLE_TESTING ${testing})
if(NOT Gnuradio_FOUND OR NOT Gnuradio_VERSION MATCHES "^3\\.10\\.")
    message(FATAL_ERROR "GNU Radio 3.10 is needed, with its headers (Debian's gnuradio-dev, or "
                        "environment.yml for conda). -DENABLE_GNURADIO=OFF builds the C library.")
endif()
find_package(pybind11 REQUIRED)

# pybind11 modules see one another's types only if their ABI tags agree, and conda-forge's
# GNU Radio sets its own.
file(READ ${Gnuradio_DIR}/GrPybind.cmake gnuradio_pybind)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"[^\"]*\"" PHYFEC_PYBIND11_ABI "${gnuradio_pybind}")
list(REMOVE_DUPLICATES PHYFEC_PYBIND11_ABI)
