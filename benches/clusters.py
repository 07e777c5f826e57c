"""The algorithms for one resource and for several clusters, on generated instances."""

from collections.abc import Iterator

from harness import fastest, made, solve, stamp, table
from scaling import growth
from schemes import marked_time

SECONDS = 10
FOR_RESOURCE = ["resource-afptas", "resource-aptas", "resource-three-halves", "aeptas"]
FOR_CLUSTERS = ["aeptas", "cluster-partition"]
FAST = [
    ("list", "--problem resource --machines 100"),
    *(("widest-first", f"--problem parallel --clusters {clusters}") for clusters in (2, 1000)),
    *(("cluster-partition", f"--problem {problem} --clusters 5") for problem in ("parallel", "strip")),
]
# Each is posed with 2000 jobs.
USUAL = [
    ("resource-jobs", FOR_RESOURCE),
    ("uniform --problem resource --machines 8", FOR_RESOURCE),
    ("full-resource --machines 50", FOR_RESOURCE),
    ("full-resource --machines 500", FOR_RESOURCE),
    ("resource-jobs --clusters 4", FOR_CLUSTERS),
    *((f"uniform --problem {problem} --clusters 5", FOR_CLUSTERS) for problem in ("parallel", "strip")),
    *((f"full-clusters --problem {problem} --clusters 2", FOR_CLUSTERS) for problem in ("parallel", "strip")),
    ("uniform --problem parallel --clusters 200", FOR_CLUSTERS),
]
HARD = [
    ("tight-rows", ["resource-afptas", "resource-aptas", "aeptas"]),
    ("tight-rows --problem strip --clusters 3", ["aeptas"]),
    ("tight-times", ["resource-aptas", "aeptas"]),
    ("mixed-needs", ["resource-three-halves"]),
    *((f"rising-widths --problem {problem}", ["cluster-partition"]) for problem in ("parallel", "strip", "resource")),
]


def fast_rows() -> Iterator[list[object]]:
    paths = [made(f"generate uniform --items {items} --width 1000000000 --height 1000000") for items in (10**5, 10**6)]
    for name, options in FAST:
        yield [name, f"`{options}`", *growth([fastest(path, f"--algorithm {name} {options}", 2) for path in paths])]


def scheme_rows(cases: list[tuple[str, list[str]]], size: str, epsilon: float) -> Iterator[list[object]]:
    for family, name in ((family, name) for family, names in cases for name in names):
        run = solve(made(f"generate {family}{size}"), f"--algorithm {name} --epsilon {epsilon} --time-limit {SECONDS}")
        structure, ratio = run.answer["structure"], run.answer["objective"] / run.answer["lower_bound"]
        rung = "last" if structure["used_last_rung"] else structure["rung"]
        case, columns = structure.get("case", ""), structure["lp_columns"]
        yield [f"`{family}`", name, ratio, rung, case, columns, marked_time(run, SECONDS)]


if __name__ == "__main__":
    print("# One resource, and several clusters\n")
    stamp()
    headings = ["algorithm", "options", "10^5 jobs", "10^6 jobs", "time factor", "memory factor"]
    note = "Uniform jobs in a width of 10^9. Times count the solving and the checking, and memory is the process's."
    table("Fast algorithms", headings, fast_rows(), note)
    headings = ["family", "scheme", "over the bound", "rung", "case", "LP columns", "seconds"]
    note = "ε = 0.1. An answer is certified unless its time says otherwise. The ratio has no additive term."
    table("2000 jobs", headings, scheme_rows(USUAL, " --items 2000", 0.1), note)
    table("Where a greedy pipeline fails", headings, scheme_rows(HARD, "", 0.02), "The same at ε = 0.02.")
