"""A strip packing heuristic for `--external`: shelves, filled in input order.

peakpack ratios examples/instances --external 'mine=python3 examples/my_algorithm.py {}'
"""

import json
import sys
from pathlib import Path

instance = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
placements = []
x = floor = top = 0
for item in instance["items"]:
    width, height = item["width"], item["height"]
    for _ in range(item.get("count", 1)):
        if x + width > instance["width"]:
            x, floor = 0, top
        placements.append({"x": x, "y": floor, "width": width, "height": height})
        x, top = x + width, max(top, floor + height)
print(json.dumps({"placements": placements}))
