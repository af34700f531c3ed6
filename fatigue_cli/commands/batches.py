"""Many load files in one run: in parallel, with results in the order given, and no result lost to a bad file."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import click

from fatigue_cli.commands.run import Run
from fatigue_cli.core.messages import FatigueError, Remark
from fatigue_cli.inputs.loads.load import Channels, Load, Outcome
from fatigue_cli.inputs.loads.schedule import Duty

if TYPE_CHECKING:
    from concurrent.futures import Future

Result = TypeVar("Result")
Read: TypeAlias = Callable[[Sequence[str], Channels], Outcome[Result]]
Task: TypeAlias = tuple[Sequence[str], Channels]


def each_load(run: Run, paths: Sequence[str], channels: Channels, read: Read[Result]) -> Iterator[tuple[Load, Result]]:
    """`read(paths, channels)` runs on worker threads, so it tells the user nothing itself."""
    groups = [paths] if channels.join else [[path] for path in paths]
    for outcome in _outcomes(run, [(group, channels) for group in groups], read):
        for error in outcome.errors:
            run.report_error(error)
        yield from outcome.results


def each_duty(run: Run, duties: Sequence[Duty], read: Read[Result]) -> list[list[tuple[Duty, Load, Result]]]:
    """For each channel, the parts of a duty cycle. A total needs every part, so any bad one is an error."""
    tasks = [([run.input_path(duty.history)], duty.channels) for duty in duties]
    parts = []
    for duty, outcome in zip(duties, _outcomes(run, tasks, read), strict=True):
        if outcome.errors:
            raise FatigueError(f"{duty.where}: {outcome.errors[0]}")
        parts.append([(duty, *result) for result in outcome.results])
        names = [[load.channel for _, load, _ in each] for each in (parts[0], parts[-1])]
        if names[0] != names[1] and max(map(len, names)) > 1:
            raise FatigueError(f"{duty.where}: this history's channels differ from the first's; choose them with -c")
    return [list(channel) for channel in zip(*parts, strict=True)]


def only_load(results: Iterable[tuple[Load, Result]], flag: str) -> tuple[Load, Result] | None:
    """For an option that can show one load only. None where that load was bad."""
    found = list(results)
    if len(found) > 1:
        raise click.UsageError(f"{flag} shows one load, and there are {len(found)}; give one file and one channel")
    return found[0] if found else None


def tell_about(run: Run, load: Load, remarks: Iterable[Remark]) -> None:
    """Remarks on one load's result, under its name. Those already said of the whole run are not repeated."""
    run.tell(*(each._replace(text=f"{load.label}: {each.text}") for each in remarks if each not in run.told))


def _outcomes(run: Run, tasks: Sequence[Task], read: Read[Result]) -> Iterator[Outcome[Result]]:
    jobs = tasks[0][1].jobs

    def attempt(task: Task) -> Outcome[Result]:
        paths, channels = task
        on_progress = run.progress.show if len(tasks) == len(paths) == 1 else None
        table = replace(channels.reading.table, threads=max(jobs // len(tasks), 1), on_progress=on_progress)
        try:
            return read(paths, replace(channels, reading=replace(channels.reading, table=table)))
        except FatigueError as error:
            return Outcome(errors=[error])

    outcomes = map(attempt, tasks) if min(jobs, len(tasks)) == 1 else _in_parallel(attempt, tasks, jobs)
    for done, outcome in enumerate(outcomes, 1):
        run.tell(*outcome.remarks, *(remark for load, _ in outcome.results for remark in load.remarks))
        yield outcome
        if done < len(tasks):
            run.progress.show(done / len(tasks))


def _in_parallel(work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int) -> Iterator[Result]:
    """Only a few tasks run ahead of the consumer, so that waiting results cannot fill the memory."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    try:
        waiting: deque[Future[Result]] = deque()
        for task in tasks:
            waiting.append(pool.submit(work, task))
            if len(waiting) > 4 * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
