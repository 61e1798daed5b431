"""Time and score the tagger and the graph parser: `python -m tests.benchmarks.parsers`."""

import numpy as np
import pandas as pd

from crossparse.datasets import load_treebank
from crossparse.evaluation import attachment_scores
from crossparse.experiments.storage import store_results
from crossparse.models import GraphParser, Tagger
from tests.benchmarks.measuring import about, cpu_time, parsing_speed, use_one_thread

METHOD = (
    "One thread, with the kernels compiled beforehand. Each parser is trained once on ud-en-ewt "
    "train, with the epoch chosen on dev; the time includes its tagger and labeller. Parsing is "
    "the best of five runs over ud-en-ewt test with gold tags, from sentences in memory to "
    "labelled trees."
)


def measure_order(order, train, dev, test):
    GraphParser(order).fit(train[:20], dev[:5]).predict(dev[:5])
    row = {"order": order}
    with cpu_time(row, "training_seconds"):
        parser = GraphParser(order).fit(train, dev)
    row["words_per_second"] = parsing_speed(parser, test)
    return parser, row | attachment_scores(test, parser.predict(test))


def measure_pruning(parser, test):
    kept = gold_kept = possible = 0
    for sentence in test:
        allowed = np.isfinite(parser.part_scores(sentence)[0])
        np.fill_diagonal(allowed, False)
        kept += allowed[:, 1:].sum()
        gold_kept += allowed[sentence.heads[1:], np.arange(1, len(sentence) + 1)].sum()
        possible += len(sentence) ** 2
    return {"removed": 100 - 100 * kept / possible, "gold_kept": 100 * gold_kept / test.word_count}


def main():
    use_one_thread()
    train, dev, test = (load_treebank("ud-en-ewt", split) for split in ("train", "dev", "test"))
    rows = []
    for order in ("o1", "o2sib", "o2"):
        parser, row = measure_order(order, train, dev, test)
        rows.append(row)
        print(row, flush=True)
    tagging = {}
    with cpu_time(tagging, "training_seconds"):
        tagger = Tagger().fit(train)
    tables = {
        "about": about(METHOD),
        "parsers": pd.DataFrame(rows),
        "pruning": pd.DataFrame([measure_pruning(parser, test)]),
        "tagger": pd.DataFrame([tagging | {"accuracy": tagger.score(test)}]),
    }
    store_results("benchmark-parsers", tables)


if __name__ == "__main__":
    main()
