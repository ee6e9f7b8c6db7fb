"""Work shared among processes, with results in order and few of them waiting."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from itertools import islice
from types import ModuleType
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")
MOST_ON_WINDOWS = 61  # it can wait on only 63 handles at once, and the pool needs two itself


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    """Leave Ctrl-C and the like to the parent: a worker that dies halfway through an answer would hang the pool."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(os, "setpgrp"):
        os.setpgrp()
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def start_method() -> str:
    """Return the program's start method or the platform's default, without fixing that choice."""
    return multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]


def can_start() -> bool:
    """Whether this process may have children. A daemon, such as a worker of another pool, may not."""
    return not multiprocessing.current_process().daemon


@contextmanager
def _without_main_script() -> Iterator[None]:
    """Hide the calling script while workers start.

    A worker that is not forked would run that script again, which fails unless the script guards its work with
    `if __name__ == "__main__"`. These workers need only stabcalc.
    """
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def shared(work: Callable[[Task], Answer], tasks: Iterator[Task], jobs: int, ahead: int = 0) -> Iterator[Answer]:
    """Map `work` over the tasks in order. It is pickled, so that it also reaches workers that are spawned.

    Two tasks a worker are handed out beyond the answer that is awaited, and `ahead` more.
    """
    jobs = min(jobs, MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    hidden = nullcontext if start_method() == "fork" or work.__module__ == "__main__" else _without_main_script
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context(start_method()), initializer=_start_worker)

    def submit(count: int) -> list[Future[Answer]]:
        with hidden():  # the pool starts a worker whenever a task finds none idle
            return [pool.submit(work, task) for task in islice(tasks, count)]

    try:
        waiting = deque(submit(2 * jobs + ahead))
        while waiting:
            answer = waiting.popleft().result()
            waiting.extend(submit(1))
            yield answer
    finally:
        pool.shutdown(cancel_futures=True)
