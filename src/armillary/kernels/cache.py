"""Compiled code, kept between runs in a directory of the user's own.

numba stores a function's machine code beside its source file. Each loop is therefore given a
file in the user's cache, named by a hash of all that its code depends on. So a read-only install
works, no stale code can be found, and processes that race write the same things. Deleting the
directory is always safe, and without one the loops are compiled anew in each process. Each
combination of models and each release adds loops, so only the newest are kept.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

_CODE_GENERATORS = (
    "approximation", "cache", "deferred", "elementary", "emit", "lanes", "loops", "operators",
    "pointers", "program", "runner", "trace",
)  # fmt: skip
_DIGITS = 24
_LOOPS_KEPT = 400  # about 20 MB; one track takes about twenty


def file_for(name: str, listing: str) -> Path | None:
    """The file that stands for this loop. It exists once the loop has been compiled."""
    from hashlib import sha256

    digest = sha256(_generators() + listing.encode()).hexdigest()[:_DIGITS]
    for directory in _directories():
        with suppress(OSError):
            directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(directory) and os.access(directory, os.W_OK):
                return directory / f"{name}_{digest}.py"
    return None


def compile_loop(function: Any, signature: Any, file: Path | None, listing: str) -> Any:
    """The function as machine code that needs no interpreter, with an `address`."""
    import numba

    options: dict[str, Any] = {"error_model": "numpy", "boundscheck": False}
    if file:
        try:
            with suppress(FileExistsError), file.open("x", encoding="utf-8") as stream:
                stream.writelines(f"# {line}\n" for line in listing.splitlines())
                _prune(file.parent)
            code = function.__code__.replace(co_filename=str(file))
            moved = FunctionType(code, function.__globals__)
            moved.__qualname__ = moved.__name__ = file.stem
            return numba.cfunc(signature, cache=True, **options)(moved)
        except Exception:  # A full disk or a damaged file. A fault in the loop recurs below.
            _discard_code(file)
    return numba.cfunc(signature, **options)(function)


def _prune(directory: Path) -> None:
    """Remove the oldest loops. One that is still wanted is compiled again.

    A runner stays: it is the oldest of its release, and `jit` takes it as a sign of the others.
    """
    with suppress(OSError):  # Another process is doing the same.
        files = sorted(directory.glob(f"*_{'[0-9a-f]' * _DIGITS}.py"), key=os.path.getmtime)
        for file in [each for each in files if not each.name.startswith("run_")][:-_LOOPS_KEPT]:
            _discard_code(file)
            file.unlink()


def _discard_code(file: Path) -> None:
    with suppress(OSError):
        for code in file.parent.glob(f"__pycache__/{file.stem}.*"):
            code.unlink()


def _directories() -> Iterator[Path]:
    if chosen := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        yield Path(chosen).absolute() / "armillary"
    with suppress(RuntimeError):  # An account without a home.
        yield (
            Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "armillary"
        )
    if hasattr(os, "getuid"):
        from tempfile import gettempdir

        with suppress(OSError):
            yield Path(gettempdir()) / f"armillary-{os.getuid()}"


def _is_private(directory: Path) -> bool:
    """What is in the cache gets executed, so nobody else may be able to put anything there."""
    if not hasattr(os, "getuid"):
        return True
    owners = {directory.lstat().st_uid, directory.stat().st_uid}
    return owners == {os.getuid()} and not directory.stat().st_mode & 0o022


@cache
def _generators() -> bytes:
    return b"".join(Path(__file__).with_stem(name).read_bytes() for name in _CODE_GENERATORS)
