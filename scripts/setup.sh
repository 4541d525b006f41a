# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by the other scripts: installs missing Debian packages and builds. All of its messages
# go to standard error, and it leaves standard input alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build="$root/build"

packages=(
    build-essential cmake ninja-build pkg-config
    gnuradio gnuradio-dev libvolk2-dev pybind11-dev python3-dev python3-numpy
    gir1.2-gtk-3.0 python3-gi-cairo
    python3-tqdm python3-matplotlib python3-distributed python3-zmq
    libcmocka-dev python3-pytest python3-hypothesis python3-yaml
)

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        return # not Debian: CMake names what is missing
    fi
    local package missing=() as_root=() installed
    installed=$'\n'$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $installed == *$'\n'"$package installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing Debian packages: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 </dev/null
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Builds a target unless it is up to date. The lock lets both ends of a pipe start at once.
build_target() (
    mkdir -p "$build"
    exec 9>"$build/.lock" </dev/null >&2
    flock 9
    if [[ ! -f $build/build.ninja ]]; then
        echo "Building gr-phyfec in $build; the first time takes a few minutes."
        # The system's tools, not those of a conda or pyenv environment.
        PATH="/usr/bin:/bin:$PATH" cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING -Wno-dev
    fi
    cmake --build "$build" --target "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" |
        { grep --line-buffered -v -e 'Re-checking globbed' -e 'no work to do' || true; }
)
