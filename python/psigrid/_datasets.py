"""Results and sweeps as xarray datasets."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing

from ._errors import InputError, warn
from ._results import (
    AXES,
    Floats,
    Result,
    StackedField,
    attributes_of,
    datasets_in,
    opened,
    places,
)
from ._run_file import parse

ROW_TIME = "t_diagnostics"
#: Larger snapshots stay in their files until they are used.
MOST_LOADED_BYTES = 256 << 20
#: How many times longer than the longest of them joined coordinates may be.
MOST_GROWTH = 16

Members = Mapping[tuple[int, ...], Result]


def _joined(lists: Sequence[Floats]) -> Floats:
    if all(np.array_equal(each, lists[0]) for each in lists):
        return lists[0]
    is_falling = any(len(each) > 1 and each[1] < each[0] for each in lists)
    return np.unique(np.concatenate(lists))[::-1 if is_falling else 1]


def _add_fields(
    dataset: xr.Dataset, dims: list[str], members: Members
) -> None:
    results = list(members.values())
    first = results[0]
    is_alike = len({tuple(result.coordinates) for result in results}) == 1
    coordinates = {
        name: _joined([result.coordinates[name] for result in results])
        for name in (first.coordinates if is_alike else ())
    }
    largest = max(math.prod(map(len, r.coordinates.values())) for r in results)
    size = math.prod(map(len, coordinates.values()))
    if not is_alike or size > MOST_GROWTH * largest:
        warn(
            "The points share too few times or grid points to join their "
            "fields. Name a folder with out=, and open the results singly."
        )
        return
    for name, values in coordinates.items():
        dataset.coords[name] = (name, values, first.labels[name])
    leading = tuple(dataset.sizes[name] for name in dims)
    fields = [
        StackedField(name, leading, members, coordinates)
        for name in dict.fromkeys(name for r in results for name in r.fields)
    ]
    for field in fields:
        dataset[field.name] = xr.Variable(
            [*dims, *coordinates],
            indexing.MemoryCachedArray(
                indexing.CopyOnWriteArray(indexing.LazilyIndexedArray(field))
            ),
            first.labels.get(field.name),
        )
    total = sum(math.prod(f.shape) * f.dtype.itemsize for f in fields)
    if total <= MOST_LOADED_BYTES:
        dataset.load()


def _add_diagnostics(
    dataset: xr.Dataset, dims: list[str], members: Members
) -> None:
    results = list(members.values())
    times = _joined([result.row_times for result in results])
    # Adaptive steps share only the times of the snapshots.
    if len(times) > MOST_GROWTH * max(len(r.row_times) for r in results):
        times = _joined([result.coordinates["t"] for result in results])
    dataset.coords[ROW_TIME] = (ROW_TIME, times, results[0].labels["t"])
    rows = {at: places(r.row_times, times) for at, r in members.items()}
    leading = [dataset.sizes[name] for name in dims]
    names = dict.fromkeys(name for r in results for name in r.diagnostics)
    for name in names:
        series = np.full([*leading, len(times)], np.nan)
        final = np.full(leading, np.nan)
        for at, result in members.items():
            own = result.diagnostics.get(name, np.empty(0))
            if len(own):
                series[at] = np.append(own, np.nan)[rows[at]]
                final[at] = own[-1]
        labels = results[0].labels.get(name)
        shown = f"diagnostics_{name}" if name in dataset.variables else name
        dataset[shown] = ([*dims, ROW_TIME], series, labels)
        if dims and f"{name}_final" not in {*names, *dataset.variables}:
            dataset[f"{name}_final"] = (dims, final, labels)


def _summary_of(result: Result) -> dict[str, Any]:
    """As much of a run's summary as its result holds."""
    attributes = result.attributes
    named = parse(attributes.get("run_file", "")).get("observables", {})
    ends = {
        name: {"initial": _number(values[0]), "final": _number(values[-1])}
        for name, values in result.diagnostics.items()
        if len(values)
    }
    moduli = {f"max_abs_{name}": name for name in result.fields}
    others = {"max_abs", *moduli, *named}
    summary = {
        name: attributes[name]
        for name in ("status", "scheme", "threads", "steps")
        if name in attributes
    }
    summary.update(
        output=str(result.path),
        max_abs={moduli[n]: ends[n]["final"] for n in moduli if n in ends},
        invariants={name: ends[name] for name in ends if name not in others},
        warnings=attributes.get("warnings", "").splitlines(),
    )
    if named:
        summary["observables"] = {n: ends[n] for n in named if n in ends}
    if attributes.get("scheme") == "ground-state":
        names = ("energy", "chemical_potential")
        summary.update({n: ends[n]["final"] for n in names if n in ends})
    elif len(result.row_times):
        summary["t"] = result.row_times[-1]
    return summary


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def open_result(
    path: Path, summary: Mapping[str, Any] | None = None
) -> xr.Dataset:
    result = Result(path)
    dataset = xr.Dataset(attrs=result.attributes)
    dataset.attrs["summary"] = json.dumps(summary or _summary_of(result))
    _add_fields(dataset, [], {(): result})
    _add_diagnostics(dataset, [], {(): result})
    return dataset


def _dimension_names(keys: Sequence[str], taken: set[str]) -> list[str]:
    """The last part of each key, unless that is ambiguous."""
    short = [key.rsplit(".", 1)[-1] for key in keys]
    return [
        key.replace(".", "_")
        if name in taken or short.count(name) > 1
        else name
        for key, name in zip(keys, short)
    ]


def _coordinate(values: Sequence[Any]) -> list[Any]:
    if all(type(value) in (int, float) for value in values):
        return list(values)
    return [v if isinstance(v, str) else json.dumps(v) for v in values]


def open_sweep(
    folder: Path, summary: Mapping[str, Any] | None = None
) -> xr.Dataset:
    try:
        index = summary or json.loads((folder / "index.json").read_bytes())
        points = index["points"]
    except (OSError, ValueError, KeyError):
        raise InputError(f"{folder}: has no index.json of a sweep.") from None
    keys = list(points[0]["parameters"])
    columns = [_coordinate([p["parameters"][k] for p in points]) for k in keys]
    lists = [list(dict.fromkeys(column)) for column in columns]
    shape = tuple(map(len, lists))
    # In the index, the last key changes fastest. The folder may have moved.
    members = {
        at: Result(folder / PureWindowsPath(point["output"]).name)
        for at, point in zip(np.ndindex(shape), points)
        if point["status"] == "completed"
    }
    fields = {name for result in members.values() for name in result.fields}
    dims = _dimension_names(keys, {"t", ROW_TIME, *AXES, *fields})
    dataset = xr.Dataset(coords=dict(zip(dims, lists)))
    if members:
        first = next(iter(members.values())).attributes
        dataset.attrs["title"] = first.get("title", "")
        labels = parse(first.get("run_file", "")).get("labels", {})
        for name in set(dims) & set(labels):
            dataset[name].attrs["long_name"] = labels[name]
        _add_fields(dataset, dims, members)
        _add_diagnostics(dataset, dims, members)
    marks = {
        "status": [point["status"] for point in points],
        "warned": [bool(p.get("summary", {}).get("warnings")) for p in points],
    }
    for name, values in marks.items():
        shown = f"sweep_{name}" if name in dataset.variables else name
        dataset[shown] = (dims, np.reshape(values, shape))
    dataset.attrs["summary"] = json.dumps(index)
    return dataset


def open_ensemble(path: Path) -> xr.Dataset | None:
    """Nothing if the file is of another kind."""
    with opened(path) as file:
        if "format_version" in file.attrs or "seeds" not in file:
            return None
        keys = [dimension[0].name[1:] for dimension in file["seeds"].dims]
        short = _dimension_names(keys, {"t", ROW_TIME, "seeds", *AXES})
        renamed = {f"/{key}": name for key, name in zip(keys, short)}
        renamed["/diagnostics/t"] = ROW_TIME

        def name_of(member: Any) -> str:
            return str(renamed.get(member.name, member.name.split("/")[-1]))

        variables = {}
        for group in (file, file["diagnostics"]):
            for member in datasets_in(group).values():
                is_scale = member.attrs.get("CLASS") == b"DIMENSION_SCALE"
                scales = [member] if is_scale else [d[0] for d in member.dims]
                is_text = member.dtype.kind == "O"
                variables[name_of(member)] = (
                    [name_of(scale) for scale in scales],
                    (member.asstr() if is_text else member)[()],
                )
        return xr.Dataset(variables, attrs=attributes_of(file))
