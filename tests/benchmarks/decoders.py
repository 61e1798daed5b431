"""Time the decoders beside their peers: `python -m tests.benchmarks.decoders`.

The peers come with the `benchmark` extra. `--threads-only` needs none of them, but it measures wall
time, so run it on an idle machine. New figures replace the stored ones for the same lengths.
"""

import argparse
import json
import os
import platform
import time
import warnings
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

from crossparse import decoders
from crossparse.runtime.files import atomic_write
from tests.benchmarks.measuring import hardware, timed

RESULTS = Path(__file__).parents[2] / "crossparse/experiments/results/benchmark-decoders.json"
WORDS = (10, 25, 50, 100)
TABLES = {
    "eisner": 1,
    "eisner_siblings": 2,
    "marginals": 1,
    "chu_liu_edmonds": 1,
    "eisner_grandchildren": 3,
}
PEER_PACKAGES = ("torch", "supar", "torch-struct", "ufal.chu_liu_edmonds")
BATCH_SIZES = (4, 16, 64, 256, 1024, 4096)
MOST_CELLS = 70_000_000  # In the largest table of one batch.
LONG_CALL = 1.5  # Seconds. Such a batch has long since paid off a call's fixed cost.
ROUNDS, THREAD_ROUNDS, PRUNED_HEADS = 3, 7, 8

METHOD = (
    "Every library gets the same seeded, standard normal float32 scores, converted to its own "
    "layout before the clock starts. A figure is CPU time a sentence on one thread, the least of "
    f"{ROUNDS} rounds in which the libraries take turns. A peer's batch size grows fourfold from "
    f"{BATCH_SIZES[0]} until the peer slows by a quarter, a call takes {LONG_CALL} s, or it has "
    f"{BATCH_SIZES[-1]} sentences or {MOST_CELLS:,} scores. The fastest size is used; ufal takes "
    "one sentence a call. Our figures "
    "include checking the input and leave out compiling. Every peer's trees must equal ours, or "
    "tie with them to rounding, and its marginals must be within 0.001. The grandchild decoder "
    f"has no peer, and runs on arcs pruned to {PRUNED_HEADS} heads a word. Thread figures are wall "
    f"time of the batch forms, the least of {THREAD_ROUNDS} rounds."
)


def draw_scores(name: str, words: int) -> list[np.ndarray]:
    """Return stacked scores for as many sentences as the largest batch."""
    random, size = np.random.default_rng(words), words + 1
    axes = (2, 3, 3)[: TABLES[name]]
    count = max(n for n in BATCH_SIZES if n * size ** axes[-1] <= MOST_CELLS)
    tables = [random.standard_normal((count, *[size] * n), np.float32) for n in axes]
    if name == "eisner_siblings":  # SuPar has no score for a head's closest dependent.
        tables[1][:, np.arange(size), np.arange(size)] = 0
    if name == "eisner_grandchildren":
        for scores in tables[0]:
            scores[~decoders.prune(scores, 0, PRUNED_HEADS)] = -np.inf
    return tables


def best_batch_size(peer, tables) -> int:
    peer.run(peer.prepare(*(table[:1] for table in tables)))
    seconds = {}
    for size in (size for size in BATCH_SIZES if size <= len(tables[0])):
        given = peer.prepare(*(table[:size] for table in tables))
        taken = min(timed(partial(peer.run, given))[0] for _ in range(2))
        seconds[size] = taken / size
        if seconds[size] > 1.25 * min(seconds.values()) or taken > LONG_CALL:
            break
    return min(seconds, key=seconds.get)


def tree_score(heads, scores, siblings=None) -> float:
    total, heads = 0.0, [-1, *heads]
    for d, h in enumerate(heads[1:], 1):
        inward = range(d + 1, h) if d < h else range(d - 1, h, -1)
        s = next((s for s in inward if heads[s] == h), h)
        total += float(scores[h, d]) + (0 if siblings is None else float(siblings[h, s, d]))
    return total


def agree(ours, theirs, tables) -> bool:
    ours = ours[: len(theirs), ..., 1:]
    if ours.ndim == 3:
        return bool(np.abs(ours - theirs).max() < 1e-3)
    for index in np.flatnonzero((ours != theirs).any(axis=1)):
        sentence = [table[index] for table in tables]
        if abs(tree_score(ours[index], *sentence) - tree_score(theirs[index], *sentence)) > 1e-4:
            return False
    return True


def compare(name: str, words: int, peers) -> list[dict]:
    """Return a row for each of our two forms and for each peer."""
    os.environ["CROSSPARSE_THREADS"] = "1"
    tables = draw_scores(name, words)
    one, batch = getattr(decoders, name), getattr(decoders, f"{name}_batch")
    ours, count = batch(*tables), len(tables[0])
    runs = {  # (library, batch size): (sentences, what to time)
        ("crossparse", count): (count, partial(batch, *tables)),
        ("crossparse", 1): (count, lambda: list(map(one, *tables))),
    }
    for peer in peers:
        size = best_batch_size(peer, tables) if peer.takes_batches else count
        run = partial(peer.run, peer.prepare(*(table[:size] for table in tables)))
        if not agree(ours, peer.read(run()), tables):
            raise SystemExit(f"{name} and {peer.library} disagree at {words} words")
        runs[peer.library, size if peer.takes_batches else 1] = size, run
    rounds = [[timed(run)[0] / size for size, run in runs.values()] for _ in range(ROUNDS)]
    seconds = np.min(rounds, axis=0).tolist()
    return [
        {
            "decoder": name,
            "words": words,
            "library": library,
            "form": "batch" if size > 1 else "single",
            "batch_size": size,
            "microseconds": round(taken * 1e6, 2),
            "times_our_batch": round(taken / seconds[0], 1),
        }
        for (library, size), taken in zip(runs, seconds, strict=True)
    ]


def compare_threads(name: str, words: int) -> dict:
    tables = draw_scores(name, words)
    # Threads take a moment to start, so even the shortest sentences should make a long call.
    repeats = max(1, 30_000_000 // sum(table.size for table in tables))
    tables = [np.concatenate([table] * repeats) for table in tables]
    run = partial(getattr(decoders, f"{name}_batch"), *tables)
    seconds, expected = {"1": [], "2": []}, run()
    for threads in list(seconds) * THREAD_ROUNDS:
        os.environ["CROSSPARSE_THREADS"] = threads
        taken, answer = timed(run, time.perf_counter)
        seconds[threads].append(taken / len(answer))
        if not np.array_equal(answer, expected):
            raise SystemExit(f"{name} changes its answer on {threads} threads")
    return {
        "decoder": name,
        "words": words,
        "batch_size": len(expected),
        "microseconds_one_thread": round(min(seconds["1"]) * 1e6, 2),
        "microseconds_two_threads": round(min(seconds["2"]) * 1e6, 2),
        "speedup": round(min(seconds["1"]) / min(seconds["2"]), 2),
        "load_average": round(os.getloadavg()[0], 1),
    }


def store(path: Path, key: str, rows: list[dict], packages: tuple[str, ...] = ()) -> None:
    """Print the rows, and put them in place of the stored ones for the same lengths."""
    print(pd.DataFrame(rows).to_string(index=False), flush=True)
    stored = json.loads(path.read_text()) if path.exists() else {}
    lengths = {row["words"] for row in rows}
    rows = rows + [row for row in stored.get(key, []) if row["words"] not in lengths]
    versions = {name: version(name) for name in ("numpy", "numba", *packages)}
    results = {
        "method": METHOD,
        "hardware": hardware(),
        "versions": {**stored.get("versions", {}), "python": platform.python_version(), **versions},
        "rows": stored.get("rows", []),
        "threads": stored.get("threads", []),
    }
    results[key] = sorted(rows, key=lambda row: (list(TABLES).index(row["decoder"]), row["words"]))
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as stream:
        stream.write(json.dumps(results, indent=1).encode() + b"\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--threads-only", action="store_true", help="only two threads against one")
    only.add_argument("--peers-only", action="store_true", help="only ours against the peers")
    parser.add_argument("--words", type=int, nargs="+", choices=WORDS, default=WORDS)
    parser.add_argument("-o", "--output", type=Path, default=RESULTS)
    options = parser.parse_args()
    if not options.threads_only:
        warnings.filterwarnings("ignore", module="torch")
        try:
            from tests.benchmarks.decoder_peers import peers_by_decoder
        except ModuleNotFoundError as error:
            parser.error(f"{error.name} is missing: pip install {' '.join(PEER_PACKAGES)}")
        peers = peers_by_decoder()
        for words in options.words:
            rows = [row for name in TABLES for row in compare(name, words, peers.get(name, []))]
            store(options.output, "rows", rows, PEER_PACKAGES)
    if not options.peers_only:
        rows = [compare_threads(name, words) for name in TABLES for words in options.words]
        store(options.output, "threads", rows)


if __name__ == "__main__":
    main()
