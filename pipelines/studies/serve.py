"""A worker process: batches of cases in on standard input, one row out for each. It ends with its input.

Between rows it may send None, to say that it has not hung. With `--fork` the process is a launcher of such workers.
"""

import gc
import os
import pickle
import sys

from .forking import fork_on_order


def serve() -> None:
    gc.disable()  # imports make many objects, and no garbage
    from .cases import evaluate, report_progress

    gc.freeze()
    gc.enable()

    def work() -> None:
        batches = os.fdopen(os.dup(0), "rb")
        rows = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # whatever a library prints must not land among the rows

        def send(message: object) -> None:
            rows.write(pickle.dumps(message))
            rows.flush()

        report_progress(lambda: send(None))
        try:
            while True:
                job, points = pickle.load(batches)
                send("ready")
                for point in points:
                    send(evaluate(job, point))
        except (EOFError, ConnectionError, KeyboardInterrupt):
            os._exit(0)

    if "--fork" in sys.argv:
        fork_on_order(work)
    work()


if __name__ == "__main__":
    serve()
