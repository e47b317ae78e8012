"""A script written for PySAT's RC2. Only its import has changed."""

from pysat.formula import WCNF

from maxdpll_backend.rc2 import RC2  # was: from pysat.examples.rc2 import RC2

wcnf = WCNF()
wcnf.extend([[-1, -2], [-1, -3], [2, 3, 4]])
wcnf.extend([[1], [2], [3], [-4]], weights=[6, 5, 3, 2])

with RC2(wcnf) as rc2:
    print("best:", rc2.compute(), "at cost", rc2.cost)
    rc2.add_clause([-2, -3])
    print("without both 2 and 3:", rc2.compute(), "at cost", rc2.cost)
