"""What has a limit and no peer: memory, growth with size, and the price of the compiler."""

from functools import cache
from tempfile import TemporaryDirectory

from benchmarks.fresh import run_script
from benchmarks.row import Limit

# Times successive calls of one job. The peak of memory counts from before its input is made.
SCRIPT = """
import contextlib, json, resource, sys, time
import numpy as np
import armillary as arm
from armillary.kernels import jit

job, count, form, calls = sys.argv[1], int(sys.argv[2]), sys.argv[3], int(sys.argv[4])
uniform = np.random.default_rng(7).uniform

def peak_bytes():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status") as status:  # Linux's ru_maxrss starts from the parent's.
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))

before, site = peak_bytes(), arm.Site(48.15, 11.57, 520)
if job == "track":
    t = arm.Time.from_jd(2460310.5, np.linspace(0, 365, count), scale="utc")
    function, arguments = arm.observe, ("mars", t, site)
elif job == "stars":
    stars = arm.Stars(uniform(0, 360, count), uniform(-90, 90, count))
    function, arguments = arm.observe, (stars, "2024-06-01", site)
elif job == "satellites":
    angles = {name: uniform(0, 180, (count // 1000, 1)) for name in ("i", "node", "peri")}
    low = arm.Satellite(
        epoch="2024-06-01", mean_motion_rev_day=15, e=0.001, mean_anomaly_deg=0,
        **{f"{name}_deg": angle for name, angle in angles.items()},
    )
    t = arm.Time("2024-06-01").plus(seconds=60.0 * np.arange(1000))
    function, arguments = arm.observe, (low, t, site)
elif job == "nutation":
    t = arm.Time.from_jd(2451545.0, uniform(-36525, 36525, count), scale="tt")
    function, arguments = arm.nutation, (t,)
else:
    function, arguments = arm.solve_kepler, (uniform(0, 6, count), uniform(0, 1, count))

seconds = []
with contextlib.nullcontext() if form == "default" else jit.forced(form):
    for _ in range(calls):
        start = time.perf_counter()
        function(*arguments)
        seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": seconds, "bytes": peak_bytes() - before}))
"""

# Too small for the compiler; just large enough to load it; and just large enough to compile.
MID_SIZES = {
    "track": (100_000, 500_000, 3_600_000),
    "stars": (1_000_000, 5_100_000, 15_500_000),
    "satellites": (300_000, 1_300_000, 6_000_000),
    "nutation": (10_000, 20_000, 75_000),
    "kepler": (1_000_000, 21_000_000, 53_000_000),
}


def run(job, count, form="default", calls=1, *, empty_cache=False):
    with TemporaryDirectory() as folder:
        environment = {"XDG_CACHE_HOME": folder} if empty_cache else {}
        return run_script(SCRIPT, job, count, form, calls, **environment)


@cache
def fill_cache():
    for job, sizes in MID_SIZES.items():
        run(job, sizes[0], "compiled")


@cache
def track(count):
    fill_cache()
    found = run("track", count, "compiled", calls=3)
    return min(found["seconds"]) / count, found["bytes"] / count


def over_numpy(job, count, empty_cache):
    """A first call's time over its time with the compiler forbidden. A close race is run again."""
    ours, numpy = [], []
    for _ in range(4):
        ours += run(job, count, empty_cache=empty_cache)["seconds"]
        numpy += run(job, count, "numpy")["seconds"]
        if (ratio := min(ours) / min(numpy)) < 1.05:
            break
    return ratio


def worst_mid_sized(empty_cache):
    fill_cache()
    jobs = ((job, count) for job, sizes in MID_SIZES.items() for count in sizes)
    return max(over_numpy(job, count, empty_cache) for job, count in jobs)


def first_compilation_s():
    first, second = run("track", 200_000, "compiled", calls=2, empty_cache=True)["seconds"]
    return first - second


def growth(which):
    return lambda: track(10**7)[which] / track(10**6)[which]


# Single runs of one script differ by a tenth, so a ratio that should be 1 is allowed that much.
NO_WORSE = 1.1

MEMORY = Limit(
    "memory",
    "peak memory an epoch, in a track of 1e6, with its input and the compiler",
    lambda: track(10**6)[1],
    300,
    " B",
)
LINEAR_TIME = Limit("linear-time", "time an epoch at 1e7 over that at 1e6", growth(0), NO_WORSE)
LINEAR_MEMORY = Limit("linear-memory", "memory an epoch, likewise", growth(1), NO_WORSE)
COMPILATION = Limit("compilation", "first compilation, for a track", first_compilation_s, 10, " s")
MID_SIZED = Limit(
    "mid-sized",
    "a first call's time over NumPy's alone, worst of 15 jobs",
    lambda: worst_mid_sized(empty_cache=False),
    NO_WORSE,
)
MID_SIZED_COLD = Limit(
    "mid-sized-cold",
    "the same, with nothing yet compiled",
    lambda: worst_mid_sized(empty_cache=True),
    NO_WORSE,
)
