"""From Python's values to a run file and to flags."""

from __future__ import annotations

import codecs
import hashlib
import io
import json
import math
import os
import sys
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ._errors import InputError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

DURATIONS = ("max_time", "checkpoint_every", "time")
AXES = ("z", "y", "x")


def parse(text: str) -> dict[str, Any]:
    if text.lstrip().startswith("{"):
        return dict(json.loads(text))
    return tomllib.loads(text)


def names_output(problem: Mapping[str, Any] | Path) -> bool:
    """In doubt it does, so that no result of the user's is deleted."""
    if isinstance(problem, Path):
        try:
            data = problem.read_bytes()
            is_wide = data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            encoding = "utf-16" if is_wide else "utf-8-sig"
            problem = parse(data.decode(encoding, errors="replace"))
        except (OSError, ValueError):
            return True
    output = problem.get("output")
    return isinstance(output, Mapping) and output.get("file") is not None


def _takes_file(key: tuple[str, ...]) -> bool:
    is_field = key[0] in ("initial", "inputs", "tables") and len(key) > 1
    return is_field or key[:2] == ("equation", "potential")


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_toml, value))}]"
    if isinstance(value, dict):
        pairs = (f"{_toml(name)}={_toml(value[name])}" for name in value)
        return f"{{{','.join(pairs)}}}"
    return json.dumps(value, ensure_ascii=False)


class Encoder:
    """Saves the arrays that it meets in `folder`."""

    def __init__(self, folder: Path):
        self.folder = folder

    def run_file(self, problem: Mapping[str, Any], path: Path) -> None:
        text = json.dumps(self._plain(problem, ()), indent=2)
        path.write_text(text, encoding="utf-8")

    def flags(self, flags: Mapping[str, Any]) -> list[str]:
        words = []
        for name, value in flags.items():
            flag = "--" + name.replace("_", "-")
            if isinstance(value, (bool, np.bool_)):
                words += [flag] if value else []
            elif value is not None:
                texts = self._texts(name, value)
                words += [f"{flag}={text}" for text in texts]
        return words

    def _texts(self, name: str, value: Any) -> list[str]:
        if isinstance(value, Mapping):
            write = self._list if name == "vary" else self._value
            return [f"{key}={write(value[key], key)}" for key in value]
        if isinstance(value, (list, tuple)):
            return [str(each) for each in value]
        if name in DURATIONS and not isinstance(value, str):
            is_delta = isinstance(value, timedelta)
            return [f"{value.total_seconds() if is_delta else value:f}s"]
        return [str(value)]

    def _list(self, values: Any, key: str) -> str:
        if isinstance(values, str):
            return values
        if not isinstance(values, Iterable):
            raise InputError(f"{key}: needs a list of values to go through.")
        return ",".join(self._value(value, key) for value in values)

    def _value(self, value: Any, key: str) -> str:
        return _toml(self._plain(value, tuple(key.split("."))))

    def _plain(self, value: Any, key: tuple[str, ...]) -> Any:
        """As JSON can hold it, with paths that hold in any folder."""
        if isinstance(value, xr.Dataset):
            raise InputError(
                f"{'.'.join(key)}: this is a whole Dataset. "
                "Give one of its variables, as in result.u."
            )
        if isinstance(value, (np.ndarray, np.generic, xr.DataArray)):
            if value.ndim == 0 or not _takes_file(key):
                return self._plain(np.asarray(value).tolist(), key)
            return self._save(value, key)
        if isinstance(value, Mapping):
            return self._table(value, key)
        if isinstance(value, (list, tuple, range)):
            return [self._plain(each, key) for each in value]
        if isinstance(value, os.PathLike):
            is_input = _takes_file(key) and key[-1] != "file"
            path = os.path.abspath(value)
            return {"file": path} if is_input else path
        if isinstance(value, complex):
            return f"({value.real!r} + {value.imag!r}*i)"
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{'.'.join(key)}: {value} is not finite.")
        if isinstance(value, (str, int, float)):
            return value
        raise InputError(
            f"{'.'.join(key)}: a run file cannot hold a "
            f"{type(value).__name__}. Give a number, a formula as a string, "
            "or for a field a NumPy array."
        )

    def _table(
        self, table: Mapping[Any, Any], key: tuple[str, ...]
    ) -> dict[str, Any]:
        plain: dict[str, Any] = {}
        for name, value in table.items():
            if name == "file" and key and _takes_file(key):
                path = Path(value) if isinstance(value, str) else value
                source = self._plain(path, key)
                plain.update(
                    source if isinstance(source, dict) else {name: source}
                )
            elif value is not None:
                plain[str(name)] = self._plain(value, (*key, str(name)))
        return plain

    def _save(self, array: Any, key: tuple[str, ...]) -> dict[str, str]:
        if array.dtype.kind not in "biufc" or np.ma.is_masked(array):
            raise InputError(f"{'.'.join(key)}: the array must hold numbers.")
        content = io.BytesIO()
        options = {}
        if key[0] == "tables":
            np.savetxt(content, np.asarray(array), "%.17g", delimiter=",")
            ending = "csv"
        elif isinstance(array, xr.DataArray):
            # With its coordinates, which the solver holds against the grid.
            last = array.isel(t=-1) if "t" in array.dims else array
            axes = [name for name in AXES if name in last.dims]
            known = {n: last[n].values for n in axes if n in last.coords}
            np.savez(content, field=last.transpose(..., *axes).values, **known)
            ending, options = "npz", {"dataset": "field"}
        else:
            np.save(content, np.asarray(array))
            ending = "npy"
        # Named by its values, so that a sweep knows its points again.
        digest = hashlib.sha256(np.asarray(array).tobytes())
        digest.update(repr(getattr(array, "coords", array.shape)).encode())
        path = self.folder.absolute() / f"{digest.hexdigest()[:16]}.{ending}"
        self.folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.getbuffer())
        return {"file": str(path), **options}
