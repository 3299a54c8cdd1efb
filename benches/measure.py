"""Runs the release binary and measures it. Shared by the benchmarks."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WELDPATH = Path(os.environ.get("WELDPATH", ROOT / "target" / "release" / "weldpath"))


@dataclass(frozen=True)
class Measured:
    """One finished process."""

    seconds: float
    peak_mb: float
    stdout: str


def measure(*command: object, expect: int = 0) -> Measured:
    """Wall time and peak memory of a command that must exit with `expect`."""
    words = [str(word) for word in command]
    with tempfile.NamedTemporaryFile("r") as usage:
        # A child forked from here would count this process's memory; GNU time's is small.
        timed = ["time", "--quiet", "--format=%M", f"--output={usage.name}", *words]
        start = time.perf_counter()
        done = subprocess.run(timed, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != expect:
            raise RuntimeError(f"{words} exited with {done.returncode}:\n{done.stderr}")
        return Measured(seconds, int(usage.read()) / 1024, done.stdout)


def weldpath(*arguments: object, expect: int = 0) -> Measured:
    """Measures one run of the binary."""
    return measure(WELDPATH, *arguments, expect=expect)


def median(*arguments: object) -> Measured:
    """Of three runs of weldpath, the one with the median time."""
    return medians([WELDPATH], *arguments)[0]


def medians(binaries: list[Path], *arguments: object) -> list[Measured]:
    """The median of three runs of each binary. They take turns, so noise falls on all alike."""
    rounds = [[measure(binary, *arguments) for binary in binaries] for _ in range(3)]
    return [sorted(runs, key=lambda run: run.seconds)[1] for runs in zip(*rounds, strict=True)]
