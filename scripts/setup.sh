# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by the other scripts: chooses between the system and an active conda environment, gets
# what is missing, and builds. All of its messages go to standard error, and it leaves standard
# input alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$root/scripts/packages.sh"

use_conda="use conda: \`conda env create -f environment.yml && conda activate gr-phyfec\`."

stop() {
    echo "gr-phyfec: $*" >&2
    exit 2
}

require_gnuradio_3_10() {
    [[ $1 =~ ^(v|[0-9]+:)?3\.10\. ]] ||
        stop "GNU Radio 3.10 is needed, but $2 $1. Install 3.10 with its headers, or $use_conda"
}

# An environment without GNU Radio is taken to be active for other work if it is conda's base, or
# if the system has GNU Radio.
conda_is_meant() {
    [[ -n ${CONDA_PREFIX:-} ]] || return 1
    [[ -x $CONDA_PREFIX/bin/gnuradio-config-info ]] ||
        [[ ${CONDA_DEFAULT_ENV:-} != base && ! -x /usr/bin/gnuradio-config-info ]]
}

if conda_is_meant; then
    conda=$CONDA_PREFIX
    build="$root/build-conda-$(basename "$conda")"
else
    conda=
    build="$root/build"
fi

# Puts the chosen tools first, and keeps those of any other conda or pyenv environment out.
use_tools() {
    if [[ -n $conda ]]; then
        PATH="$conda/bin:$PATH"
        return
    fi
    PATH="/usr/bin:/bin:$PATH"
    [[ -z ${CONDA_PREFIX:-} ]] ||
        unset CONDA_PREFIX CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CMAKE_PREFIX_PATH
}

check_tools() (
    use_tools
    local tool found missing=()
    for tool in gnuradio-config-info cmake ninja "${CXX:-c++}"; do
        found=$(command -v "${tool%% *}") && [[ -z $conda || $found == "$conda"/* ]] ||
            missing+=("${tool/gnuradio-config-info/GNU Radio}")
    done
    local list
    list=$(printf '%s, ' "${missing[@]}")
    if ((${#missing[@]})) && [[ -n $conda ]]; then
        stop "the conda environment $conda lacks ${list%, }." \
            "Run \`conda env update -p $conda -f environment.yml\`, or leave the environment."
    elif ((${#missing[@]})); then
        stop "this system lacks ${list%, }, and has no apt. Install GNU Radio 3.10 with its" \
            "headers, pybind11, NumPy, CMake, Ninja, cmocka and a C++ compiler; or $use_conda"
    fi
    require_gnuradio_3_10 "$(gnuradio-config-info --version)" "${conda:-the system} has"
)

# Gets what a build needs. A conda environment is the user's own, and is only checked.
prepare() {
    [[ -n $conda ]] || install_missing "${packages[@]}"
    check_tools
}

# What a build folder depends on, and CMake would not notice changing.
identify_environment() {
    echo "$root with GNU Radio $(gnuradio-config-info --version)" \
        "in $(gnuradio-config-info --prefix), $(realpath "$(command -v python3)")" \
        "and compiler $(${CXX:-c++} -dumpversion)"
}

# Whether a folder that was configured by hand has this checkout's sources and this GNU Radio.
configured_alike() {
    grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$build/CMakeCache.txt" &&
        grep -qsF "Gnuradio_DIR:PATH=$(gnuradio-config-info --prefix)/" "$build/CMakeCache.txt" &&
        grep -qsF "libgnuradio-runtime.so.$(gnuradio-config-info --version | tr -d v | cut -d. -f1-3)" \
            "$build/build.ninja"
}

# Removes what another environment built, and nothing that the user put there.
forget_other_environment() {
    local stamp="$build/.environment" now before="another environment"
    now=$(identify_environment)
    if [[ -f $stamp ]]; then
        before=$(<"$stamp")
    elif configured_alike; then
        before=$now
    fi
    if [[ -f $build/CMakeCache.txt && $before != "$now" ]]; then
        echo "$build was made for $before, so it is built afresh."
        find "$build" -name CMakeFiles -prune -exec rm -rf {} +
        rm -rf "$build"/{CMakeCache.txt,build.ninja,.ninja_deps,.ninja_log,bin,python}
        rm -f "$build"/lib/lib*phyfec.so*
    fi
    echo "$now" >"$stamp"
}

# Builds a target unless it is up to date. The lock lets both ends of a pipe start at once.
build_target() (
    mkdir -p "$build"
    exec 9>"$build/.lock" </dev/null >&2
    flock 9
    use_tools
    forget_other_environment
    if [[ ! -f $build/build.ninja ]]; then
        echo "Building gr-phyfec in $build; the first time takes a few minutes."
        cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING \
            -DCMAKE_SUPPRESS_DEVELOPER_WARNINGS=ON \
            ${conda:+"-DCMAKE_PREFIX_PATH=$conda" "-DCMAKE_INSTALL_PREFIX=$conda"} \
            ${PHYFEC_WERROR:+-DENABLE_WERROR=ON}
    fi
    cmake --build "$build" --target "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" |
        { grep --line-buffered -v -e 'Re-checking globbed' -e 'no work to do' || true; }
)
