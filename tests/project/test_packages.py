"""Packages made from the sources, and used outside the checkout. For speed, none is optimised."""

import os
import shutil
import sys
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


def test_a_wheel_from_the_sdist_works_in_a_fresh_environment(
    repository: Path, tmp_path: Path
) -> None:
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, repository]
    output_of(*build, "-Ccmake.build-type=Quick", "-Ccmake.define.CMAKE_C_FLAGS=-O0")
    [wheel] = tmp_path.glob("dulse-*-cp311-abi3-*.whl")
    output_of(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    output_of(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", wheel)
    script = "import dulse; print(dulse.search('GATTACA', 'CCGATCACACC', k=1)[0].cigar)"
    assert output_of(python, "-I", "-c", script, cwd=tmp_path) == "3=1X3=\n"
    installed = {path.name for path in tmp_path.glob("venv/lib/*/site-packages/dulse/*")}
    assert installed >= {"py.typed", "_native.pyi"}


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
