"""Cell updates a second on 1024² and 4096² cells: simlang against Meep, and against itself."""

import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import harness

# Cells a side; the steps that simlang takes, and that Meep does.
SIZES = [(1024, 1024, 40), (4096, 128, 4)]
VARIANTS = ["vacuum", "cylinder and PML"]
TARGETS = {"double": 4, "single": 8}
TWO_THREADS = 1.7
TE_OVER_TM = 1.5
BYTES_A_CELL = 48


def with_settings(command: harness.Command, threads: int, **params: object) -> harness.Command:
    """The command on so many threads, with some params set."""
    words = list(command)
    words[words.index("--threads") + 1] = str(threads)
    return [*words, *(f"--set={name}={value}" for name, value in params.items())]


def stepping_times(
    commands: dict[str, harness.Command], steps: int, rounds: int
) -> dict[str, list[float]]:
    """Each round's wall time, less that of a short run: as for Meep, set-up does not count."""
    counts = (f"--set=count={steps + 16}", "--set=count=16")
    runs = harness.in_turns([[*it, count] for it in commands.values() for count in counts], rounds)
    return {
        name: [a - b for a, b in zip(long.wall_s, short.wall_s, strict=True)]
        for name, long, short in zip(commands, runs[::2], runs[1::2], strict=True)
    }


def peak_bytes(command: harness.Command) -> int:
    """The most memory that a run held."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return 1024 * os.wait4(process.pid, 0)[2].ru_maxrss


def at_least(what: str, ratio: float, target: float) -> harness.Check:
    """Met if a ratio reaches its target."""
    return harness.Check(f"{what}: {ratio:.2f}; at least {target:g}", ratio >= target)


def main() -> None:
    parser = harness.parser(__doc__, rounds=5)
    parser.add_argument("--python", default="/usr/bin/python3", help="the Python that has Meep")
    options = parser.parse_args()
    facts, checks = [], []
    with tempfile.TemporaryDirectory() as folder:
        base = harness.simlang_command(options.simlang, "fdtd_throughput.sim", Path(folder))
        for n, steps, peer_steps in SIZES:
            for rods, variant in enumerate(VARIANTS):
                peer = [options.python, harness.BENCHES / "meep_throughput.py"]
                printed = harness.once([*peer, str(n), str(peer_steps), str(rods)]).stdout
                meep, case = json.loads(printed)["rate"], f"{n}², {variant}"
                commands = {
                    "double": with_settings(base, 1, n=n, rods=rods),
                    "single": with_settings(base, 1, n=n, rods=rods, type="single"),
                    "TE": with_settings(base, 1, n=n, rods=rods, fields="TE"),
                    "two threads": with_settings(base, 2, n=n, rods=rods),
                }
                times = stepping_times(commands, steps, options.rounds)
                rates = {name: n * n * steps / statistics.median(it) for name, it in times.items()}
                millions = ", ".join(f"{name} {it / 1e6:.0f}" for name, it in rates.items())
                facts.append(f"{case}, million updates a second: Meep {meep / 1e6:.0f}, {millions}")
                for name, target in TARGETS.items():
                    checks.append(at_least(f"{case}, {name} over Meep", rates[name] / meep, target))
                gain = harness.median_ratio(times["double"], times["two threads"])
                checks.append(at_least(f"{case}, two threads over one", gain, TWO_THREADS))
                slower = harness.median_ratio(times["TE"], times["double"])
                text = f"{case}, TE's time over TM's: {slower:.2f}; at most {TE_OVER_TM}"
                checks.append(harness.Check(text, slower <= TE_OVER_TM))
        each = peak_bytes(with_settings(base, 1, n=4096, rods=1, count=16, fields="TE")) / 4096**2
    text = f"bytes a cell, whole process: {each:.1f}; at most {BYTES_A_CELL}"
    harness.report({}, facts, [*checks, harness.Check(text, each <= BYTES_A_CELL)])


if __name__ == "__main__":
    main()
