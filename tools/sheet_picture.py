"""Print a report in Chromium, and save its first two pages side by side for the README."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

ROOT = Path(__file__).parent.parent

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    chromium = ["chromium", "--headless", "--disable-background-networking", *as_root]
    for command in (
        [
            sys.executable,
            "-m",
            "fishdsl",
            "run",
            ROOT / "scenarios/fleets.yaml",
            "--report",
            "r.html",
        ],
        [*chromium, "--no-pdf-header-footer", "--print-to-pdf=r.pdf", "r.html"],
        ["pdftoppm", "-png", "-r", "90", "-l", "2", "r.pdf", "page"],
    ):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    pages = [ImageOps.expand(Image.open(page), 1, "grey") for page in sorted(folder.glob("page*"))]
    both = Image.new("RGB", (2 * pages[0].width + 12, pages[0].height), "white")
    both.paste(pages[0], (0, 0))
    both.paste(pages[1], (pages[0].width + 12, 0))
    both.quantize(128, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs/advice_sheet.png", optimize=True
    )
