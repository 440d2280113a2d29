"""Times simlang and a peer as whole processes, in turns, on one thread each."""

import argparse
import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

BENCHES = Path(__file__).resolve().parent
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

Command = Sequence[str | Path]


@dataclass
class Runs:
    """The timed runs of one command, and what the last of them printed."""

    wall_s: list[float] = field(default_factory=list)
    cpu_s: list[float] = field(default_factory=list)
    stdout: str = ""


@dataclass(frozen=True)
class Check:
    """A result beside its target."""

    text: str
    met: bool


def fail(message: str) -> NoReturn:
    """Exits with status 2, which tells a broken run from a missed target."""
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("needs a whole number, 1 or more")
    return int(text)


def parser(description: str | None, rounds: int) -> argparse.ArgumentParser:
    """The options that every benchmark takes."""
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--simlang", type=Path, help="a binary to time, instead of building one")
    options.add_argument(
        "--rounds", type=_count, default=rounds, help=f"timed runs of the peer (default {rounds})"
    )
    return options


def simlang_command(binary: Path | None, script: str, out: Path) -> Command:
    """The command that runs a script of this folder, by default with a fresh release build."""
    if binary is None:
        print("building simlang", file=sys.stderr)
        build = [
            "build",
            "--release",
            "--bin",
            "simlang",
            "--message-format=json-render-diagnostics",
        ]
        messages = _run(["cargo", *build, f"--manifest-path={BENCHES.parent / 'Cargo.toml'}"])
        built = (json.loads(line).get("executable") for line in messages.splitlines())
        binary = Path(next(filter(None, built)))
    return [binary.resolve(), "run", BENCHES / script, "--threads", "1", "--json", "--out", out]


def observables(runs: Runs) -> dict[str, Any]:
    """The values that simlang printed, in SI."""
    return {name: item["value"] for name, item in json.loads(runs.stdout)["observables"].items()}


def _run(command: Command) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    except OSError as error:
        fail(f"cannot run {command[0]}: {error.strerror} (see benches/README.md)")
    if done.returncode != 0:
        fail(f"{command[0]} ended with status {done.returncode}:\n{done.stderr[-4000:]}")
    return done.stdout


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _time(command: Command, runs: Runs) -> None:
    cpu, wall = _children_cpu_s(), time.perf_counter()
    runs.stdout = _run(command)
    runs.wall_s.append(time.perf_counter() - wall)
    runs.cpu_s.append(_children_cpu_s() - cpu)


def once(command: Command) -> Runs:
    """Runs a command one time."""
    runs = Runs()
    _time(command, runs)
    return runs


def race(ours: Command, peer: Command, rounds: int, ours_per_round: int = 1) -> tuple[Runs, Runs]:
    """Runs the two in turns, so that a change in the machine's load falls on both."""
    our_runs, peer_runs = Runs(), Runs()
    for _ in range(rounds):
        for _ in range(ours_per_round):
            _time(ours, our_runs)
        _time(peer, peer_runs)
    return our_runs, peer_runs


def in_turns(commands: Sequence[Command], rounds: int) -> list[Runs]:
    """Runs each command once a round, for ratios between any two of them."""
    all_runs = [Runs() for _ in commands]
    for _ in range(rounds):
        for command, runs in zip(commands, all_runs, strict=True):
            _time(command, runs)
    return all_runs


def median_ratio(first: Sequence[float], second: Sequence[float]) -> float:
    """Taken round by round, since the machine's speed drifts from one to the next."""
    return statistics.median(a / b for a, b in zip(first, second, strict=True))


def speed_check(ours: Runs, peer: Runs, target: float) -> Check:
    """Met only if the medians reach the target both in wall time and in CPU time."""
    wall = statistics.median(peer.wall_s) / statistics.median(ours.wall_s)
    cpu = statistics.median(peer.cpu_s) / statistics.median(ours.cpu_s)
    text = f"speed ratio {wall:.2f} in wall time, {cpu:.2f} in CPU time; at least {target:g}"
    return Check(text, min(wall, cpu) >= target)


def difference_check(what: str, fraction: float, limit: float) -> Check:
    """Met if a relative difference is within its limit, either way."""
    return Check(f"{what} {fraction:+.2%}; within {limit:.1%}", abs(fraction) <= limit)


def _cpu_model() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def report(timings: dict[str, Runs], facts: Sequence[str], checks: Sequence[Check]) -> NoReturn:
    """Prints the result, and exits with status 1 if a target is missed."""
    print(f"CPU: {_cpu_model()}")
    for name, runs in timings.items():
        wall = [1e3 * seconds for seconds in runs.wall_s]
        print(
            f"{name}: median of {len(wall)}: wall {statistics.median(wall):.2f} ms"
            f" ({min(wall):.2f} to {max(wall):.2f}),"
            f" CPU {1e3 * statistics.median(runs.cpu_s):.2f} ms"
        )
    for fact in facts:
        print(fact)
    for check in checks:
        print(f"{'met' if check.met else 'MISSED'}: {check.text}")
    sys.exit(0 if all(check.met for check in checks) else 1)
