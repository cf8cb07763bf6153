"""Each test starts few processes. test/python.verify.ts has the slow ones."""

import json
import os
import signal
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import xarray as xr

import psigrid

X = np.linspace(-10, 10, 64, endpoint=False)
#: A coherent state, whose centre is x0 cos t.
TRAP = {
    "parameters": {"x0": 1},
    "grid": {"x": np.array([-10, 10]), "intervals": np.int64(64)},
    "equation": {"kinetic": 0.5, "potential": "x^2/2"},
    "initial": {"u": "exp(-(x - x0)^2/2)"},
    "time": {"end": 1, "steps": 200},
    "output": {"snapshots": 2},
    "observables": {"centre": "expect(x)"},
    "labels": {"centre": "Centre"},
}


class Case(unittest.TestCase):
    """In an empty folder, which also takes the temporary files."""

    def setUp(self):
        # A shell starts its background jobs with Ctrl-C ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        patch = mock.patch.object(tempfile, "tempdir", os.getcwd())
        patch.start()
        self.addCleanup(patch.stop)
        warnings.simplefilter("error", psigrid.PsigridWarning)

    def assert_close(self, actual, expected, tolerance=1e-5):
        np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


class Quick(Case):
    def test_a_dict_with_arrays_becomes_a_dataset_and_leaves_no_file(self):
        start = np.exp(-((X - 1) ** 2) / 2 + 0j)
        problem = {
            **TRAP,
            "equation": {"kinetic": 0.5, "potential": X**2 / 2},
            "initial": {"u": xr.DataArray(start[::-1], {"x": X[::-1]})},
            "time": {"end": 1, "dt": 0.00501},
        }
        with self.assertWarnsRegex(psigrid.PsigridWarning, "dt") as caught:
            result = psigrid.run(problem, threads=1)
        self.assertEqual(caught.filename, __file__)
        self.assertEqual(len(caught.warnings), 1)
        self.assertEqual(os.listdir(), [])
        self.assertEqual(result.u.dims, ("t", "x"))
        self.assert_close(result.u.sel(t=0), start, 1e-15)
        self.assert_close(result.centre, np.cos(result.t_diagnostics))
        self.assertEqual(result.centre.long_name, "Centre")
        summary = json.loads(result.attrs["summary"])
        final = summary["observables"]["centre"]["final"]
        self.assertEqual(final, result.centre[-1])

    def test_ctrl_c_keeps_a_checkpoint_that_resumes(self):
        def press(progress):
            os.kill(os.getpid(), signal.SIGINT)

        endless = {"time.end": 5e5, "time.steps": 10**8}
        with self.assertRaises(KeyboardInterrupt) as caught:
            psigrid.run(TRAP, set=endless, progress=press)
        path, t = caught.exception.path, caught.exception.summary["t"]
        stopped = psigrid.open(path)
        self.assertEqual(stopped.attrs["status"], "stopped")
        end = round(t + 0.01, 3)
        result = psigrid.resume(path, end=end)
        self.assertEqual(result.t[-1], end)
        self.assert_close(result.centre[-1], np.cos(end), 2e-6 * (1 + end))
        self.assertTrue(path.exists())

    def test_errors_are_exceptions(self):
        with self.assertRaisesRegex(ValueError, "grid.intervalz") as caught:
            psigrid.run(TRAP, set={"grid.intervalz": 8})
        self.assertIsInstance(caught.exception, psigrid.InputError)
        self.assertIsNone(caught.exception.path)
        with self.assertRaisesRegex(psigrid.InputError, "initial.u.*func"):
            psigrid.run({**TRAP, "initial": {"u": lambda x: x}})
        with self.assertRaisesRegex(psigrid.InputError, "no such file"):
            psigrid.open("absent.h5")
        with mock.patch.dict(os.environ, PSIGRID_COMMAND="absent-psigrid"):
            with self.assertRaisesRegex(psigrid.MachineError, "PATH"):
                psigrid.run(TRAP)
        self.assertEqual(os.listdir(), [])

    def test_a_sweep_has_its_parameters_as_dimensions(self):
        vary = {"parameters.x0": np.array([0.5, 2]), "time.end": [1, 0.5]}
        result = psigrid.sweep(TRAP, vary, out="sweep")
        self.assertEqual(result.u.dims, ("x0", "end", "t", "x"))
        self.assert_close(result.centre_final, result.x0 * np.cos(result.end))
        self.assertEqual(list(result.t), [0, 0.25, 0.5, 1])
        self.assertTrue(result.u.sel(end=0.5, t=1).isnull().all())
        single = psigrid.open("sweep/x0=2_end=0.5.h5")
        own = result.u.sel(x0=2, end=0.5, drop=True).dropna("t")
        xr.testing.assert_equal(own, single.u)

        Path("sweep").rename("moved")
        with mock.patch("psigrid._datasets.MOST_LOADED_BYTES", 0):
            lazy = psigrid.open("moved")
        for part in ({"x0": 1, "t": -1}, {"x": [9, 3, 3], "t": slice(1, 4)}):
            xr.testing.assert_equal(lazy.u.isel(part), result.u.isel(part))
        os.replace("moved/x0=2_end=1.h5", "moved/x0=0.5_end=1.h5")
        with self.assertRaisesRegex(psigrid.MachineError, "replaced"):
            lazy.load()


class Slow(Case):
    def test_a_ground_state_starts_a_run(self):
        still = {key: TRAP[key] for key in ("grid", "equation")}
        ground = psigrid.ground_state(still)
        self.assert_close(json.loads(ground.summary)["energy"], 0.5, 1e-10)
        table = np.column_stack([2 * X, (2 * X) ** 2 / 2])
        problem = {
            **TRAP,
            "equation": {"kinetic": 0.5, "potential": "well(x)"},
            "initial": {"u": ground.u},
            "inputs": {"ground": ground.u.values[0]},
            "tables": {"well": {"file": table, "outside": 0}},
            "labels": {},
            "observables": {"kept": "abs(integral(conj(ground)*u))"},
        }
        self.assert_close(psigrid.run(problem).kept, 1, 1e-9)

    def test_a_result_that_the_run_file_names_is_kept(self):
        text = """
            grid = { x = [-10, 10], intervals = 64 }
            equation = { kinetic = 0.5, components = ["mass"] }
            initial = { mass = "exp(-x^2/2)" }
            time = { end = 0.1, steps = 10 }
        """
        Path("-plain.toml").write_text(text)
        psigrid.run("-plain.toml")
        self.assertEqual(os.listdir(), ["-plain.toml"])
        output = 'output = { file = "ψ.h5", precision = "single", stride = 2 }'
        Path("named.toml").write_text(text + output, encoding="utf-16")
        result = psigrid.run(Path("named.toml"))
        self.assertEqual(result.mass.dtype, np.complex64)
        self.assert_close(result.diagnostics_mass, np.sqrt(np.pi))
        again = psigrid.open("ψ.h5")
        xr.testing.assert_equal(again, result)
        whole, part = (json.loads(each.summary) for each in (result, again))
        for name in set(part) - {"output"}:
            self.assertEqual(part[name], whole[name])
        with self.assertRaisesRegex(psigrid.InputError, "exists") as caught:
            psigrid.run("named.toml")
        self.assertIsNone(caught.exception.path)
        psigrid.run("named.toml", force=True)

    def test_a_failed_or_stopped_run_keeps_its_files(self):
        warnings.simplefilter("ignore", psigrid.PsigridWarning)
        with self.assertRaises(psigrid.NumericalError) as caught:
            psigrid.run(TRAP, set={"equation.potential": 1e4j})
        self.assertEqual(psigrid.open(caught.exception.path).status, "failed")
        with self.assertRaisesRegex(psigrid.Stopped, "resume") as caught:
            psigrid.run(TRAP, set={"time.steps": 10**9}, max_time=0.1)
        self.assertEqual(psigrid.open(caught.exception.path).status, "stopped")

    def test_a_warning_that_is_an_error_stops_the_run(self):
        endless = {"time.end": 1e5, "time.dt": 0.003}
        with self.assertRaises(psigrid.PsigridWarning):
            psigrid.run(TRAP, set=endless, out="long.h5")
        self.assertFalse(Path("long.h5.lock").exists())

    def test_a_sweep_with_a_failed_point_still_opens(self):
        warnings.simplefilter("ignore", psigrid.PsigridWarning)
        vary = {"equation.potential": ["max(x, 0)", "1e4*i", X**2 / 2]}
        with self.assertRaisesRegex(psigrid.NumericalError, "1 of") as caught:
            psigrid.sweep(TRAP, vary)
        result = psigrid.open(caught.exception.path)
        self.assertEqual(result.status.sel(potential="1e4*i"), "failed")
        self.assertTrue(np.isnan(result.centre_final[1]))
        self.assert_close(result.centre_final[2], np.cos(1))

    def test_ctrl_c_stops_a_sweep(self):
        def press(progress):
            os.kill(os.getpid(), signal.SIGINT)

        endless = {"time.end": 5e5, "time.steps": 10**8}
        vary = {"parameters.x0": "1..3"}
        with self.assertRaises(psigrid.Interrupted) as caught:
            psigrid.sweep(TRAP, vary, set=endless, progress=press)
        statuses = set(psigrid.open(caught.exception.path).status.values)
        self.assertLessEqual(statuses, {"stopped", "pending"})

    def test_an_ensemble_has_the_means_of_its_sweep(self):
        warnings.simplefilter("ignore", psigrid.PsigridWarning)
        problem = {**TRAP, "initial": {"u": "exp(-x^2/2)*(1 + x0*randn())"}}
        vary = {
            "parameters.x0": [0.1, 0.2],
            "seed": range(1, 4),
            "method.first": ["linear", "nonlinear"],
        }
        runs = psigrid.sweep(problem, vary, out="sweep")
        means = psigrid.open("sweep/ensemble.h5")
        close = xr.testing.assert_allclose
        close(means.centre_mean, runs.centre.mean("seed"))
        close(means.mass_stderr, runs.mass.std("seed", ddof=1) / np.sqrt(3))
        close(means.density_mean, (abs(runs.u) ** 2).mean("seed"))
        self.assertTrue((means.seeds == 3).all())
        self.assertTrue((means.mass_stderr > 1e-3).all())


if __name__ == "__main__":
    unittest.main()
