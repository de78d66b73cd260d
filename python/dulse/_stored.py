"""Indexes and archives: the files of `dulse index` and `dulse compress`."""

import copyreg
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar, Self, cast

from . import _native
from ._native import String
from ._options import file_name, number_of
from ._types import Alphabet, FileName, Texts

LONGEST_EXPANDED_PICKLE = 2**16


class Stored(_native.Stored):
    _holds_index: ClassVar[bool]

    def __init__(self, path: FileName, /) -> None:
        self._path = os.path.abspath(path)
        if self._is_index() != self._holds_index:
            raise ValueError(f"{path} is an {'index' if self._is_index() else 'archive'}")

    @classmethod
    def build(cls, path: FileName, texts: Texts, *, alphabet: Alphabet = "dna") -> Self:
        """Writes the file, which appears only when complete, and opens it."""
        number = number_of("alphabet", alphabet, Alphabet)
        path = file_name("path", path)
        if isinstance(texts, Iterator):
            texts = list(texts)
        for text in texts if isinstance(texts, list | tuple | set) else [texts]:
            if (
                isinstance(text, os.PathLike)
                and os.path.exists(path)
                and os.path.samefile(text, path)
            ):
                raise ValueError(f"{path} is one of the texts, and would be overwritten")
        _native.store(os.fsencode(path), texts, number, cls._holds_index)
        return cls(path)

    @property
    def names(self) -> list[str]:
        """Of the texts, in order."""
        return [self._name(i) for i in range(len(self))]

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self._path,)


class Index(Stored):
    """Texts with a suffix array, so that a search reads few of them. Index(path) opens one."""

    _holds_index = True

    def __getitem__(self, number: int) -> bytes:
        return cast(bytes, self._letters(range(len(self))[number]))


class Archive(Stored):
    """Texts as one grammar, whose repeats are searched only once. Archive(path) opens one."""

    _holds_index = False

    def __getitem__(self, number: int) -> String:
        return cast(String, self._letters(range(len(self))[number]))


def pickle_string(string: String) -> tuple[Any, ...]:
    """A long one travels as an archive, since it may be far too long to expand."""
    if len(string) <= LONGEST_EXPANDED_PICKLE:
        return String, (bytes(string),)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "string")
        _native.store(bytes(path), string, number_of("alphabet", "bytes", Alphabet), False)
        return unpickle_string, (path.read_bytes(),)


def unpickle_string(archive: bytes) -> String:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "string")
        path.write_bytes(archive)
        return Archive(path)[0]


copyreg.pickle(String, pickle_string)
