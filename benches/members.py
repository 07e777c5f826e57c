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

COMMON = "beam beam-at-bound blocks sweep branch-and-bound skyline-at-bound learning largest-learning largest-branching"
COMMON += " widest-sweep filling sequence"
SCHEDULES = f"{COMMON} sweep-at-bound overload"
MEMBERS = {
    "strip": f"{COMMON} lp-learning widest-lp",
    "demand": f"{SCHEDULES} lp-learning widest-lp exchange",
    "parallel": f"{SCHEDULES} largest-sweep",
}
SEEDS = (1, 2, 3)
FAMILIES = [
    *(f"class{number} --items {count}" for number in (1, 3, 5, 7, 10) for count in (20, 30, 45, 80)),
    *(f"class{number} --items {count}" for number in (4, 6, 8) for count in (16, 22, 70)),
    *(f"{family} --items {count}" for family in ("uniform", "squares", "narrow") for count in (20, 40)),
    *(f"uniform --items {count} --width 100003" for count in (14, 24)),
    *(f"{family} --items {count} --width 500 --height 500" for family in ("perfect", "perfect-pinwheel") for count in (25, 49)),
    "perfect --items 20 --width 100003 --height 100003",
    "class5 --items 400",
    "skewed --items 3000 --width 1000",
    "uniform --items 10000 --width 1000",
]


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
        f"solved again with another seed, with the member → without it. There are {len(SEEDS)} seeds each of:\n",
    )
    print(", ".join(f"`{family}`" for family in FAMILIES) + ".\n")
    headings = ["member", "last word", "solved again", "proven", "mean gap", "geometric mean of seconds"]
    for problem in sys.argv[1:] or MEMBERS:
        paths = [made(f"generate {family} --problem {problem} --seed {seed}") for family in FAMILIES for seed in SEEDS]
        table(problem, headings, rows(MEMBERS[problem].split(), paths))
