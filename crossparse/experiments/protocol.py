"""What the book's protocol fixes for every paper."""

SEEDS = (0, 1, 2)  # for a headline comparison; sweeps and ablations take the first alone
GIVEN, UNANNOTATED = "tagger given", "no annotation"  # where the target's tags come from
