"""Edits results at random with h5py, and checks them after a resume. Reads one JSON request a line, and answers each."""
import json, os, random, shutil, subprocess, sys, traceback
import h5py, numpy as np

OWN = "status title equation run_file scheme threads steps seconds_total warnings failure psigrid_version format_version".split()


def walk(group, prefix=""):
    """Every link, without following the soft ones."""
    for name in group:
        link = group.get(name, getlink=True)
        item = group[name] if isinstance(link, h5py.HardLink) else link
        yield prefix + name, item
        if isinstance(item, h5py.Group) and item != item.file["/"]:
            yield from walk(item, f"{prefix}{name}/")


def series_of(f):
    return {name: item[:] for name, item in walk(f) if isinstance(item, h5py.Dataset) and item.maxshape[0] is None}


def plain(f, value):
    if isinstance(value, h5py.Reference):
        return h5py.h5o.get_info(f[value].id).addr
    if isinstance(value, np.void) and value.dtype.names or isinstance(value, np.ndarray) and value.dtype.hasobject:
        return [plain(f, each) for each in value]
    return (value.dtype.str, value.shape, value.tobytes()) if isinstance(value, np.ndarray) else repr(value)


def attributes_of(item):
    # The lists of dimension scales may point at what an edit has deleted.
    return {key: plain(item.file, item.attrs[key]) for key in item.attrs if not key.endswith("_LIST")}


def inventory(path):
    with h5py.File(path) as f:
        found = {"/": (None, attributes_of(f))}
        for name, item in walk(f):
            if not isinstance(item, h5py.HLObject):
                found[name] = (repr(item), {})
            else:
                found[name] = (np.asarray(item[()]) if isinstance(item, h5py.Dataset) else None, attributes_of(item))
        return found


class Editor:
    def __init__(self, f, rng, series):
        self.f, self.rng, self.series, self.own = f, rng, series, set()

    def name(self):
        return self.rng.choice(["mine", "A", "zz", "ψ"]) + str(self.rng.getrandbits(32))

    def value(self):
        size = self.rng.choice([1, 7, 300, 5000])
        return self.rng.choice([self.rng.random(), size, self.name() * size, np.arange(size) * self.rng.random(), 2j, b"ab"])

    def pick(self, kind, test=lambda name: True):
        found = [item for name, item in walk(self.f) if isinstance(item, kind) and test(name)]
        return self.rng.choice(found + [self.f["/"]] * (2 * isinstance(self.f, kind)))

    def added(self):
        return self.rng.choice([name for name, _ in walk(self.f) if name[-1].isdigit() and name != "2xfloat64"])

    def note(self, item, key):
        if item.name == "/":
            self.own.add(key)

    def add_dataset(self):
        options = self.rng.choice([{}, {"chunks": True}, {"compression": "gzip"}, {"track_order": True}])
        data = np.arange(self.rng.choice([1, 60, 512, 20000])) * self.rng.random()
        self.pick(h5py.Group).create_dataset(self.name(), data=data, **options)

    def add_scalar(self):
        self.pick(h5py.Group)[self.name()] = self.rng.choice([1.5, 3, "a note"])

    def add_group(self):
        self.pick(h5py.Group).create_group(self.name(), track_order=self.rng.random() < 0.5)

    def add_many_datasets(self):
        group = self.pick(h5py.Group)
        for number in range(20):
            group[self.name()] = [number]

    def add_link(self):
        links = [h5py.SoftLink("/u"), h5py.SoftLink("/nowhere"), h5py.ExternalLink("other.h5", "/u"), self.f["x"]]
        self.pick(h5py.Group)[self.name()] = self.rng.choice(links)

    def add_reference(self):
        self.pick(h5py.HLObject).attrs[self.name()] = self.f["x"].ref

    def delete_added(self):
        del self.f[self.added()]

    def add_attribute(self):
        self.pick(h5py.HLObject).attrs[self.name()] = self.value()

    def add_many_attributes(self):
        item = self.pick(h5py.HLObject)
        for number in range(60):
            item.attrs[self.name()] = self.rng.choice([number, self.name()])

    def attribute(self):
        item = self.pick(h5py.HLObject) if self.rng.random() < 0.4 else self.f["/"]
        key = self.rng.choice([key for key in item.attrs if key in OWN or key[-1].isdigit()])
        return item, key

    def modify_attribute(self):
        item, key = self.attribute()
        old = item.attrs[key]
        item.attrs.modify(key, self.name() if isinstance(old, str) else old + 100)
        self.note(item, key)

    def set_own_attribute(self):
        key = self.rng.choice(OWN)
        self.f.attrs[key] = self.value()
        self.own.add(key)

    def delete_attribute(self):
        item, key = self.attribute()
        del item.attrs[key]

    def overwrite_first(self):
        self.f["x"][0] = self.rng.random()

    def run_dataset(self):
        return self.f[self.rng.choice(self.series)]

    def overwrite(self):
        item = self.run_dataset()
        item[self.rng.choice([0, len(item) - 1, self.rng.randrange(len(item))])] = self.rng.choice([0, 7.5])

    def delete(self):
        del self.f[self.rng.choice([*self.series, "diagnostics"])]
        self.add_dataset()

    def rename(self):
        name = self.rng.choice([*self.series, "diagnostics"])
        self.f.move(name, moved := self.name())
        if self.rng.random() < 0.3:
            self.f[name] = h5py.SoftLink("/" + moved)

    def swap(self):
        first, second = self.rng.sample([name for name in self.series if "/" in name], 2)
        for old, new in (first, "spare"), (second, first), ("spare", second):
            self.f.move(old, new)

    def replace(self):
        item = self.run_dataset()
        name, data, form = item.name, item[:], {"chunks": item.chunks, "maxshape": item.maxshape}
        del item, self.f[name]
        others = [{}, form, {**form, "compression": "gzip"}, {**form, "dtype": data.dtype.newbyteorder()}]
        self.f.create_dataset(name, data=data, **self.rng.choice(others))

    def resize(self):
        name = self.rng.choice(self.series)
        table = [other for other in self.series if ("/" in other) == ("/" in name)]
        length = len(self.f[name])
        lengths = [max(0, length + self.rng.choice([-600, -2, -1, 1, 70])), *self.rng.choice([[], [length]])]
        for item in map(self.f.get, self.rng.choice([[name], table])):
            for new in lengths:
                item.resize(new, axis=0)
            if self.rng.random() < 0.5:
                item[length:] = 3

    def link_to_root(self):
        self.f[self.name()] = self.f["/"]


HARMLESS = """add_dataset add_scalar add_group add_many_datasets add_link add_reference delete_added add_attribute
    add_many_attributes modify_attribute modify_attribute set_own_attribute delete_attribute overwrite_first""".split()
RISKY = "overwrite overwrite delete rename swap replace replace resize resize resize link_to_root repack".split()
before = {}


def edit(path, seed):
    rng = random.Random(seed)
    with h5py.File(path) as f:
        series = before[path]["series"] if path in before else sorted(series_of(f))
    edits = rng.choices(HARMLESS, k=rng.choice([0, 1, 1, 3, 6]))
    risky = rng.choices(RISKY, k=rng.choice([0, 0, 0, 1, 1, 2]))
    edits += risky
    rng.shuffle(edits)
    own = set()
    for name in edits:
        if name == "repack":
            if shutil.which("h5repack") and subprocess.run(["h5repack", path, path + "~"], capture_output=True).returncode == 0:
                os.replace(path + "~", path)
            continue
        with h5py.File(path, "r+", libver=rng.choice(["earliest", "latest"])) as f:
            editor = Editor(f, rng, series)
            try:
                getattr(editor, name)()
            except (KeyError, IndexError, ValueError, TypeError, AttributeError):
                pass  # There was nothing of that kind to edit.
            own |= editor.own
    with h5py.File(path) as f:
        lengths = [len(f.get(name, [])) for name in ("t", "diagnostics/t")]
    before[path] = {"series": series, "own": own, "items": inventory(path), "lengths": lengths}
    return {"edits": edits, "harmless": not risky}


def check_kept(path, reference, checkpoint, has_ledger, forced=False):
    """All that the file held is still there, and the run's data follow it."""
    was, now = before[path], inventory(path)
    with h5py.File(reference) as f:
        expected = series_of(f)
    with h5py.File(path) as f:
        # The run's datasets, also under the names that they were given.
        keys = {f[key]: key for key in expected}
        aliases = {name: keys.get(item) for name, item in walk(f) if isinstance(item, h5py.Dataset)}
    for name, (data, attributes) in was["items"].items():
        new_data, new_attributes = now[name]
        series = aliases.get(name)
        if series:
            kept = min(len(data), checkpoint["/" in series]) if forced else len(data)
            assert plain(None, new_data[:kept]) == plain(None, data[:kept]), name
        else:
            assert plain(None, new_data) == plain(None, data), name
        for key, value in attributes.items():
            if name == "/" and (key in OWN or key.startswith("seconds_")):
                is_figure = key in ("threads", "steps", "seconds_total") and not has_ledger
                if key not in was["own"] or is_figure:
                    continue
                assert value in [new_attributes.get("earlier_" * n + key) for n in range(4)], key
                assert key not in ("title", "scheme") or new_attributes[key] == value, key
            else:
                assert new_attributes[key] == value, (name, key)
        added = new_attributes.keys() - attributes.keys()
        assert all(name == "/" and (key in OWN or key.startswith(("seconds_", "earlier_"))) for key in added), added
    assert now.keys() == was["items"].keys()
    with h5py.File(path) as f:
        for name, values in expected.items():
            # Past the checkpoint, the user's values stay; but the times must be the run's.
            start = checkpoint["/" in name]
            if not forced and name not in ("t", "diagnostics/t"):
                start = was["lengths"]["/" in name]
            assert f[name].shape == values.shape and np.allclose(f[name][start:], values[start:], 1e-9, 1e-12), name


def check_continued(path, reference, checkpoint):
    """A new result holds all that follows the checkpoint."""
    with h5py.File(path) as f, h5py.File(reference) as g:
        found, expected = series_of(f), series_of(g)
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert found[name].tobytes() == values[checkpoint["/" in name]:].tobytes(), name


for line in sys.stdin:
    function, *arguments = json.loads(line)
    try:
        print(json.dumps({"value": globals()[function](*arguments)}), flush=True)
    except Exception:
        print(json.dumps({"error": traceback.format_exc()}), flush=True)
