"""Run the asv suite once, in this environment, and print its figures as Markdown tables.

    python -m benchmarks.report [REGEX ...]

Each REGEX selects benchmarks by name, as asv's `--bench` does. asv's own log goes to stderr.
"""

import itertools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ._markdown import describe_machine, duration, significant, table

HERE = Path(__file__).resolve().parent


def run_asv(patterns, folder):
    """Return asv's exit status, its descriptions of the benchmarks, and their results."""
    config = json.loads((HERE / "asv.conf.json").read_text())
    config |= {"repo": str(HERE.parent), "benchmark_dir": str(HERE / "suite"), "matrix": {}}
    (folder / "asv.conf.json").write_text(json.dumps(config))
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=HERE, text=True).strip()
    # asv keeps its description of the machine in the home folder.
    env = os.environ | {"HOME": str(folder), "OMP_NUM_THREADS": "1"}
    env["ASV_PYTHONPATH"] = str(HERE.parent)
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # or the import's time would be the compiler's

    def asv(*arguments):
        command = [sys.executable, "-m", "asv", *arguments]
        return subprocess.run(command, cwd=folder, env=env, stdout=sys.stderr).returncode

    asv("machine", "--yes")
    options = ["--quick", "--show-stderr", "--python=same", f"--set-commit-hash={commit}"]
    if sys.platform == "linux":
        options.append("--launch-method=forkserver")  # or each case imports SciPy afresh
    status = asv("run", *options, *(f"--bench={pattern}" for pattern in patterns))
    stored = folder / config["results_dir"]
    files = list(stored.glob(f"*/{commit[:8]}-*.json"))
    if not files:
        sys.exit(status or "asv stored no results.")
    descriptions = json.loads((stored / "benchmarks.json").read_text())
    results = json.loads(files[0].read_text())["results"]
    return status, descriptions, {name: columns[0] for name, columns in results.items()}


def cell(value, unit):
    if value is None or value != value:
        return "failed" if value is None else "skipped"
    if unit == "bytes":
        return f"{value / 1e6:.0f} MB"
    return duration(value) if unit == "seconds" else significant(value)


def tables(descriptions, results):
    """Yield a table for each class of benchmarks, with its last parameter across the top."""
    for group, members in itertools.groupby(sorted(results), lambda name: name.rpartition(".")[0]):
        names = list(members)
        first = descriptions[names[0]]
        *down, across = [[v.strip("'") for v in values] for values in first["params"]] or [
            ["value"]
        ]
        header = [f"{first['param_names'][-1]} = {v}" if v[0].isdigit() else v for v in across]
        rows = []
        for name in names:
            values = iter(results[name] or itertools.repeat(None))
            for labels in itertools.product(*down):
                cells = [cell(next(values), descriptions[name]["unit"]) for _ in across]
                rows.append([name.rpartition(".")[2], *labels, *cells])
        yield table([f"`{group}`", *first["param_names"][:-1], *header], rows)


def main():
    with tempfile.TemporaryDirectory() as folder:
        status, descriptions, results = run_asv(sys.argv[1:], Path(folder))
    print(describe_machine("numpy", "scipy"), *tables(descriptions, results), sep="\n\n")
    return status


if __name__ == "__main__":
    sys.exit(main())
