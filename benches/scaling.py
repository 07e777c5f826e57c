"""How time and memory grow with the input, and how closely the time limit is kept."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from harness import SCRATCH, Run, fastest, made, peakpack, solve, table

FAST = {
    "nfdh": "strip",
    "ffdh": "strip",
    "best-fit": "strip",
    "next-fit": "demand",
    "list": "parallel",
    "widest-first": "parallel",
}


def growth(runs: Sequence[Run]) -> list[object]:
    """Each run's time and memory, then the greatest factor from one run to the next."""
    times, sizes = [run.answer["seconds"] for run in runs], [run.mebibytes for run in runs]
    factors = [max(later / earlier for earlier, later in pairwise(figures)) for figures in (times, sizes)]
    return [
        *(f"{time:.3f} s, {size:.0f} MiB" for time, size in zip(times, sizes)),
        *(f"{factor:.1f}" for factor in factors),
    ]


def fast_rows() -> Iterator[list[object]]:
    paths = [made(f"generate uniform --items {items} --width 1000000000 --height 1000000") for items in (10**5, 10**6)]
    for name, problem in FAST.items():
        yield [name, *growth([fastest(path, f"--algorithm {name} --problem {problem}", 2) for path in paths])]


def window_rows() -> Iterator[list[object]]:
    for name, size in [("slot-dp", 4), ("slot-dp", 6), ("windows", 3), ("windows-plus", 3)]:
        paths = [made(f"generate clique --items {items} --size {size}") for items in (10**3, 10**4, 10**5)]
        yield [name, size, *growth([fastest(path, f"--algorithm {name} --objective cost", 2) for path in paths])]


def tuning_rows() -> Iterator[list[object]]:
    for seed in range(3):
        path = made(f"generate clique --items 1000 --size 6 --seed {seed}")
        plain, tuned = (
            fastest(path, f"--algorithm {name} --objective cost").answer["seconds"] for name in ("windows", "slot-dp")
        )
        yield [seed, plain, tuned, f"{plain / tuned:.1f}"]


def demand_rows() -> Iterator[list[object]]:
    for family in ("uniform", "skewed"):
        paths = [
            made(f"generate {family} --items {items} --width 1000000000 --problem demand") for items in (10**4, 10**5)
        ]
        for name in ("galvez", "deppert"):
            runs = [fastest(path, f"--algorithm {name}") for path in paths]
            yield [name, family, *growth(runs), "yes" if all(run.is_certified for run in runs) else "NO"]


def magnified_rows() -> Iterator[list[object]]:
    for problem in ("strip", "demand", "parallel"):
        small = made(f"generate class3 --items 16 --problem {problem}")
        instance = json.loads(small.read_text(encoding="utf-8"))
        for entry in [instance, *instance["items"]]:
            entry.update({side: entry[side] * 10**6 for side in ("width", "height") if side in entry})
        large = Path(SCRATCH.name) / "magnified.json"
        large.write_text(json.dumps(instance), encoding="utf-8")
        yield [
            problem,
            *(
                fastest(path, "--threads 1").answer[field]
                for path in (small, large)
                for field in ("objective", "seconds")
            ),
        ]


def reading_rows() -> Iterator[list[object]]:
    for form in ("json", "csv", "plain"):
        path, times = Path(SCRATCH.name) / "converted", []
        for items in (10**5, 10**6):
            peakpack(
                "convert",
                made(f"generate uniform --items {items} --width 1000000000 --height 1000000"),
                "--as",
                form,
                "-o",
                path,
            )
            run = fastest(path, "--algorithm nfdh", 2)
            times.append(run.seconds - run.answer["seconds"])
        yield [form, *times, f"{times[1] / times[0]:.1f}"]


def limit_rows() -> Iterator[list[object]]:
    cases = [f"uniform --items 100000 --problem {problem}" for problem in ("strip", "demand", "parallel")]
    for case in [*cases, "charging --items 100000", "class6 --items 40", "class6 --items 300 --problem demand"]:
        problem = json.loads(made(f"generate {case}").read_text(encoding="utf-8"))["problem"]
        names = [entry["name"] for entry in json.loads(peakpack("algorithms", "--json", "--problem", problem))]
        times = {
            name: solve(made(f"generate {case}"), f"--algorithm {name} --time-limit 0.5").seconds for name in names
        }
        slowest = max(times, key=times.__getitem__)
        yield [f"`{case}`", times["auto"], slowest, times[slowest]]


if __name__ == "__main__":
    print("# Growth of time and memory\n\nTimes are the least of two or three runs, and count the solving and checking")
    print("unless a table says otherwise. Memory is that of the whole process.\n")
    factors = ["time factor", "memory factor"]
    table(
        "Fast algorithms",
        ["algorithm", "10^5 items", "10^6 items", *factors],
        fast_rows(),
        "Uniform items in a width of 10^9.",
    )
    note = "The family `clique` with w_max = 5, and the cost objective."
    table("Window programs", ["algorithm", "m", "10^3 jobs", "10^4 jobs", "10^5 jobs", *factors], window_rows(), note)
    table(
        "`slot-dp` against `windows`",
        ["seed", "windows", "slot-dp", "factor"],
        tuning_rows(),
        "Seconds for 1000 jobs at m = 6.",
    )
    headings = ["algorithm", "family", "10^4 tasks", "10^5 tasks", *factors, "certified"]
    table("Demand schemes", headings, demand_rows(), "A horizon of 10^9, and ε = 0.1.")
    table("All sizes times 10^6", ["problem", "optimum", "seconds", "optimum after", "seconds after"], magnified_rows())
    table(
        "Reading and printing",
        ["format", "10^5 items", "10^6 items", "factor"],
        reading_rows(),
        "Seconds of a process outside the solving.",
    )
    note = "Seconds of the whole process under `--time-limit 0.5`, for `auto` and for the slowest of all algorithms."
    table("The time limit", ["instance", "auto", "slowest", "its seconds"], limit_rows(), note)
