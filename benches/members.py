"""What each member of `auto` is worth: generated instances on which it had the last word, run again without it."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import mean

from harness import Run, made, solve, stamp, table

SECONDS = 1
# A quicker run says little about the member that ended it.
LEAST_SECONDS = 0.03
MOST_TRIED = 10
# Added to every time before a geometric mean is taken, so that milliseconds do not decide it.
SHIFT = 0.01
SEEDS = (1, 2, 3)

FINDERS = ["beam", "beam-at-bound", "blocks", "filling"]
PROVERS = ["sweep", "branch-and-bound", "skyline-at-bound", "largest-learning", "largest-branching"]
RIGID = [
    *(f"generate class{number} --items {count}" for number in (3, 5, 10) for count in (20, 30, 40, 50, 80)),
    *(f"generate class{number} --items {count}" for number in (4, 6, 8) for count in (18, 22, 70)),
    *(f"generate {family} --items {count}" for family in ("class1", "class7", "uniform") for count in (30, 60)),
    *(f"generate squares --items {count} --width 100003 --height 100003" for count in (16, 22, 30)),
    *(f"generate uniform --items {count} --width 100003 --height 100003" for count in (20, 30, 40)),
    *(f"generate perfect --items {count} --width 200 --height 200" for count in (35, 50, 120)),
    *(f"generate perfect-pinwheel --items {count} --width 500 --height 500" for count in (49, 73)),
    "generate class5 --items 400",
    "generate skewed --items 3000 --width 1000",
]


def posed(commands: list[str], problem: str) -> list[str]:
    return [f"{command} --problem {problem}" for command in commands]


# For each table, the members and the commands that make the instances.
TABLES = {
    "strip": (
        [*FINDERS, *PROVERS, "learning", "lp-learning", "widest-sweep"],
        [*posed(RIGID, "strip"), *(f"reduce 3partition-strip --planted yes --groups {count}" for count in (2, 3))],
    ),
    "demand": (
        [*FINDERS, "overload", "exchange", *PROVERS, "sweep-at-bound", "lp-learning", "widest-lp"],
        posed(RIGID, "demand"),
    ),
    "parallel": ([*FINDERS, "overload", *PROVERS, "sweep-at-bound", "widest-sweep"], posed(RIGID, "parallel")),
    "windows": (
        ["overload", "relocation", "learning", "lp-learning", "branch-and-bound", "sat"],
        [
            *(f"generate {family} --items {count}" for family in ("charging", "household") for count in (20, 30, 50, 200)),
            "generate charging --items 2000",
        ],
    ),
    "many items": (
        ["filling", "sequence"],
        [
            f"generate {family} --items 10000 --problem {problem}"
            for family in ("skewed --width 1000", "class5", "class6")
            for problem in ("strip", "demand", "parallel")
        ],
    ),
}


@cache
def run(path: Path, left_out: str, seed: int) -> Run:
    os.environ["PEAKPACK_LEAVE_OUT"] = left_out
    return solve(path, f"--time-limit {SECONDS} --seed {seed}")


def is_credited(member: str, result: Run) -> bool:
    details = result.answer.get("details", {})
    return result.seconds >= LEAST_SECONDS and member in (details.get("answer_by"), details.get("bound_by"))


def figures(runs: list[Run]) -> list[str]:
    gap = mean(result.answer["objective"] / result.answer["lower_bound"] - 1 for result in runs)
    seconds = math.exp(mean(math.log(result.seconds + SHIFT) for result in runs)) - SHIFT
    return [str(sum(result.is_optimal for result in runs)), f"{gap:.2%}", f"{seconds:.2f}"]


def rows(members: list[str], paths: list[Path]) -> Iterator[list[object]]:
    for member in members:
        credited = [path for path in paths if is_credited(member, run(path, "", 1))]
        tried = credited[:: max(1, math.ceil(len(credited) / MOST_TRIED))]
        # Another seed keeps the luck of the first run out of the comparison.
        sides = [figures([run(path, left_out, 2) for path in tried]) for left_out in ("", member)] if tried else []
        yield [member, len(credited), len(tried), *([" → ".join(pair) for pair in zip(*sides, strict=True)] or [""] * 3)]


if __name__ == "__main__":
    print("# The worth of each member of `auto`\n")
    stamp()
    print(
        f"Each instance is first solved by all members for {SECONDS} s. A member has *the last word* if it found the best",
        f"answer or the best bound, in a run of at least {LEAST_SECONDS} s. Up to {MOST_TRIED} of those instances are",
        "solved again with another seed, with the member → without it. The instances are listed in",
        f"`benches/members.py`, and each has {len(SEEDS)} seeds.\n",
    )
    headings = ["member", "last word", "solved again", "proven", "mean gap", "geometric mean of seconds"]
    for title in sys.argv[1:] or TABLES:
        members, commands = TABLES[title]
        paths = [made(f"{command} --seed {seed}") for command in commands for seed in SEEDS]
        table(title, headings, rows(members, paths), f"{len(paths)} instances.")
