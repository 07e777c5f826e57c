"""What each member of `auto` is worth: generated instances on which it had the last word, run again without it."""

import json
import math
import os
import random
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from harness import SCRATCH, Run, made, solve, stamp, table

# So many of the runs that took longer than this are repeated, and so many of the others, which cost little.
QUICK_SECONDS = 0.03
MOST_SLOW, MOST_QUICK = 10, 20
# Added to every time before a geometric mean is taken, so that milliseconds do not decide it.
SHIFT = 0.01
SEEDS = (1, 2, 3)

FINDERS = ["beam", "beam-at-bound", "blocks", "filling"]
PROVERS = ["sweep", "branch-and-bound", "largest-branching"]
MOLDABLE = ["moldable", "moldable-erratic"]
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


class Drawn(NamedTuple):
    """An instance of a kind that no family has. Each group is a number of items, and their least and greatest side."""

    problem: str
    width: int
    groups: list[tuple[int, int, int]]

    def path(self, seed: int) -> Path:
        side = random.Random(seed).randint
        items = [
            {"width": side(least, most), "height": side(least, most)}
            for count, least, most in self.groups
            for _ in range(count)
        ]
        path = Path(SCRATCH.name) / f"drawn-{self.problem}-{self.width}-{len(items)}-{seed}.json"
        path.write_text(json.dumps({"format": 1, "problem": self.problem, "width": self.width, "items": items}))
        return path


def rigid(problem: str) -> list[str | Drawn]:
    return [
        *(f"{command} --problem {problem}" for command in RIGID),
        # Long sides, of which few are wide.
        *(Drawn(problem, 100_003, [(count, 3000, 55_000)]) for count in (12, 13)),
        # Only large items, as in Beasley's GCUT.
        *(Drawn(problem, 250, [(count, 62, 187)]) for count in (40, 50)),
        # A few large items among many tiny ones, as in ZDF.
        Drawn(problem, 3000, [(12, 400, 1800), (3000, 2, 40)]),
    ]


class Table(NamedTuple):
    members: list[str]
    # A text is the command that makes the instance.
    instances: list[str | Drawn]
    seconds: int = 1


TABLES = {
    "strip": Table(
        [*FINDERS, *PROVERS, "learning", "largest-learning", "lp-learning", "widest-sweep"],
        rigid("strip"),
    ),
    "demand": Table(
        [*FINDERS, "overload", "exchange", *PROVERS, "sweep-at-bound", "largest-learning", "lp-learning", "widest-lp"],
        rigid("demand"),
    ),
    "parallel": Table(
        [*FINDERS, "overload", *PROVERS, "sweep-at-bound", "widest-sweep", "two-sides"],
        [
            *rigid("parallel"),
            *(f"generate {family} --items {count}" for family in MOLDABLE for count in (12, 20, 30)),
        ],
    ),
    "windows": Table(
        ["overload", "relocation", "learning", "lp-learning", "branch-and-bound"],
        [
            *(
                f"generate {family} --items {count}"
                for family in ("charging", "household")
                for count in (20, 30, 50, 200)
            ),
            "generate charging --items 2000",
        ],
    ),
    "reductions": Table(
        ["skyline-at-bound"],
        [f"reduce 3partition-{kind} --planted yes --groups 2" for kind in ("strip", "moldable")],
        # The planted packings take longer to find.
        seconds=10,
    ),
    "many items": Table(
        ["filling", "sequence"],
        [
            f"generate {family} --items 10000 --problem {problem}"
            for family in ("skewed --width 1000", "class5", "class6")
            for problem in ("strip", "demand", "parallel")
        ],
    ),
}


@cache
def run(path: Path, seconds: int, left_out: str, seed: int) -> Run:
    os.environ["PEAKPACK_LEAVE_OUT"] = left_out
    return solve(path, f"--time-limit {seconds} --seed {seed}")


def is_credited(member: str, result: Run) -> bool:
    details = result.answer.get("details", {})
    return member in (details.get("answer_by"), details.get("bound_by"))


def figures(runs: list[Run]) -> list[str]:
    gap = mean(result.answer["objective"] / result.answer["lower_bound"] - 1 for result in runs)
    seconds = math.exp(mean(math.log(result.seconds + SHIFT) for result in runs)) - SHIFT
    return [str(sum(result.is_optimal for result in runs)), f"{gap:.2%}", f"{seconds:.2f}"]


def sample(paths: list[Path], most: int) -> list[Path]:
    return paths[:: max(1, math.ceil(len(paths) / most))]


def rows(members: list[str], paths: list[Path], seconds: int) -> Iterator[list[object]]:
    for member in members:
        credited = [path for path in paths if is_credited(member, run(path, seconds, "", 1))]
        slow = [path for path in credited if run(path, seconds, "", 1).seconds > QUICK_SECONDS]
        tried = sample(slow, MOST_SLOW) + sample([path for path in credited if path not in slow], MOST_QUICK)
        # Another seed keeps the luck of the first run out of the comparison.
        sides = (
            [figures([run(path, seconds, left_out, 2) for path in tried]) for left_out in ("", member)] if tried else []
        )
        yield [
            member,
            len(credited),
            len(tried),
            *([" → ".join(pair) for pair in zip(*sides, strict=True)] or [""] * 3),
        ]


if __name__ == "__main__":
    print("# The worth of each member of `auto`\n")
    stamp()
    print(
        "Each instance is first solved by all members. A member has *the last word* if it found the best answer or the",
        f"best bound. Up to {MOST_SLOW} slow and {MOST_QUICK} quick ones of those instances are solved again with",
        "another seed, with the member → without it. The instances are listed in `benches/members.py`, and each has",
        f"{len(SEEDS)} seeds.\n",
    )
    headings = ["member", "last word", "solved again", "proven", "mean gap", "geometric mean of seconds"]
    for title in sys.argv[1:] or TABLES:
        members, instances, seconds = TABLES[title]
        paths = [
            source.path(seed) if isinstance(source, Drawn) else made(f"{source} --seed {seed}")
            for source in instances
            for seed in SEEDS
        ]
        table(title, headings, rows(members, paths, seconds), f"{len(paths)} instances, for {seconds} s each.")
