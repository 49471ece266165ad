"""Times the real ``import`` command on generated test rows, beside pandas writing the same file unchecked.

    python benchmarks/import_rows.py [--rows 1000000] [--postgresql URL]

Each case runs at a tenth of the rows too. The write ends when the command prints its counts, which it does
after the commit; the comparison that follows is timed apart. PostgreSQL gets a schema of its own.
"""

import argparse
import os
import random
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from scratch import empty_database

TARGET_ROWS, TARGET_S, TARGET_MB, TARGET_GROWTH = 1_000_000, 60, 1_000, 13
SPECIMENS_A_SERIES = 100
PEER = """
import sys, pandas, sqlalchemy
with sqlalchemy.create_engine(sys.argv[1]).begin() as connection:
    pandas.read_csv(sys.argv[2]).to_sql("peer", connection, index=False, chunksize=20_000)
print("tests: written", flush=True)
"""


@dataclass(frozen=True)
class Timed:
    write_s: float
    write_cpu_s: float
    """Of the command alone: PostgreSQL's own work is not in it."""
    write_mb: float
    rest_s: float
    peak_mb: float


def write_files(folder: Path, rows: int, series: int) -> None:
    draw = random.Random(1)
    (folder / "steels.csv").write_text("steel,basis\nH,synthetic\n")
    (folder / "conditions.csv").write_text("condition,steel,hardness_hv,basis\nC,H,300,synthetic\n")
    listed = "".join(f"S{number},C,axial,synthetic\n" for number in range(series))
    (folder / "series.csv").write_text("series,condition,loading,basis\n" + listed)
    with (folder / "tests.csv").open("w") as file:
        file.write("series,specimen,step,stress_amplitude_mpa,cycles,outcome\n")
        for number in range(rows):
            stress = draw.randrange(420, 620, 20)
            cycles = int(2e6 * (stress / 480) ** -9 * draw.lognormvariate(0, 0.4))
            result = f"{cycles},failure" if stress > draw.gauss(480, 20) else "10000000,runout"
            file.write(f"S{number * series // rows},{number},1,{stress},{result}\n")


def timed(command: list[str]) -> Timed:
    """Needs Linux, which tells a running process's time and memory."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        if not any(line.startswith("tests:") for line in process.stdout):
            sys.exit("The import failed.")
        written = time.perf_counter()
        status = Path(f"/proc/{process.pid}/status").read_text()
        ticks = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        _, code, usage = os.wait4(process.pid, 0)
    if code:
        sys.exit("The comparison failed.")
    peak_kb = usage.ru_maxrss
    write_kb = int(status.partition("VmHWM:")[2].split()[0]) if "VmHWM" in status else peak_kb
    cpu_s = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return Timed(
        written - start, cpu_s, write_kb * 1.024e-3, time.perf_counter() - written, peak_kb * 1.024e-3
    )


def measure(rows: int, series: int, postgresql: str | None) -> tuple[Timed, Timed]:
    with TemporaryDirectory() as name, empty_database(postgresql) as url:
        folder = Path(name)
        write_files(folder, rows, series)
        ours = timed([sys.executable, "-m", "fatiguedb", "--db", url, "import", name])
        return ours, timed([sys.executable, "-c", PEER, url, str(folder / "tests.csv")])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=TARGET_ROWS)
    parser.add_argument("--postgresql", default=os.environ.get("FATIGUEDB_TEST_POSTGRESQL"))
    arguments = parser.parse_args()
    databases = {"SQLite": None} | ({"PostgreSQL": arguments.postgresql} if arguments.postgresql else {})
    print("database      series       rows  write s  (CPU s)  write MB  comparison s  peak MB  pandas s")
    missed = False
    for database, url in databases.items():
        for spread in (True, False):
            times = []
            for rows in (arguments.rows // 10, arguments.rows):
                series = max(1, rows // SPECIMENS_A_SERIES) if spread else 1
                ours, peer = measure(rows, series, url)
                times.append(ours.write_s)
                missed |= rows <= TARGET_ROWS and (ours.write_s > TARGET_S or ours.peak_mb > TARGET_MB)
                print(
                    f"{database:10} {series:9,} {rows:10,} {ours.write_s:8.1f} {ours.write_cpu_s:8.1f} "
                    f"{ours.write_mb:9.0f} {ours.rest_s:13.1f} {ours.peak_mb:8.0f} {peer.write_s:9.1f}",
                    flush=True,
                )
            print(f"  ten times the rows took {times[1] / times[0]:.1f} times as long")
            missed |= times[1] / times[0] > TARGET_GROWTH
    print(
        f"Targets: a million rows in {TARGET_S} s and {TARGET_MB} MB.",
        "Missed." if missed else "None missed.",
    )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
