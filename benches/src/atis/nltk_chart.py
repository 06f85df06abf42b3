"""Prints the seconds that NLTK takes to build the charts of the ATIS sentences.

Loading the grammar and checking each verdict are off the clock, and no trees are listed.
"""

import sys
import time
from pathlib import Path

try:
    import nltk
except ImportError:
    sys.exit("this row needs NLTK: pip install nltk")

data = Path(sys.argv[1])
grammar = nltk.CFG.fromstring((data / "atis.cfg").read_text("latin-1"))
parser = nltk.parse.LeftCornerChartParser(grammar)

seconds = 0.0
for line in (data / "atis_sentences.txt").read_text("latin-1").splitlines():
    if line.startswith("#") or " : " not in line:
        continue
    count, sentence = line.split(" : ", 1)
    words = sentence.split()
    start = time.perf_counter()
    try:
        chart = parser.chart_parse(words)
    except ValueError:  # a word that the lexicon lacks
        chart = None
    seconds += time.perf_counter() - start
    whole = dict(start=0, end=len(words), lhs=grammar.start(), is_complete=True)
    parsed = chart is not None and any(True for _ in chart.select(**whole))
    if parsed != (count != "0"):
        sys.exit(f"wrong verdict on: {sentence}")
print(seconds)
