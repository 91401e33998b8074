"""What the benchmarks share."""

import math
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple


class Measurement(NamedTuple):
    """A measurement, with its target if it has one."""

    label: str
    value: float
    least: float = 0
    most: float = math.inf

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def __str__(self) -> str:
        target = f"at least {self.least:g}" if self.least else f"at most {self.most:g}" if self.most < math.inf else ""
        verdict = f"{target}: {'met' if self.met else 'MISSED'}" if target else ""
        return f"  {self.label:<58}{self.value:9.2f}   {verdict}".rstrip()


def report(sections: Mapping[str, Callable[[], list[Measurement]]]) -> int:
    """Measure and print each section under its title. The exit status is 1 if a target is missed."""
    met = True
    for title, measure in sections.items():
        figures = measure()
        print(title, *figures, sep="\n", flush=True)
        met &= all(figure.met for figure in figures)
    return int(not met)


def least_seconds(*jobs: Callable[[], object], rounds: int = 20) -> list[float]:
    """Each job's best time. They take turns, so that a busy spell on the machine slows all alike."""
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def least_time(job: Callable[[], object], rounds: int = 10) -> float:
    """Of the processor, so that a busy machine matters less."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
