# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by setup.sh: installs missing packages with apt. A name that ends in ? is optional: it
# serves one feature, and is passed over where it cannot be had.

# gnuradio-dev brings the VOLK that goes with it, whose name differs from system to system.
packages=(
    build-essential cmake ninja-build pkg-config
    gnuradio gnuradio-dev libfftw3-dev pybind11-dev python3-dev python3-numpy
    'gir1.2-gtk-3.0?' 'python3-gi-cairo?'
    'python3-tqdm?' 'python3-matplotlib?' 'python3-distributed?' 'python3-zmq?'
    libcmocka-dev python3-pytest python3-hypothesis python3-yaml 'xvfb?' 'xauth?'
)

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

# The version that apt would install, or nothing.
offered() { LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n '/(none)/d; s/^ *Candidate: //p'; }

# Runs a command as root; fails where that is not allowed.
as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null && sudo "$@"
    fi
}

# Lists the packages that are not installed, as they were given.
not_installed() {
    local package installed
    installed=$'\n'$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "${@%\?}" 2>/dev/null || true)
    for package; do
        [[ $installed == *$'\n'"${package%\?} installed"* ]] || echo "$package"
    done
}

# Lists those to install, by what apt offers.
choose_packages() {
    local package version
    for package; do
        version=$(offered "${package%\?}")
        if [[ $package == gnuradio* && -n $version ]]; then
            require_gnuradio_3_10 "$version" "apt offers"
        fi
        if [[ -n $version ]]; then
            echo "${package%\?}"
        elif [[ $package != *\? ]]; then
            stop "apt does not offer $package. Enable the part of the archive that has it" \
                "(universe, on Ubuntu), or $use_conda"
        fi
    done
}

install_missing() {
    has_apt || return 0 # check_tools names what is missing
    local missing required chosen
    mapfile -t missing < <(not_installed "$@")
    ((${#missing[@]})) || return 0
    required=$(printf '%s\n' "${missing[@]}" | grep -v '?$' | xargs || true)
    if [[ -z $required ]]; then
        # Not worth asking for a password, or fetching the lists again, at every run.
        ((EUID == 0)) || sudo -n true 2>/dev/null || return 0
        ! compgen -G '/var/lib/apt/lists/*_Packages*' >/dev/null ||
            [[ -n $(choose_packages "${missing[@]}") ]] || return 0
    fi
    as_root true || stop "packages are missing, and sudo is not available. As root, run" \
        "\`apt-get install ${missing[*]%\?}\`; or $use_conda"
    as_root apt-get update -qq >&2 </dev/null || true # the lists at hand may do
    chosen=$(choose_packages "${missing[@]}") || exit
    [[ -n $chosen ]] || return 0
    echo "Installing packages: ${chosen//$'\n'/ }" >&2
    # shellcheck disable=SC2086
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $chosen >&2 </dev/null ||
        [[ -z $required ]] || stop "apt could not install $required"
}
