# SPDX-License-Identifier: GPL-3.0-or-later
"""Where chunks run: threads of this process, or the workers of a Dask cluster."""
from __future__ import annotations

import asyncio
import contextlib
import importlib
import logging
import re
import time
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Callable, Iterator

from ..optional import require
from .settings import Settings
from .work import check_version, library_version

MAX_JOBS = 1024
CONNECT_SECONDS = 5
RECOUNT_SECONDS = 1


@dataclass
class Workers:
    executor: Executor
    settings: Any  # or the cluster's handle on them, so that a matrix is sent once
    slots: Callable[[], int]  # how many chunks to have under way


@contextlib.contextmanager
def local_workers(settings: Settings, jobs: int) -> Iterator[Workers]:
    """Threads are enough, as a chunk runs without the GIL, and they cannot outlive the run."""
    executor = ThreadPoolExecutor(jobs, thread_name_prefix="phyfec-sim")
    try:
        yield Workers(executor, settings, lambda: jobs + jobs // 2)
    finally:
        executor.shutdown(cancel_futures=True)


@contextlib.contextmanager
def cluster_workers(settings: Settings, address: str) -> Iterator[Workers]:
    if not re.fullmatch(r"((tcp|tls)://)?[^/\s]+:\d{1,5}", address):
        raise ValueError(f"scheduler='{address}' is not an address like tcp://HOST:8786")
    distributed = require("distributed", "a Dask scheduler")
    with _silenced("distributed", "tornado"), _connect(distributed, address) as client:
        try:
            _check_workers(client)
            yield Workers(client.get_executor(pure=False), client.submit(_same, settings),
                          _slot_counter(client))
        except distributed.KilledWorker as error:
            raise OSError(f"several workers of {address} died on one chunk") from error
        except (CancelledError, distributed.comm.CommClosedError) as error:
            raise OSError(f"lost the Dask scheduler at {address}") from error
        except ImportError as error:
            raise ValueError(f"a worker cannot load gr-phyfec: {error}") from error


def _same(settings: Settings) -> Settings:
    return settings


@contextlib.contextmanager
def _silenced(*names: str) -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _check_scheduler(distributed: Any, address: str) -> None:
    """Before a client connects, as between two versions that fails in many ways."""
    async def ask() -> Any:
        async with distributed.core.rpc(address, timeout=CONNECT_SECONDS) as scheduler:
            return await asyncio.wait_for(scheduler.versions(packages=[]), CONNECT_SECONDS)

    with ThreadPoolExecutor(1) as thread:  # a notebook has a loop of its own
        theirs = thread.submit(lambda: asyncio.run(ask())).result()["packages"]["distributed"]
    if theirs != distributed.__version__:
        raise RuntimeError(f"the scheduler at {address} has Dask {theirs}, but this machine has "
                           f"{distributed.__version__}; install the same on both")


def _connect(distributed: Any, address: str) -> Any:
    try:
        _check_scheduler(distributed, address)
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, TimeoutError, distributed.TimeoutError) as error:
        raise OSError(f"no Dask scheduler answered at {address} within {CONNECT_SECONDS} s; "
                      "start one with `dask scheduler`") from error
    except (ValueError, TypeError, OverflowError) as error:
        raise ValueError(f"scheduler={address}: {error}") from error


def _check_workers(client: Any) -> None:
    """Workers that join later are checked by each chunk."""
    def version() -> str:  # nested, so that it is sent whole to a worker that lacks this module
        try:
            return importlib.import_module("gnuradio.phyfec.sim.work").library_version()
        except ImportError:
            return ""

    for worker, found in client.run(version, on_error="ignore").items():
        if not found:
            raise ValueError(f"worker {worker} has no gr-phyfec; install {library_version()} there")
        check_version(found, library_version(), f"worker {worker}")


def _slot_counter(client: Any) -> Callable[[], int]:
    """Follows the cluster as it grows and shrinks. Two chunks a thread hide the round trip."""
    threads, counted_at = 0, -float(RECOUNT_SECONDS)

    def slots() -> int:
        nonlocal threads, counted_at
        if time.monotonic() - counted_at >= RECOUNT_SECONDS:
            if client.status != "running":
                raise CancelledError
            threads, counted_at = sum(client.nthreads().values()), time.monotonic()
        return 2 * threads

    return slots
