import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from armillary.kernels import cache, jit

posix = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="Linux's files and fork")

SOLVE = """
import os, sys
import numpy as np
import armillary as arm
from armillary.kernels import jit, kepler
def solve(count):
    m = np.linspace(0, 6, count)
    anomaly = arm.solve_kepler(m, np.full(count, 0.5))
    assert abs(anomaly - 0.5 * np.sin(anomaly) - m).max() < 1e-14
def solve_compiled(count):
    with jit.forced("compiled"):
        solve(count)
"""


@pytest.fixture
def new_loop(monkeypatch, tmp_path):
    """Makes loops in a process that has loaded nothing, with an empty cache and no compiling."""
    monkeypatch.setattr(jit, "_account", jit._Account())
    monkeypatch.setattr(cache, "_directories", lambda: [tmp_path / "cache"])
    monkeypatch.setattr(jit, "_RUNNER", jit.Loop("run", compile_s=0.0))
    code = SimpleNamespace(address=1)
    monkeypatch.setattr(cache, "compile_loop", lambda *given: given[2].touch() or code)
    return jit.Loop


PRICE_S = jit.LOAD_S + jit.COMPILE_S


def test_one_call_loads_a_loop_only_if_it_covers_the_price(new_loop):
    assert not new_loop("chebyshev").if_it_pays(0.9 * PRICE_S)
    assert new_loop("chebyshev").if_it_pays(PRICE_S)
    assert new_loop("chebyshev").if_it_pays(0), "a cached loop is now free"


def test_small_calls_load_it_once_they_have_cost_several_times_the_price(new_loop):
    loop = new_loop("chebyshev")
    declined = sum(not loop.if_it_pays(PRICE_S / 10) for _ in range(100))
    assert 20 < declined < 40


def test_announced_work_loads_it_early_but_compiles_nothing_for_a_trifle(new_loop):
    with jit.expect(100 * PRICE_S):
        assert new_loop("chebyshev").if_it_pays(PRICE_S / 10)
        assert not new_loop("frequency_series").if_it_pays(PRICE_S / 1000)


def test_work_that_cannot_repay_compiling_all_its_loops_does_not_begin_half_way(new_loop):
    loop = new_loop("chebyshev")
    with jit.expect(5 * PRICE_S, compile_s=10 * PRICE_S):
        assert not any(loop.if_it_pays(PRICE_S / 10) for _ in range(50))
    assert loop.if_it_pays(PRICE_S / 10), "a second such job may expect a third"


def test_the_first_loop_also_pays_for_the_runner(new_loop, monkeypatch):
    monkeypatch.setattr(jit, "_RUNNER", jit.Loop("run", compile_s=1.0))
    assert not new_loop("chebyshev").if_it_pays(PRICE_S + 0.9)
    assert new_loop("chebyshev").if_it_pays(PRICE_S + 1.01)
    assert new_loop("lagrange").if_it_pays(jit.COMPILE_S)


def test_scalars_and_one_mid_sized_call_do_not_import_numba(python):
    script = """
for k in range(2000):
    arm.solve_kepler(k, 0.5)
arm.nutation("2026-01-01")
solve(100_000)
print("numba" in sys.modules)
"""
    assert python(SOLVE + script) == ["False"]


@posix
def test_the_cache_survives_a_race_and_damage(python, tmp_path):
    def run(_=None):
        script = "solve_compiled(5000)"
        return python(
            SOLVE + script, XDG_CACHE_HOME=tmp_path, NUMBA_DEBUG_CACHE=1, NUMBA_CACHE_DIR=""
        )

    with ThreadPoolExecutor() as pool:
        assert any("saved" in output for output in pool.map(run, range(2)))
    output = run()
    assert "loaded" in output
    assert "saved" not in output
    (index,) = tmp_path.glob("armillary/__pycache__/fused_*.nbi")
    index.write_bytes(b"cut short")
    run()
    assert not index.exists()


@posix
def test_a_read_only_install_is_never_written_to_and_still_has_a_cache(python, tmp_path):
    install = tmp_path / "site" / "armillary"
    shutil.copytree(Path(jit.__file__).parents[1], install, ignore=lambda *_: ["__pycache__"])
    files = set(install.rglob("*"))
    for path in (install, *files):
        path.chmod(0o555)
    script = SOLVE + "solve_compiled(5000); print(arm.__file__)"
    environment = {"PYTHONPATH": install.parent, "PYTHONDONTWRITEBYTECODE": 1}
    environment |= {"XDG_CACHE_HOME": tmp_path, "NUMBA_DEBUG_CACHE": 1, "NUMBA_CACHE_DIR": ""}
    first, second = python(script, **environment), python(script, **environment)
    assert first[-1] == str(install / "__init__.py")
    assert ("saved" in first, "saved" in second, "loaded" in second) == (True, False, True)
    assert set(install.rglob("*")) == files  # which holds even for root, whom no mode stops


@posix
def test_loops_work_with_nowhere_to_write_from_threads_and_after_a_fork(python):
    script = """
import numba
from concurrent.futures import ThreadPoolExecutor
from armillary.kernels import cache
cache._directories = lambda: []
def settings():
    return dict(os.environ), {k: repr(v) for k, v in vars(numba.config).items() if k.isupper()}
before = settings()
jit._account.accumulated_s = 9
with ThreadPoolExecutor(3) as pool:
    list(pool.map(solve, [900_000] * 3))
if not os.fork():
    solve(600_000)
    os._exit(0)
print(jit.in_use(), os.wait()[1], settings() == before)
"""
    assert python(SOLVE + script) == ["True", "0", "True"]


@pytest.mark.parametrize(
    "hindrance", ["os.environ['NUMBA_DISABLE_JIT'] = '1'", "sys.modules['numba'] = None"]
)
def test_numpy_does_the_work_if_numba_cannot(python, hindrance):
    assert python(f"{SOLVE}{hindrance}; solve_compiled(5000); print(jit.in_use())") == ["False"]


@posix
def test_a_directory_that_is_unusable_or_open_to_others_is_passed_over(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "open").mkdir()
    (tmp_path / "open").chmod(0o777)
    folders = [tmp_path / "file" / "below", tmp_path / "open", tmp_path / "own"]
    monkeypatch.setattr(cache, "_directories", lambda: folders)
    assert cache.file_for("loop", "a").parent == tmp_path / "own"
    assert cache.file_for("loop", "a") != cache.file_for("loop", "b")


def test_the_cache_keeps_only_its_newest_loops_and_nothing_else_is_removed(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "_directories", lambda: [tmp_path / "own"])
    monkeypatch.setattr(cache, "_LOOPS_KEPT", 2)
    old, newer, newest = (cache.file_for("loop", listing) for listing in "abc")
    code, notes = old.parent / "__pycache__" / f"{old.stem}.nbc", old.parent / "my_notes.py"
    code.parent.mkdir()
    for second, file in enumerate([notes, code, old, newer]):
        file.touch()
        os.utime(file, (second, second))
    assert cache.compile_loop(lambda x: x + 1, "int64(int64)", newest, "c")(1) == 2
    assert set(old.parent.glob("*.py")) == {notes, newer, newest}
    assert not code.exists()
