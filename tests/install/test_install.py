# SPDX-License-Identifier: GPL-3.0-or-later
"""Installations, used from other folders after the clone and its build have gone."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CONSUMER = Path(__file__).with_name("consumer")
ROUND_TRIP = "ok 10110010"
PREFIXES = {"private": "a prefix", "local": "stage/usr/local", "deb": "unpacked/usr"}
BLOCKS = "share/gnuradio/grc/blocks"


def run(*command, cwd="/", env=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True, timeout=3600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def top(tmp_path_factory):
    """One build, with the default prefix, installed in every way."""
    top = tmp_path_factory.mktemp("install")
    clone, build = top / "clone", top / "clone/build"
    tools = {**os.environ, "PATH": "/usr/bin:/bin:" + os.environ["PATH"]}
    run("git", "clone", ROOT.as_uri(), clone)
    run("cmake", "-S", clone, "-B", build, "-G", "Ninja", "-DENABLE_TESTING=OFF", env=tools)
    run("cmake", "--build", build, "--parallel",
        os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count()), env=tools)
    run("cmake", "--install", build, "--prefix", top / PREFIXES["private"], env=tools)
    (build / "apps/phyfec.1").unlink()  # as after scripts/run
    run("cmake", "--install", build, env={**tools, "DESTDIR": str(top / "stage")})
    run("cpack", "-B", top, cwd=build, env=tools)
    run("dpkg-deb", "--extract", *top.glob("*.deb"), top / "unpacked")
    run("cmake", build, "-DENABLE_GNURADIO=OFF", "-DENABLE_RADIO=OFF", env=tools)
    run("cmake", "--build", build, env=tools)
    run("cmake", "--install", build, "--prefix", top / "c-only", env=tools)
    shutil.rmtree(clone)
    return top


@pytest.fixture(params=PREFIXES.values(), ids=PREFIXES)
def prefix(request, top):
    return top / request.param


@pytest.fixture
def user(tmp_path):
    """Runs a command in an empty home folder, with no variables but those given."""
    def run_as_user(*command, cwd=tmp_path, **variables):
        return run(*command, cwd=cwd, env={"PATH": "/usr/bin:/bin", "HOME": tmp_path,
                                           "LANG": "C.UTF-8", **variables})
    return run_as_user


def python_dir(prefix):
    found, = prefix.glob("lib/python3*/*-packages")
    return found


def test_the_command_finds_its_own_module_even_through_a_link(prefix, user, tmp_path):
    (tmp_path / "linked").symlink_to(prefix / "bin/phyfec")
    (tmp_path / "letter").write_text("Dear reader,\n" * 500)
    assert "intact" in user("./linked", "demo", "letter")
    assert '"frames": 9' in user("./linked", "simulate", "tbcc:payload=40", "--ebn0", "2",
                                 "--frames", "9", "--json")


def test_the_command_hears_the_installed_example_cell(prefix, user):
    user(sys.executable, "-B", "-c", "from lte_cell import Cell; Cell(7).frames(2).tofile('air')",
         PYTHONPATH=f"{python_dir(prefix)}:{prefix}/share/gnuradio/examples/phyfec")
    assert "001-01" in user(prefix / "bin/phyfec", "listen", "lte", "air", "--rate", "1.92M")


def test_a_fresh_interpreter_imports_the_module_first(prefix, user):
    script = "from gnuradio import phyfec; phyfec.decoder('tbcc:payload=40'); " \
             "print(open('/proc/self/maps').read())"
    maps = user(sys.executable, "-c", script, cwd="/", PYTHONPATH=python_dir(prefix))
    loaded = set(re.findall(r"/.*phyfec[^/]*\.so.*", maps))
    assert len(loaded) == 3 and all(path.startswith(str(prefix)) for path in loaded)


def test_grcc_compiles_an_installed_example(prefix, user, tmp_path):
    example = min((prefix / "share/gnuradio/examples/phyfec").glob("*.grc"))
    user("grcc", "-o", tmp_path, example, PYTHONPATH=python_dir(prefix),
         GRC_BLOCKS_PATH=prefix / BLOCKS)
    assert any("phyfec." in program.read_text() for program in tmp_path.glob("*.py"))


def test_every_block_module_and_header_is_installed(prefix):
    places = {"grc": prefix / BLOCKS, "include": prefix / "include",
              "examples": prefix / "share/gnuradio/examples/phyfec",
              "python/phyfec": python_dir(prefix) / "gnuradio/phyfec"}
    for folder, place in places.items():
        names = run("git", "ls-tree", "-r", "--name-only", f"HEAD:{folder}", cwd=ROOT).splitlines()
        wanted = [name for name in names if not re.match("bindings/|CMakeLists", name)]
        assert wanted and [name for name in wanted if not (place / name).exists()] == []


def test_the_manual_page_has_every_command_and_option(prefix, user):
    page = prefix / "share/man/man1/phyfec.1"
    assert user("sh", "-c", 'man --warnings -l "$0" 2>&1 >/dev/null', page) == ""
    text = user("man", "phyfec", PATH=f"{prefix}/bin:/usr/bin:/bin")
    commands = re.findall(r"^    (\w+)", user(prefix / "bin/phyfec", "--help"), re.M)
    assert "demo" in commands and all(f"phyfec {command}" in text for command in commands)
    options = re.findall(r"--\w+", user(prefix / "bin/phyfec", "simulate", "--help"))
    assert all(option in text for option in set(options) - {"--help"})


@pytest.mark.parametrize("name", ["local", "deb"])
def test_system_prefixes_need_no_variables(top, name, user):
    prefix, real = top / PREFIXES[name], Path("/", *Path(PREFIXES[name]).parts[1:])
    searched = user(sys.executable, "-c", "import site; print(*site.getsitepackages()); "
                    "from gnuradio import gr; "
                    "print(gr.prefs().get_string('grc', 'global_blocks_path', ''))")
    folders = re.split(r"[:\s]", searched)
    assert str(real / python_dir(prefix).relative_to(prefix)) in folders
    assert str(real / BLOCKS) in folders


@pytest.mark.parametrize("place", ["c-only", *PREFIXES.values()])
def test_a_c_program_needs_the_c_library_alone(top, place, user):
    libraries = next((top / place).glob("lib*/**/libphyfec.so")).parent
    user("sh", "-c", 'eval "cc -std=c11 -Wall -Werror \\"\\$0\\" -o program '
         '$(pkg-config --cflags --libs phyfec)"', CONSUMER / "round_trip.c",
         PKG_CONFIG_PATH=libraries / "pkgconfig")
    assert user("./program", LD_LIBRARY_PATH=libraries) == ROUND_TRIP
    needed = re.findall(r"\t(lib\S+?)\.so", user("ldd", "program", LD_LIBRARY_PATH=libraries))
    modems = set() if place == "c-only" else {"libvolk", "liborc-0.4", "libfftw3f",
                                              "libfftw3f_threads"}
    assert set(needed) - {"libc", "libm", "libpthread"} - modems == {"libphyfec"}


def test_a_c_only_install_has_nothing_of_gnu_radio_and_each_header_stands_alone(top, user):
    prefix = top / "c-only"
    assert not [*prefix.glob("bin"), *prefix.glob("**/*gnuradio*"), *prefix.glob("**/*.py")]
    headers = list(prefix.glob("include/phyfec/*.h"))
    user("cc", "-std=c11", "-Wall", "-Werror", "-fsyntax-only", "-I", prefix / "include", *headers)


@pytest.mark.parametrize("place, blocks", [("c-only", False), (PREFIXES["private"], True)])
def test_cmake_finds_the_packages(top, place, blocks, user):
    user("cmake", CONSUMER, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={top / place}",
         f"-DWITH_BLOCKS={blocks}")
    user("cmake", "--build", ".")
    assert user("./round_trip") == ROUND_TRIP
    if blocks:
        user("./make_block")
        assert "-lgnuradio-phyfec" in user("pkg-config", "--libs", "gnuradio-phyfec",
                                           PKG_CONFIG_PATH=top / place / "lib/pkgconfig")


def test_the_deb_names_what_it_needs_and_apt_can_install_it(top):
    deb, = top.glob("*.deb")
    depends = run("dpkg-deb", "--field", deb, "Depends")
    for name in ("gnuradio (>=", "libgnuradio-runtime3", "libgnuradio-fec3", "python3 (<<"):
        assert name in depends
    assert "Inst gr-phyfec" in run("apt-get", "install", "--simulate", "--reinstall",
                                   "--no-install-recommends", deb)
