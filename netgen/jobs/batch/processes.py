"""Do one task on many items, on all cores, and go on past an item that fails.

The work runs in separate processes, because most of it is plain Python that threads would not
speed up. Results and warnings come back in the order of the input, whichever finishes first.
"""

import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from netgen import progress
from netgen.errors import NetgenError, NetgenWarning
from netgen.signals import exit_after_signal
from netgen.threads import CORES

Item = TypeVar("Item")
Value = TypeVar("Value")
_Attempt: TypeAlias = tuple[Value | NetgenError, list[str]]
"""What the work returned or raised, and the warnings that it gave."""

_WORKER_DIED = (
    "a worker process died: memory ran out, or a script makes this call outside "
    "`if __name__ == '__main__':`"
)


def for_each(
    label: str,
    work: Callable[[Item], Value],
    items: Sequence[Item],
    size_of: Callable[[Item], float],
    in_parallel: bool = True,
) -> list[Value | NetgenError]:
    """Return `work(item)` for each item, or the `NetgenError` that stopped it.

    `work`, the items and the results must be picklable. The largest items by `size_of` start
    first, so that no core is left alone with a long one at the end. Starting the processes takes
    about half a second, so pass `in_parallel=False` for less work than that.
    """
    attempts: dict[int, _Attempt[Value]] = {}
    with progress.step(label, len(items)) as step:
        if in_parallel and min(CORES, len(items)) > 1:
            largest_first = sorted(enumerate(items), key=lambda entry: -size_of(entry[1]))
            attempts = _in_processes(work, dict(largest_first), step)
            # A process that dies takes its whole pool down. Alone, it takes only its own item.
            for index, item in largest_first:
                if index not in attempts:
                    attempts[index] = NetgenError(_WORKER_DIED), []
                    attempts |= _in_processes(work, {index: item}, step)
        else:
            for index, item in enumerate(items):
                attempts[index] = _attempt(work, item)
                step.advance()
    for index in range(len(items)):
        for message in attempts[index][1]:
            warnings.warn(message, NetgenWarning, stacklevel=2)
    return [attempts[index][0] for index in range(len(items))]


def _in_processes(
    work: Callable[[Item], Value], items: dict[int, Item], step: progress.Step
) -> dict[int, _Attempt[Value]]:
    """Return the attempts that were finished, which is all of them unless a process dies."""
    import multiprocessing  # It is slow to load, and a single file does not need it.
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from concurrent.futures.process import BrokenProcessPool

    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(CORES, len(items)), context, _prepare_worker)
    attempts: dict[int, _Attempt[Value]] = {}
    try:
        futures = {pool.submit(_attempt, work, item): index for index, item in items.items()}
        for future in as_completed(futures):
            attempts[futures[future]] = future.result()
            step.advance()
        pool.shutdown()
    except BrokenProcessPool:
        pass
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)
    return attempts


def _prepare_worker() -> None:
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent passes Ctrl-C on as SIGTERM.
    signal.signal(signal.SIGTERM, lambda *_: None)
    exit_after_signal(grace_seconds=0)


def _attempt(work: Callable[[Item], Value], item: Item) -> _Attempt[Value]:
    outcome: Value | NetgenError
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", NetgenWarning)
        try:
            outcome = work(item)
        except NetgenError as error:
            outcome = error
        except MemoryError:
            outcome = NetgenError("out of memory; use a smaller circuit")
    return outcome, [str(each.message) for each in caught]
