"""Reads result files. None is held open, so a run may go on writing it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from ._errors import InputError, MachineError

NEWEST_FORMAT = 2
AXES = ("z", "y", "x")

Floats = NDArray[np.float64]


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    try:
        # Only in this mode does HDF5 read past the end that it first saw.
        file = h5py.File(path, "r", swmr=True)
    except OSError as error:
        raise InputError(f"{path}: is no result of psigrid: {error}") from None
    with file:
        yield file


def attributes_of(member: Any) -> dict[str, Any]:
    """Those that are a text or a number."""
    attributes = {}
    for name in member.attrs:
        if name.isupper() or name.endswith("_LIST"):
            continue
        value = member.attrs[name]
        if isinstance(value, bytes):
            attributes[name] = value.decode(errors="replace")
        elif isinstance(value, (str, np.number)):
            attributes[name] = np.asarray(value).item()
    return attributes


def datasets_in(group: Any) -> dict[str, Any]:
    members = {name: group.get(name) for name in group}
    return {
        name: member
        for name, member in members.items()
        if isinstance(member, h5py.Dataset)
    }


class Result:
    """All of a result but its snapshots, as it stood when it was opened."""

    def __init__(self, path: Path):
        self.path = path.absolute()
        with opened(path) as file:
            self.attributes = attributes_of(file)
            self._check_format()
            # Each `t` first: while a run goes on, the rest is never shorter.
            self.coordinates: dict[str, Floats] = {
                name: file[name][:] for name in ("t", *AXES) if name in file
            }
            self.row_times: Floats = file["diagnostics/t"][:]
            rows = len(self.row_times)
            members = datasets_in(file)
            series = datasets_in(file["diagnostics"])
            self.fields: dict[str, np.dtype[Any]] = {
                name: member.dtype
                for name, member in members.items()
                if member.ndim == len(self.coordinates)
                and "t" in member.dims[0].keys()
            }
            self.diagnostics: dict[str, Floats] = {
                name: member[:rows]
                for name, member in series.items()
                if name != "t" and member.ndim == 1 and len(member) >= rows
            }
            self.labels = {
                name: attributes_of(member)
                for name, member in {**series, **members}.items()
            }

    def _check_format(self) -> None:
        version = self.attributes.get("format_version")
        if version is None:
            raise InputError(f"{self.path}: is no result of psigrid.")
        if version > NEWEST_FORMAT:
            raise InputError(
                f"{self.path}: has format {version}. Read it with the "
                "module of the psigrid that wrote it."
            )

    def read(self, field: str, key: tuple[slice, ...]) -> NDArray[Any]:
        with opened(self.path) as file:
            for name, known in self.diagnostics.items():
                now = file["diagnostics"].get(name, known[:0])[:len(known)]
                if not np.array_equal(now, known, equal_nan=True):
                    raise MachineError(
                        f"{self.path}: has been replaced since it was "
                        "opened. Open it again."
                    )
            return np.asarray(file[field][key])


def places(own: Floats, joined: Floats) -> NDArray[np.intp]:
    """For each of the joined coordinates, its index among `own`, or -1."""
    if np.array_equal(own, joined):
        return np.arange(len(own))
    index = {value: place for place, value in enumerate(own.tolist())}
    return np.array([index.get(value, -1) for value in joined.tolist()], int)


class StackedField(BackendArray):
    """A field of several results, read on demand. NaN where one has none."""

    def __init__(
        self,
        name: str,
        leading: tuple[int, ...],
        members: Mapping[tuple[int, ...], Result],
        coordinates: Mapping[str, Floats],
    ):
        self.name, self.coordinates = name, coordinates
        self.members = {
            place: result
            for place, result in members.items()
            if name in result.fields
        }
        self.shape = (*leading, *map(len, coordinates.values()))
        types = {result.fields[name] for result in self.members.values()}
        self.dtype = np.result_type(*types)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(
            key, self.shape, support, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        wanted = [np.arange(n)[part] for n, part in zip(self.shape, key)]
        shape = [len(each) for each in wanted if each.ndim]
        wanted = [np.atleast_1d(each) for each in wanted]
        rank = len(wanted) - len(self.coordinates)
        values = np.full([len(each) for each in wanted], np.nan, self.dtype)
        for at in np.ndindex(values.shape[:rank]):
            place = tuple(int(each[i]) for each, i in zip(wanted, at))
            if place in self.members:
                self._fill(values[at], self.members[place], wanted[rank:])
        return values.reshape(shape)

    def _fill(
        self, target: NDArray[Any], result: Result, wanted: list[Any]
    ) -> None:
        indices = [
            places(result.coordinates[name], joined)[each]
            for (name, joined), each in zip(self.coordinates.items(), wanted)
        ]
        present = [each[each >= 0] for each in indices]
        if not all(map(len, present)):
            return
        # HDF5 reads slices, so take the least one that holds the points.
        spans = [_span(each) for each in present]
        part = result.read(self.name, tuple(spans))
        picks = [(p - s.start) // s.step for p, s in zip(present, spans)]
        is_whole = all(
            np.array_equal(each, np.arange(length))
            for each, length in zip(picks, target.shape)
        )
        if is_whole:
            target[...] = part
        else:
            found = np.ix_(*(each >= 0 for each in indices))
            target[found] = part[np.ix_(*picks)]


def _span(indices: NDArray[np.intp]) -> slice:
    first = indices.min()
    step = np.gcd.reduce(indices - first) or 1
    return slice(int(first), int(indices.max()) + 1, int(step))
