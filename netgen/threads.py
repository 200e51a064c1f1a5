"""Spread kernel calls over the cores, in threads that stop soon after Ctrl-C."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from netgen import progress
from netgen.budget import check_time

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_worker = threading.local()


def in_parallel(label: str, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Return `work(item)` for each item, in order, and show the progress under `label`.

    Work that can take longer than a second should call `stop_if_cancelled` now and then.
    """
    with progress.step(label, len(items)) as step:
        if len(items) <= 1:
            return [work(item) for item in items]
        cancelled = threading.Event()
        pool = ThreadPoolExecutor(CORES, initializer=setattr, initargs=(_worker, "end", cancelled))
        try:
            results, context = [], copy_context()  # It carries the time limit to the workers.
            for result in pool.map(lambda item: context.copy().run(work, item), items):
                results.append(result)
                step.advance()
            return results
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)


def stop_if_cancelled() -> None:
    """End a worker of `in_parallel` whose caller has failed or been interrupted.

    Python delivers signals to the main thread only, so workers have to ask. Raises `OutOfTime`
    in any thread once the user's time limit has passed.
    """
    check_time()
    cancelled = getattr(_worker, "end", None)
    if cancelled is not None and cancelled.is_set():
        raise CancelledError
