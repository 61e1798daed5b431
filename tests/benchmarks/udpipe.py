"""The first-order parser beside UDPipe 1: `python -m tests.benchmarks.udpipe`."""

import tempfile
from pathlib import Path

import pandas as pd
from ufal import udpipe

from crossparse.datasets import load_treebank
from crossparse.evaluation import attachment_scores
from crossparse.experiments.storage import store_results
from crossparse.formats.conllu import format_sentence, parse_conllu
from crossparse.models import GraphParser
from tests.benchmarks.measuring import about, cpu_time, parsing_speed, use_one_thread

METHOD = (
    "Both train on ud-en-ewt dev with their default settings, and parse ud-en-ewt test with gold "
    "tags, on one thread. UDPipe trains its parser alone, and also sees the gold morphological "
    "features; our time includes a tagger, but not compiling. Parsing is the best of five runs, "
    "from sentences in memory to labelled trees."
)


class Peer:
    """UDPipe's parser, with reading and writing kept apart so that they are not timed."""

    def __init__(self, train, test):
        self.train, self.test = self.convert(train), self.convert(test)

    @staticmethod
    def convert(treebank):
        reader = udpipe.InputFormat.newConlluInputFormat()
        reader.setText("".join(map(format_sentence, treebank)))
        sentences = []
        while reader.nextSentence(sentence := udpipe.Sentence()):
            sentences.append(sentence)
        return sentences

    def fit(self):
        trained = udpipe.Trainer.train("morphodita_parsito", self.train, [], "none", "none", "")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model")
            path.write_bytes(trained)
            self.model = udpipe.Model.load(str(path))

    def predict(self, _test):
        for sentence in self.test:
            self.model.parse(sentence, udpipe.Model.DEFAULT)

    def trees(self):
        writer = udpipe.OutputFormat.newConlluOutputFormat()
        return list(parse_conllu("".join(map(writer.writeSentence, self.test)).split("\n"), "peer"))


def main():
    use_one_thread()
    train, test = (load_treebank("ud-en-ewt", split) for split in ("dev", "test"))
    GraphParser().fit(train[:20]).predict(train[:5])
    ours, theirs = {"parser": "crossparse o1"}, {"parser": "UDPipe 1"}
    peer = Peer(train, [sentence.replace(heads=None, relations=None) for sentence in test])
    with cpu_time(theirs, "training_seconds"):
        peer.fit()
    with cpu_time(ours, "training_seconds"):
        parser = GraphParser().fit(train)
    theirs["words_per_second"] = parsing_speed(peer, test)
    ours["words_per_second"] = parsing_speed(parser, test)
    theirs |= attachment_scores(test, peer.trees())
    ours |= attachment_scores(test, parser.predict(test))
    tables = {"about": about(METHOD, "ufal.udpipe"), "parsers": pd.DataFrame([ours, theirs])}
    store_results("benchmark-udpipe", tables)
    print(tables["parsers"])


if __name__ == "__main__":
    main()
