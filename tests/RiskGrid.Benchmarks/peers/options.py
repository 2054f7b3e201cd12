"""Has the reference script write its firm of option desks, and times its full repricing of them."""
import runpy
import sys
import timeit
from pathlib import Path

import numpy as np

answers, peers, book = sys.argv[1:]
reference = runpy.run_path(f"{peers}/options.py")
run = reference["peer"](reference["option_firm"](Path(book)))
np.concatenate(run()).tofile(f"{answers}/answers")
print(np.median(timeit.repeat(run, number=1, repeat=7)))
