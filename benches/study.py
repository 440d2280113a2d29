"""A study's cost beside a sweep, its gain from a second thread, and its growth with its size."""

import os
import sys
import tempfile
from pathlib import Path

import harness

DIPOLE = (harness.BENCHES.parent / "scripts/printed_dipole.sim").read_text().split("observe")[0]
SWEEP = "sweep s { eps = linspace(2, 5, 10), len = linspace(20 mm, 40 mm, 1000) }\n"
FILES = {
    "sweep.sim": DIPOLE + SWEEP + "observe z = s.antenna.z_in\n",
    "dipole.sim": DIPOLE + "observe z = antenna.z_in\n",
    "dipole.yaml": "script: dipole.sim\nvary:\n  eps: {from: 2, to: 5, count: 10}\n"
    "  len: {from: 20 mm, to: 40 mm, count: 1000}\n",
    "trivial.sim": "param a = 1\nparam b = 1\nobserve y = a * b\n",
} | {
    f"trivial{count}.yaml": f"script: trivial.sim\nvary:\n  a: {{from: 1, to: 2, count: {count}}}\n"
    "  b: {from: 1, to: 2, count: 1000}\n"
    for count in (100, 1000)
}


def wall_ratio(first: harness.Runs, second: harness.Runs) -> float:
    return harness.median_ratio(first.wall_s, second.wall_s)


def peak_memory(command: harness.Command) -> int:
    """Of this one process, in the system's unit."""
    _, status, usage = os.wait4(os.posix_spawn(command[0], tuple(command), os.environ), 0)
    if status != 0:
        harness.fail(f"{command[0]} ended with status {status}")
    return usage.ru_maxrss


def main() -> None:
    options = harness.parser(__doc__, rounds=9).parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in FILES.items():
            (folder / file).write_text(text)
        simlang = harness.simlang_command(options.simlang, "", folder)[0]

        def command(file: str, threads: int) -> harness.Command:
            verb = ["study", "--restart"] if file.endswith(".yaml") else ["run"]
            where = ["--out", str(folder / "out"), str(folder / file)]
            return [simlang, *verb, "--quiet", f"--threads={threads}", *where]

        dipoles = [command("sweep.sim", 1), command("dipole.yaml", 1), command("dipole.yaml", 2)]
        sweep, study, double = harness.in_turns(dipoles, options.rounds)
        trivial = [command("trivial100.yaml", 1), command("trivial1000.yaml", 1)]
        small, large = harness.in_turns(trivial, min(options.rounds, 3))
        peak = peak_memory(command("trivial1000.yaml", 1))
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    cost, gain = wall_ratio(study, sweep), wall_ratio(study, double)
    growth = wall_ratio(large, small)
    harness.report(
        {
            "10,000 dipoles as a study": study,
            "as a sweep": sweep,
            "as a study on two threads": double,
            "100,000 trivial points": small,
            "1,000,000 trivial points": large,
        },
        [],
        [
            harness.Check(f"study over sweep {cost:.2f}; at most 1.2", cost <= 1.2),
            harness.Check(f"gain of two threads {gain:.2f}; at least 1.8", gain >= 1.8),
            harness.Check(f"ten times the points {growth:.1f}; at most 11", growth <= 11),
            harness.Check(f"peak memory {megabytes:.0f} MB; under 200", megabytes < 200),
        ],
    )


if __name__ == "__main__":
    main()
