"""One-off commands, as whole processes, beside a Python that only imports NumPy."""

from benchmarks.timing import FATIGUE, best_times, process, report, script

COMMANDS = ["--help", "sn life -m man-ten --max 300 --min -100", "haigh --su 600 --limit 200 --mean 100"]


def main() -> None:
    rivals = {f"fatigue {command}": process(FATIGUE, *command.split()) for command in COMMANDS}
    times = best_times({"import numpy": script("import numpy"), **rivals}, rounds=20)
    rows = [[f"`{name}`", seconds, seconds / times["import numpy"]] for name, seconds in times.items()]
    report("Start-up", ["Process", "Seconds", "Time / NumPy's import"], rows)


if __name__ == "__main__":
    main()
