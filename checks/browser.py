"""Open every kind of HTML page and plot in headless Chromium, check them, and keep screenshots.

    python3 checks/browser.py target/release/cbqoa-compile screenshots [PAGE ...]

Needs `chromium` on PATH, on Linux or macOS. Each page is opened at a laptop's and at a phone's width. The check fails
if a page scrolls sideways, if a table does so on the laptop, if text in a picture is cut off, overlaps or is tiny, or
if a page refers to another file, lacks its pictures, or turns a name into markup.
"""

from __future__ import annotations

import argparse
import base64
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

EXAMPLES = Path(__file__).resolve().parent.parent / "examples" / "problems"
LAPTOP, PHONE = 1100, 360
HOSTILE = "<script>"
SMALLEST_FONT = 8  # pixels


class Case(NamedTuple):
    """The commands that write a page, and the least number of pictures on it."""

    lines: list[str]
    pictures: int


BISECTION = "graph.txt --problem max-bisection --start 110100101010"
DEVICE_RUN = f"{BISECTION} --target ibm_kingston --report run.json --qasm run.qasm"
NOISY_SHOTS = "simulate run.json run.qasm --noisy --shots 500 --counts counts.json"
SHORT_LOOP = "--rounds 3 --circuits 1 --qubits 6 --seeder random --polish none"
KINDS = {
    "cut": "network.csv",
    "bisection": BISECTION,
    "sat": "formula.cnf",
    "independent": "conflicts.col --problem independent-set",
    "cover": "conflicts.col --problem vertex-cover",
    "portfolio": "prices.csv --budget 1 --seeder random",
    "tour": "cities.tsp --seeder random",
    "knapsack": "knapsack.txt --problem knapsack",
    "polynomial": "cubic.json",
    "program": "projects.lp",
}
# The last command of each case gets `--html`.
CASES = {
    **{kind: Case([f"{line} --qubits 9 --layers 2"], 2) for kind, line in KINDS.items()},
    **{f"{kind}-kingston": Case([f"{line} --target ibm_kingston"], 3) for kind, line in KINDS.items()},
    "miami": Case([f"{BISECTION} --target ibm_miami"], 5),
    "qaoa": Case(["graph.txt --algorithm qaoa --layers 1"], 3),
    "large": Case(["large.txt --qubits 10"], 3),
    "names": Case(["names.txt --format edgelist --start 000000"], 3),
    "decode": Case([DEVICE_RUN, NOISY_SHOTS, "decode run.json counts.json"], 5),
    "compare": Case(["compare graph.txt --qubits 8 --layers 1"], 1),
    "sweeps": Case(["compare graph.txt --target ionq --qubits 6 --sweep-layers 1,2 --sweep-noise 0.5,1,2"], 3),
    "solve": Case([f"solve cities.tsp {SHORT_LOOP}"], 1),
    "solve-kingston": Case([f"solve large.txt --target ibm_kingston {SHORT_LOOP}"], 2),
}
STUDY = "experiment --problem max-bisection --size 6,8 --count 3 --layers 2 --roundings 200 --unfiltered --output study"

# Runs in the page, and gives what is wrong with it.
INSPECTION = """({pictures, is_laptop, smallest_font, hostile, has_hostile}) => {
  const faults = [], root = document.documentElement;
  const all = (selector, top = document) => [...top.querySelectorAll(selector)];
  if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
  if (is_laptop && all(".scroll").some(box => box.scrollWidth > box.clientWidth)) faults.push("a table is cut off");
  if (all("script, [src], [href], [onerror]").length) faults.push("the page is not inert");
  if (root.textContent.includes(hostile) != has_hostile) faults.push("a name became markup");
  if (all("svg").length < pictures) faults.push("pictures are missing");
  for (const picture of all("svg")) {
    const frame = picture.getBoundingClientRect(), scale = frame.width / picture.viewBox.baseVal.width, earlier = [];
    for (const text of all("text", picture)) {
      const box = text.getBoundingClientRect(), words = text.textContent.trim();
      if (!words) continue;
      // A box also holds the blank above and below the letters.
      const blank = 0.15 * Math.min(box.width, box.height);
      const ink = {words, left: box.left + blank, right: box.right - blank,
                   top: box.top + blank, bottom: box.bottom - blank};
      if (ink.left < frame.left || ink.right > frame.right || ink.top < frame.top || ink.bottom > frame.bottom)
        faults.push(`"${words}" is cut off`);
      if (scale * parseFloat(getComputedStyle(text).fontSize) < smallest_font) faults.push("text is tiny");
      for (const other of earlier)
        if (ink.left < other.right && other.left < ink.right && ink.top < other.bottom && other.top < ink.bottom)
          faults.push(`"${words}" overlaps "${other.words}"`);
      earlier.push(ink);
    }
  }
  return {faults: [...new Set(faults)], height: Math.ceil(root.getBoundingClientRect().height)};
}"""


class Browser:
    """One tab of Chromium, driven by the DevTools protocol over a pair of pipes."""

    def __init__(self, profile: Path) -> None:
        flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --hide-scrollbars --remote-debugging-pipe"
        if os.geteuid() == 0:
            flags += " --no-sandbox"
        # Chromium reads its commands from descriptor 3, and answers on 4.
        launcher = ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh"]
        command = [*launcher, *flags.split(), f"--user-data-dir={profile}"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.session: dict[str, str] = {}
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", targetId=tab["targetId"], flatten=True)

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode())
        self.process.stdin.write(b"\0")
        while True:
            while b"\0" not in self.unread:
                received = self.process.stdout.read(1 << 20)
                if not received:
                    sys.exit(f"Chromium ended during {method}. Is it on PATH?")
                self.unread += received
            text, self.unread = self.unread.split(b"\0", 1)
            message = json.loads(text)
            if "error" in message:
                sys.exit(f"Chromium refused {method}: {message['error']}")
            if "id" in message:
                return message["result"]

    def look(self, page: Path, width: int, pictures: int) -> list[str]:
        """Saves a screenshot beside the page, and gives the page's faults."""
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False)
        frame = self.call("Page.navigate", url="about:blank")["frameId"]
        self.call("Page.setDocumentContent", frameId=frame, html=page.read_text(encoding="utf-8"))
        expected = {
            "pictures": pictures,
            "is_laptop": width == LAPTOP,
            "smallest_font": SMALLEST_FONT,
            "hostile": HOSTILE,
            "has_hostile": page.stem == "names",
        }
        seen = self.call("Runtime.evaluate", expression=f"({INSPECTION})({json.dumps(expected)})", returnByValue=True)
        faults: list[str] = seen["result"]["value"]["faults"]
        whole = {"x": 0, "y": 0, "width": width, "height": seen["result"]["value"]["height"], "scale": 1}
        shot = self.call("Page.captureScreenshot", clip=whole, captureBeyondViewport=True, optimizeForSpeed=True)
        page.with_name(f"{page.stem}-{width}.png").write_bytes(base64.b64decode(shot["data"]))
        return faults

    def close(self) -> None:
        self.session = {}
        self.call("Browser.close")
        self.process.wait()


def write_problems(folder: Path) -> None:
    shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    rng = random.Random(1)
    edges = {tuple(sorted(rng.sample(range(1, 501), 2))) for _ in range(1200)}
    (folder / "large.txt").write_text(f"500 {len(edges)}\n" + "".join(f"{a} {b} 1\n" for a, b in sorted(edges)))
    ring = [HOSTILE, "</svg>", "a&b", "Llanfairpwllgwyngyllgogerychwyrndrobwll", "Frankfurt_am_Main", "d"]
    (folder / "names.txt").write_text("".join(f"{ring[i - 1]} {ring[i]} {i + 2}\n" for i in range(len(ring))))


def write_page(binary: Path, name: str, folder: Path, page: Path) -> int:
    """Runs the commands of a case in `folder`, and gives the least number of pictures on its page."""

    def run(*words: str | Path) -> None:
        done = subprocess.run([binary, *words], cwd=folder, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{name}: {done.stderr}")

    if name == "experiment":
        # The study writes its plots as files of their own. A page like the others gathers them.
        run(*STUDY.split())
        plots = "".join(plot.read_text() for plot in sorted((folder / "study").glob("*.svg")))
        page.write_text(f"<!doctype html><style>svg {{ max-width: 100%; height: auto }}</style>{plots}")
        return 5
    *preparations, last = CASES[name].lines
    for line in preparations:
        run(*line.split())
    run(*last.split(), "--html", page)
    return CASES[name].pictures


def main() -> None:
    names = [*CASES, "experiment"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("screenshots", type=Path, help="the folder for the pages and their screenshots")
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=f"any of {', '.join(names)} (default: all)")
    args = parser.parse_args()
    if unknown := set(args.pages) - set(names):
        parser.error(f"no such page: {', '.join(sorted(unknown))}")
    args.screenshots.mkdir(parents=True, exist_ok=True)
    is_sound = True
    with tempfile.TemporaryDirectory() as scratch:
        write_problems(Path(scratch))
        browser = Browser(Path(scratch, "profile"))
        try:
            for name in args.pages or names:
                page = args.screenshots.resolve() / f"{name}.html"
                pictures = write_page(args.binary.resolve(), name, Path(scratch), page)
                for width in (LAPTOP, PHONE):
                    faults = browser.look(page, width, pictures)
                    is_sound &= not faults
                    print(f"{name} at {width} px: {'FAILS: ' + '; '.join(faults) if faults else 'sound'}", flush=True)
        finally:
            browser.close()
    sys.exit(0 if is_sound else 1)


if __name__ == "__main__":
    main()
