"""Indexes and archives: the files of `dulse index` and `dulse compress`."""

import os
from collections.abc import Iterator
from typing import ClassVar, Self, cast

from . import _native
from ._native import String
from ._types import Alphabet, FileName, Texts, number_of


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
