"""The process that runs the `stabcalc` command."""

import gc
import os
import signal
import sys


def main() -> None:
    # Start-up is most of a query's time. Imports leave no garbage worth collecting, and the matrices are too
    # small for threads to repay starting them; a sweep uses processes.
    gc.set_threshold(200_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))  # so that drafts are removed
    from stabcalc.cli.main import run

    code = run()
    gc.freeze()  # nor is there any need to search for garbage on the way out
    sys.exit(code)


if __name__ == "__main__":
    main()
