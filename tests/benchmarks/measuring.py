"""What the benchmarks share: clocks, and a record of the machine."""

import os
import platform
import time
from contextlib import contextmanager
from importlib.metadata import version

import pandas as pd
from llvmlite.binding import get_host_cpu_name


def use_one_thread():
    os.environ.update(CROSSPARSE_THREADS="1", OMP_NUM_THREADS="1", CROSSPARSE_PROGRESS="0")


@contextmanager
def cpu_time(row, name):
    """Put the block's CPU seconds in `row[name]`, those of child processes included."""
    start = sum(os.times()[:4])
    yield
    row[name] = round(sum(os.times()[:4]) - start, 1)


def timed(run, clock=time.process_time):
    """Return the seconds that a call takes, unrounded, and its answer."""
    start = clock()
    answer = run()
    return clock() - start, answer


def parsing_speed(parser, test):
    """Return words a CPU second, in the best of five runs."""
    return round(test.word_count / min(timed(lambda: parser.predict(test))[0] for _ in range(5)))


def hardware():
    return f"{platform.machine()} {get_host_cpu_name()}, {os.cpu_count()} cores"


def about(method, *libraries):
    versions = ", ".join(f"{name} {version(name)}" for name in ("numba", *libraries))
    return pd.DataFrame([{"method": method, "hardware": hardware(), "versions": versions}])
