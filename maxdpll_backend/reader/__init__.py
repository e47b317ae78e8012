"""Formula files, and what all readers share. Only `read` is public.

`source` opens any file, `formats` tells what it is, and `loading` hands a formula to its reader.
"""

from typing import TYPE_CHECKING

from ..errors import is_out_of_memory

if TYPE_CHECKING:
    from pysat.formula import WCNF

    from .source import Origin


def read(path: "Origin", format: str | None = None, *, maximize: bool = False) -> "WCNF":
    """The formula in a WCNF, CNF, OPB, WBO or QUBO file, plain or compressed, as a PySAT `WCNF`.

    It is a `WCNFPlus` if the file has linear constraints. Every clause of a CNF is soft with weight
    1. For the other formats the cost is the file's objective, negated if that is maximised, as
    `maximize` asks of a QUBO. `path` may also be an open file. `format` is "wcnf", "cnf", "opb",
    "wbo", "qbsolv", "biqmac" or "coo", and by default told from the content. A malformed file
    raises a ValueError that names the line, and a doubtful one gets a warning.

    >>> import io
    >>> wcnf = read(io.StringIO("h 1 2 0\\n3 -1 0\\n"))
    >>> wcnf.hard, wcnf.soft, wcnf.wght
    ([[1, 2]], [[-1]], [3])
    """
    try:
        from .loading import load

        return load(path, format, maximize=maximize, keep_comments=True).as_wcnf()
    except ImportError as error:
        if is_out_of_memory(error):
            raise MemoryError from error
        raise
