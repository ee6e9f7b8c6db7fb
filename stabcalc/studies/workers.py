"""Work shared among processes, with results in order and few of them waiting."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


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


def shared(work: Callable[[Task], Answer], tasks: Iterator[Task], jobs: int) -> Iterator[Answer]:
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        waiting = deque(pool.submit(work, task) for task in islice(tasks, 2 * jobs))
        while waiting:
            answer = waiting.popleft().result()
            waiting.extend(pool.submit(work, task) for task in islice(tasks, 1))
            yield answer
    finally:
        pool.shutdown(cancel_futures=True)
