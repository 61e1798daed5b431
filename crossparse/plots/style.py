"""The colours, the dashes and the font of every figure.

The hues are Okabe and Ito's, which colour-blind readers can tell apart. Their lightness is moved
towards the middle, so that each shows on a white page and on a dark one.
"""

BLUE = "#2b83d3"
ORANGE = "#d9660b"
GREEN = "#009e73"
GREY = "#858c96"
PALETTE = (BLUE, ORANGE, GREEN, "#cc79a7", "#c9a100", "#56b4e9", GREY)

# What is wrong or forbidden is dashed, and what is absent or only possible is dotted.
DASHES, DOTS = "5 3", "2 3"

# Text, where a figure brings its own white background. On a page it takes the page's colour.
INK = "#24292f"
FONT = "system-ui, sans-serif"

# The classes that keep MathJax from reading a word such as $x$ as a formula.
NO_MATHS = "tex2jax_ignore mathjax_ignore"
