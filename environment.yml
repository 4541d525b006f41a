# A conda environment in which scripts/run and scripts/test need nothing else:
#     conda env create -f environment.yml && conda activate gr-phyfec
name: gr-phyfec
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.10
  - gnuradio-core=3.10.12
  - gnuradio-grc
  - gnuradio-qtgui
  # The build for Qt 5. With the one for Qt 6, every Qt sink aborts.
  - qwt=6.3.0=h7c222af_0
  # To build
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - pybind11
  - libboost-devel
  - gmp
  - fftw
  - volk
  - numpy
  # Each of these serves one feature of the command
  - tqdm
  - matplotlib-base
  - distributed
  - pyzmq
  # To test
  - cmocka
  - pytest
  - hypothesis
