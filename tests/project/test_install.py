"""The example program, and what `cmake --install` gives."""

import os
from pathlib import Path

import pytest
from project import BUILD, EXAMPLE_ROWS, SOURCE, output_of


@pytest.fixture(scope="module")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """An installation that has been moved."""
    folder = tmp_path_factory.mktemp("install")
    # Installing overwrites the record of any real installation from this build.
    manifest = BUILD / "install_manifest.txt"
    record = manifest.read_bytes() if manifest.exists() else None
    output_of(os.environ["CMAKE"], "--install", BUILD, "--prefix", folder / "first")
    manifest.unlink()
    if record is not None:
        manifest.write_bytes(record)
    return (folder / "first").rename(folder / "moved")


def test_the_example_as_built() -> None:
    assert output_of(BUILD / "examples/find_primer") == EXAMPLE_ROWS


def test_the_example_of_pairs_as_built() -> None:
    """The second window is elsewhere. The third read lacks an A, so it also overhangs by one."""
    costs = output_of(BUILD / "examples/filter_candidates")
    assert costs == "candidate 0: 0 edits\ncandidate 2: 2 edits\n"


def test_the_example_of_windows_prints_what_the_manual_shows() -> None:
    table = output_of(BUILD / "examples/window_distances")
    assert f"```text\n{table}```" in (SOURCE / "docs/seaweeds.md").read_text()
    rows = output_of(BUILD / "examples/window_distances", "AC", "CA").splitlines()[1:]
    assert ["".join(row.split()[1:]) for row in rows] == ["2121", "211", "22"]


def test_the_example_of_edits_as_built() -> None:
    assert output_of(BUILD / "examples/edit_and_search") == "mutated 599999999996 7=1X6=\n"


def check_the_example_of_files(program: Path, folder: Path) -> None:
    inputs = SOURCE / "examples/barcodes.csv", SOURCE / "examples/barcoded.fa"
    assert output_of(program, *inputs, "clean.fa", cwd=folder) == "kept 1 of 4 reads\n"
    wanted = output_of(BUILD / "dulse", "filter", "-v", "-k1", "-f", *inputs)
    assert (folder / "clean.fa").read_text() == wanted


def test_the_example_of_files_as_built(tmp_path: Path) -> None:
    check_the_example_of_files(BUILD / "examples/drop_adapters", tmp_path)


@pytest.mark.parametrize(("language", "standard"), [("c", "c11"), ("c++", "c++11")])
def test_the_example_of_files_builds_with_pkg_config(
    prefix: Path, language: str, standard: str, tmp_path: Path
) -> None:
    folder, program = prefix / os.environ["DULSE_LIBDIR"], tmp_path / "program"
    ask = ["env", f"PKG_CONFIG_PATH={folder}/pkgconfig", "pkg-config", "--cflags", "--libs"]
    flags = [*output_of(*ask, "dulse-files").split(), f"-Wl,-rpath,{folder}"]
    source = ["-x", language, SOURCE / "examples/drop_adapters.c", "-x", "none"]
    output_of(
        os.environ["CC"], f"-std={standard}", "-Wall", "-Werror", *source, *flags, "-o", program
    )
    check_the_example_of_files(program, tmp_path)
    assert str(BUILD) not in output_of("ldd", program)


def test_the_example_of_files_builds_with_find_package(prefix: Path, tmp_path: Path) -> None:
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(program C)\n"
        "find_package(dulse 0.2 REQUIRED)\n"
        f"add_executable(program {SOURCE}/examples/drop_adapters.c)\n"
        "target_link_libraries(program PRIVATE dulse::files)\n"
    )
    output_of(os.environ["CMAKE"], "-B", "made", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    output_of(os.environ["CMAKE"], "--build", tmp_path / "made")
    check_the_example_of_files(tmp_path / "made/program", tmp_path)


def test_the_installed_command_runs(prefix: Path, tmp_path: Path) -> None:
    (tmp_path / "text").write_text(">t\nCCGATTACACC\n")
    rows = output_of(prefix / "bin/dulse", "search", "-pGATTACA", "-k0", "text", cwd=tmp_path)
    assert rows.splitlines()[1:] == ["GATTACA\tt\t+\t2\t9\t0\t7="]
    assert str(BUILD) not in output_of("ldd", prefix / "bin/dulse")


@pytest.mark.parametrize("library", ["shared", "static"])
@pytest.mark.parametrize(("language", "standard"), [("c", "c11"), ("c++", "c++11")])
def test_the_example_builds_with_pkg_config(
    prefix: Path, language: str, standard: str, library: str, tmp_path: Path
) -> None:
    """The C compiler serves for both languages, so that its OpenMP runtime is the library's."""
    folder, program = prefix / os.environ["DULSE_LIBDIR"], tmp_path / "find_primer"
    strict = [f"-std={standard}", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    ask = [
        "env",
        f"PKG_CONFIG_PATH={folder}/pkgconfig",
        "pkg-config",
        "--cflags",
        "--libs",
        "dulse",
    ]
    flags = output_of(*ask, *(["--static"] if library == "static" else [])).split()
    if library == "static":
        flags[flags.index("-ldulse")] = "-l:libdulse.a"
    source = ["-x", language, SOURCE / "examples/find_primer.c", "-x", "none"]
    output_of(os.environ["CC"], *strict, *source, *flags, f"-Wl,-rpath,{folder}", "-o", program)
    assert output_of(program) == EXAMPLE_ROWS
    assert (f"libdulse.so.0 => {folder}" in output_of("ldd", program)) == (library == "shared")


def test_the_example_builds_with_find_package(prefix: Path, tmp_path: Path) -> None:
    settings = [f"-DCMAKE_PREFIX_PATH={prefix}"]
    output_of(
        os.environ["CMAKE"], "-S", SOURCE / "examples/cmake_project", "-B", tmp_path, *settings
    )
    output_of(os.environ["CMAKE"], "--build", tmp_path)
    assert output_of(tmp_path / "find_primer") == EXAMPLE_ROWS
