"""Open HTML reports in headless Chromium, check them, and keep screenshots.

    python3 checks/browser.py target/release/cbqoa-compile screenshots

Needs `chromium` on PATH. Each page sits in a frame of a desktop's and of a phone's width. The check fails if a page
scrolls sideways, refers to another file, lacks its pictures, or turns a vertex's name into markup.
"""

from __future__ import annotations

import argparse
import html
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples" / "problems"
WIDTHS = (900, 360)
HEIGHT = 4600
HOSTILE = "<script>"

FRAME = """<body style="margin:0"><iframe style="border:0" width="{width}" height="{height}" srcdoc="{page}"
onload="const page = this.contentDocument, root = page.documentElement;
document.title = JSON.stringify({{overflow: root.scrollWidth - root.clientWidth,
active: page.querySelectorAll('script, [src], [href], [onerror]').length,
pictures: page.querySelectorAll('svg').length, named: root.textContent.includes('{name}')}})"></iframe>"""


def write_pages(binary: Path, folder: Path) -> dict[str, int]:
    """Writes the reports, and gives the least number of pictures that each must hold."""

    def run(line: str) -> None:
        subprocess.run([binary, *line.split()], cwd=folder, check=True, capture_output=True)

    rng = random.Random(1)
    edges = {tuple(sorted(rng.sample(range(1, 2001), 2))) for _ in range(5000)}
    (folder / "large.txt").write_text(f"2000 {len(edges)}\n" + "".join(f"{a} {b} 1\n" for a, b in sorted(edges)))
    (folder / "names.txt").write_text(f"{HOSTILE} </svg> 3\n</svg> a&b 2\na&b d 1\nd {HOSTILE} 4\n")
    shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    device = "--problem max-bisection --start 110100101010 --target ibm_kingston"
    run(f"graph.txt {device} --report run.json --html device.html")
    run("simulate run.json --shots 1000 --counts counts.json")
    run("decode run.json counts.json --html decoded.html")
    run("large.txt --html large.html")
    run("names.txt --format edgelist --start 0000 --html names.html")
    run("cities.tsp --seeder random --target ibm_miami --html tour.html")
    run("compare graph.txt --target ionq --qubits 8 --sweep-layers 1,2 --sweep-noise 0.5,1,2 --html compare.html")
    return {"device": 5, "decoded": 5, "large": 3, "names": 3, "tour": 5, "compare": 3}


def look(page: Path, width: int, screenshot: Path) -> dict[str, int]:
    frame = page.with_suffix(".frame.html")
    source = html.escape(page.read_text())
    frame.write_text('<meta charset="utf-8">' + FRAME.format(width=width, height=HEIGHT, page=source, name=HOSTILE))
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += f" --disable-component-update --disable-sync --hide-scrollbars --window-size={width},{HEIGHT} --dump-dom"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    places = [f"--user-data-dir={page.parent / 'profile'}", f"--screenshot={screenshot}", frame.as_uri()]
    done = subprocess.run(["chromium", *flags.split(), *places], check=True, capture_output=True, text=True)
    title = re.search(r"<title>(\{.*?\})</title>", done.stdout)
    if title is None:
        sys.exit(f"{page.name} did not load")
    seen: dict[str, int] = json.loads(title[1])
    return seen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("screenshots", type=Path)
    args = parser.parse_args()
    args.screenshots.mkdir(parents=True, exist_ok=True)
    faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, pictures in write_pages(args.binary.resolve(), Path(scratch)).items():
            for width in WIDTHS:
                seen = look(Path(scratch, f"{name}.html"), width, args.screenshots.resolve() / f"{name}-{width}.png")
                sound = seen["overflow"] <= 0 and not seen["active"] and seen["pictures"] >= pictures
                sound &= bool(seen["named"]) == (name == "names")
                faults += not sound
                print(f"{name} at {width} px: {'sound' if sound else f'FAILS: {seen}'}")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
