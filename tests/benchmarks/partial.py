"""Time and score the greedy parser on whole trees: `python -m tests.benchmarks.partial`."""

import pandas as pd

from crossparse.datasets import load_treebank
from crossparse.evaluation import attachment_scores
from crossparse.experiments.storage import store_results
from crossparse.methods.partial import PartialParser
from tests.benchmarks.measuring import about, cpu_time, parsing_speed, use_one_thread

METHOD = (
    "One thread, with the kernels compiled beforehand. The parser is trained once on a sample of "
    "ud-en-ewt train and once on all of it; the time includes its tagger and labeller. Parsing is "
    "the best of five runs over ud-en-ewt test with gold tags, from sentences in memory to "
    "labelled trees."
)


def main():
    use_one_thread()
    train, test = (load_treebank("ud-en-ewt", split) for split in ("train", "test"))
    PartialParser().fit(train[:20]).predict(train[:5])
    rows = []
    for trees in (train.sample(10_000), train):
        row = {"trees": len(trees)}
        with cpu_time(row, "training_seconds"):
            parser = PartialParser().fit(trees)
        row["words_per_second"] = parsing_speed(parser, test)
        rows.append(row | attachment_scores(test, parser.predict(test)))
        print(rows[-1], flush=True)
    store_results("benchmark-partial", {"about": about(METHOD), "parsers": pd.DataFrame(rows)})


if __name__ == "__main__":
    main()
