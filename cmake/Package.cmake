# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` in the build folder makes a .deb. dpkg-shlibdeps finds the libraries that it needs.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
set(CPACK_PACKAGE_CONTACT "The gr-phyfec developers" CACHE STRING "The .deb's maintainer")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "LDPC, polar and tail-biting convolutional codes, with a verdict on every frame.")

if(ENABLE_GNURADIO)
    set(CPACK_PACKAGE_NAME gr-phyfec)
    set(CPACK_DEBIAN_PACKAGE_CONFLICTS libphyfec)
    set(CPACK_DEBIAN_PACKAGE_PROVIDES "libphyfec (= ${PROJECT_VERSION})")
    # The bindings fit one release of GNU Radio and one of Python.
    string(REGEX MATCH "^([0-9]+\\.[0-9]+)\\.([0-9]+)" gnuradio_release ${Gnuradio_VERSION})
    math(EXPR next "${CMAKE_MATCH_2} + 1")
    set(depends "gnuradio (>= ${gnuradio_release})" "gnuradio (<< ${CMAKE_MATCH_1}.${next})")
    execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import sys; print(sys.version_info[1], end='')"
                    OUTPUT_VARIABLE minor)
    math(EXPR next "${minor} + 1")
    list(APPEND depends "python3 (>= 3.${minor}~)" "python3 (<< 3.${next})"
         python3-numpy python3-tqdm python3-matplotlib python3-zmq gir1.2-gtk-3.0)
    list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-distributed)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, uhd-host")
    set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/deb/postinst
        ${CMAKE_CURRENT_LIST_DIR}/deb/prerm ${CMAKE_CURRENT_LIST_DIR}/deb/triggers)
else()
    set(CPACK_PACKAGE_NAME libphyfec)
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Wi-Fi, LTE and 5G channel coding in C")
endif()

# Debian's Python would not find a module that was laid out for ~/.local or for another system.
if(NOT ENABLE_GNURADIO OR PHYFEC_PYTHON_DIR MATCHES "^lib/python3[.0-9]*/dist-packages$")
    include(CPack)
else()
    file(REMOVE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
endif()
