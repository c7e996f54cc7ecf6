"""Runs every replay script in a folder, each in a Python of its own, and fails unless all confirm."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SECONDS = 600


def complaint(script):
    try:
        ran = subprocess.run([sys.executable, "-I", script], capture_output=True, text=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        return f"{script}: no answer in {SECONDS} s"
    return f"{script}: exit {ran.returncode}\n{ran.stdout}{ran.stderr}" if ran.returncode else ""


def main(folder):
    scripts = sorted(Path(folder).glob("*.py"))
    if not scripts:
        sys.exit(f"There are no scripts in {folder}. `tox -e report` writes them.")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        complaints = [text for text in pool.map(complaint, scripts) if text]
    print(*complaints, f"{len(scripts) - len(complaints)} of {len(scripts)} confirmed.", sep="\n")
    sys.exit(bool(complaints))


if __name__ == "__main__":
    main(*sys.argv[1:])
