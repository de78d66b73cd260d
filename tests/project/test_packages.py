"""Packages made from the sources, and used outside the checkout. For speed, none is optimised."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from project import BUILD, EXAMPLE_ROWS, SOURCE, output_of

CMAKE = os.environ["CMAKE"]


@pytest.fixture(scope="module")
def repository(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The sources as they are now, whether committed or not."""
    folder = tmp_path_factory.mktemp("repository") / "dulse"
    shutil.copytree(
        SOURCE,
        folder,
        ignore=shutil.ignore_patterns(".git", "build", "build-*", BUILD.name, ".*_cache"),
    )
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    output_of(*git, "init", "--initial-branch=main")
    output_of(*git, "add", ".")
    output_of(*git, "commit", "--no-gpg-sign", "-m", "Sources")
    return folder


def test_fetch_content(repository: Path, tmp_path: Path) -> None:
    project = repository / "examples/cmake_project"
    output_of(
        CMAKE,
        "-S",
        project,
        "-B",
        tmp_path,
        f"-DDULSE_GIT={repository.as_uri()}",
        "-DCMAKE_C_FLAGS=-O0",
    )
    output_of(CMAKE, "--build", tmp_path, "--parallel", "2")
    assert output_of(tmp_path / "find_primer") == EXAMPLE_ROWS


def newer_python() -> Path | None:
    """With its headers, and newer than the one that runs the tests."""
    if given := os.environ.get("DULSE_NEWER_PYTHON"):
        return Path(given)
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    for minor in range(sys.version_info.minor + 9, sys.version_info.minor, -1):
        for python in (folder / f"python3.{minor}" for folder in folders):
            check = [python, SOURCE / "src/python/find_headers.py"]
            if (
                python.exists()
                and not subprocess.run(check, capture_output=True, check=False).returncode
            ):
                return python
    return None


@pytest.fixture(scope="module")
def venv(repository: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A fresh one, with a wheel that the newest Python at hand made from the sdist."""
    folder = tmp_path_factory.mktemp("wheel")
    tools = f"PYTHONPATH={sysconfig.get_path('purelib')}"  # they are pure Python
    build = ["env", tools, newer_python() or sys.executable, "-B", "-m", "build", "--no-isolation"]
    quick = ["-Ccmake.build-type=Quick", "-Ccmake.define.CMAKE_C_FLAGS=-O0"]
    output_of(*build, *quick, "--outdir", folder, repository)
    [wheel] = folder.glob("dulse-*-cp311-abi3-*.whl")
    output_of(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv/bin/python"
    output_of(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", wheel)
    return folder / "venv"


def test_a_wheel_gives_the_package_and_the_command(venv: Path) -> None:
    script = "import dulse; print(dulse.search('GATTACA', 'CCGATCACACC', k=1)[0].cigar)"
    assert output_of(venv / "bin/python", "-I", "-c", script, cwd=venv) == "3=1X3=\n"
    installed = {path.name for path in venv.glob("lib/*/site-packages/dulse/*")}
    assert installed >= {"py.typed", "_native.pyi"}
    assert output_of(venv / "bin/dulse", "--version") == output_of(BUILD / "dulse", "--version")


# Up to Python 3.11, the process aborts once a constant has lost all its references.
USE_OF_CONSTANTS = """
import pickle, sys, dulse
searcher = dulse.Searcher({"p": "AC"}, k=0)
def use():
    pickle.loads(pickle.dumps(searcher)).count("ACAC")
    pickle.loads(pickle.dumps(searcher.search("ACAC")))
    list(searcher.stream("ACAC"))
    dulse.String("A") == 1, dulse.String("A") == dulse.String("A")
def references():
    for _ in range(500):
        use()
    return [sys.getrefcount(c) for c in (None, NotImplemented, True, False)]
before, after = references(), references()
assert all(b - a < 250 for b, a in zip(before, after)), (before, after)
"""


def test_a_wheel_runs_on_an_older_python_than_built_it(venv: Path) -> None:
    if not newer_python():
        pytest.skip("no newer Python was found; DULSE_NEWER_PYTHON names one")
    output_of(venv / "bin/python", "-I", "-c", USE_OF_CONSTANTS, cwd=venv)


def test_free_threaded_python_is_refused() -> None:
    pretend = "import runpy, sys, sysconfig; sysconfig.get_config_vars()['Py_GIL_DISABLED'] = 1"
    words = [sys.executable, "-c", f"{pretend}; runpy.run_path('src/python/find_headers.py')"]
    done = subprocess.run(words, cwd=SOURCE, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "free-threaded" in done.stderr


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this system is not like Debian")
def test_the_debian_package(tmp_path: Path) -> None:
    output_of(Path(CMAKE).with_name("cpack"), "-B", tmp_path, cwd=BUILD)
    [package] = tmp_path.glob("dulse_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libc6", "omp", "libdivsufsort", "libzstd", "liblzma"))
    output_of("apt-get", "install", "--simulate", package)
    output_of("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    assert output_of(usr / "bin/dulse", "--version") == output_of(BUILD / "dulse", "--version")
    assert list(usr.rglob("libdulse-files.so.0")) and list(usr.rglob("dulse-files.pc"))
    for path in (
        "man/man1/dulse.1",
        "bash-completion/completions/dulse",
        "zsh/vendor-completions/_dulse",
    ):
        assert (usr / "share" / path).is_file()
