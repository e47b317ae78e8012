"""Tells formats from the start of a file, so that a message can name them and say what to use."""

import re

GRAPH = "a DIMACS graph"
BINARY_GRAPH = "a binary DIMACS graph"
PACE = "a PACE graph"
MATRIX = "a MatrixMarket matrix"
EDGE_LIST = "an edge list"
ADJACENCY_LISTS = "a METIS graph or another list of nodes"
AUCTION = "a CATS auction"
BIDS = "a spreadsheet of bids"
SPREADSHEET = "a spreadsheet (CSV)"
FORMULA = "a CNF or WCNF formula"
OPB = "an OPB (pseudo-Boolean) file"
QBSOLV = "a qbsolv QUBO"

_AS_GRAPH = "Use `maxdpll --problem clique|cover|independent-set|cut`, or graphs.read."
_ADVICE = {
    **dict.fromkeys([GRAPH, BINARY_GRAPH, PACE, MATRIX, ADJACENCY_LISTS], _AS_GRAPH),
    EDGE_LIST: _AS_GRAPH + " For a Biq Mac matrix, use `--problem qubo`.",
    SPREADSHEET: "For edges, u" + _AS_GRAPH[1:],
    AUCTION: "Use `maxdpll --problem auction`, or auctions.read_cats.",
    BIDS: "Use `maxdpll --problem auction`, or auctions.read_csv.",
    **dict.fromkeys([FORMULA, OPB, QBSOLV], "Use `maxdpll FILE`, or maxdpll_backend.read."),
    "a GraphML graph": "Open it with networkx.read_graphml.",
    "a GML graph": "Open it with networkx.read_gml.",
    "a Pajek graph": "Open it with networkx.read_pajek.",
}

_EXAMINED_BYTES = 1 << 16
_LINE = rb"(?im)^[ \t]*"
_PATTERNS = {
    "a quantified formula (QDIMACS)": rb"(?=[\s\S]{0,9999}?p +cnf)[\s\S]*?\n *[ae]( +\d+)+ +0 *\n",
    FORMULA: _LINE + rb"p[ \t]+w?cnf",
    GRAPH: _LINE + rb"(p[ \t]+(edges?|col|clq|sp)\b|e[ \t]+\d+[ \t]+\d+)",
    QBSOLV: _LINE + rb"p[ \t]+qubo\b",
    PACE: _LINE + rb"p[ \t]+(td|tww?|ds|cep|vc)[ \t]+\d",
    MATRIX: _LINE + rb"%+[ \t]*MatrixMarket\b",
    AUCTION: _LINE + rb"(goods|bids)[ \t]+\d+",
    "a web page": rb"(?i)\A\s*<(!doctype html|html|head|body)",
    "a GraphML graph": rb"<graphml\b",
    "XML": rb"\A\s*<[?!\w]",
    "JSON": rb'\A\s*(\{\s*"|\[\s*[\[{"\d-])',
    "a PDF document": rb"\A%PDF-",
    "a Git LFS pointer": rb"\Aversion \S{0,20}git-lfs",
    "a GML graph": _LINE + rb"graph\s*\[",
    "a Graphviz graph": _LINE + rb"(strict )?(di)?graph\b[^\n{]{0,99}\{",
    "a Pajek graph": _LINE + rb"\*vertices[ \t]+\d",
    "an MPS file": _LINE + rb"ROWS[ \t]*$",
    "an SMT-LIB script": _LINE + rb"\((set-logic|declare-fun|declare-const)\b",
    "an LP file": _LINE
    + rb"((minimi[sz]e|maximi[sz]e)[ \t]*(:|$)|subject to\b|(min|max)[ \t]*(:|$)|/\*)",
    BIDS: _LINE + rb"(?=[^\n]{0,999}\bbidder\b)[^\n]{0,999}[,;\t|][^\n]{0,999}\b(price|goods)\b",
}
_OPB_COMMENTS = re.compile(rb"(?:\s*+\*[^\n]*+)*+\s*+")
# Its first term. lp_solve's files look alike, but have no * and part a sign from its number.
_OPB_START = re.compile(
    rb"(?i)(m(in|ax)\s*:\s*;|soft\s*:|(m(in|ax)\s*:)?\s*[-+]?[\d.]*[\s*]*~?[a-z_])"
)
_OPB_TERM = re.compile(rb"(?i)\d\s*\*\s*~?[a-z_]|[-+]\d+\s+~?[a-z_]|\d\s+~?x\d|\A\w+\s*:\s*;")
_LP_SOLVE = re.compile(rb"(?im)/\*|^\s*(int|bin|free|sec) |[-+]\s+\d+\s*[a-z_]|\n\s*\w+:")
_COMMENT = re.compile(rb"(?:^|\s)[c#%]")


def is_opb(head: bytes) -> bool:
    start = len(_OPB_COMMENTS.match(head)[0])  # type: ignore[index]
    if re.match(rb"\s*\*\s*#variable=", head):
        return True
    body = head[start:]
    if not _OPB_START.match(body) or re.match(rb"(?i)[chp]\s", body) or b";" not in body:
        return False
    body = re.sub(rb"(?m)^\s*\*.*", b"", body[:_EXAMINED_BYTES])
    if re.match(rb"(?i)soft\s*:", body) or head[:start].strip():
        return True
    return bool(_OPB_TERM.search(body.partition(b";")[0] + b";")) and not _LP_SOLVE.search(body)


def is_qbsolv(head: bytes) -> bool:
    return bool(re.match(rb"(?i)(?:\s*+[c#][^\n]*+)*+\s*+p[ \t]+qubo\b", head))


def format_of(head: bytes) -> str | None:
    """What the file is, by its first lines. None for a WCNF without a header, among others."""
    if is_opb(head):
        return OPB
    head = head[: head.rfind(b"\n", 0, _EXAMINED_BYTES) + 1]
    for name, pattern in _PATTERNS.items():
        if (re.match if "QDIMACS" in name else re.search)(pattern, head):
            return name
    return format_of_lines(head)


def format_of_lines(head: bytes) -> str | None:
    """For the formats that have no keyword."""
    lines = [words for line in head.split(b"\n", 200)[:-1] if (words := words_of(line))]
    if len(lines) < 2 or any(words[0] in (b"h", b"H") for words in lines):
        return None
    unclosed = sum(words[-1] != b"0" for words in lines)
    if unclosed and all(re.search(rb"[,;]", b"".join(words)) for words in lines):
        return SPREADSHEET
    lengths = set(map(len, lines))
    if not any(word.startswith(b"-") for words in lines for word in words[:2]):
        if unclosed and lengths == {2}:
            return EDGE_LIST
        if lengths <= {2, 3} and unclosed > max(1, len(lines) // 2):
            return EDGE_LIST
    if len(lines) > 2 and all(w.isdigit() and w != b"0" for words in lines[1:] for w in words):
        return ADJACENCY_LISTS
    return None


def words_of(line: bytes) -> list[bytes]:
    """Those before any comment."""
    return _COMMENT.split(line, maxsplit=1)[0].split()


def first_data_line(head: bytes) -> int:
    return next((at for at, line in enumerate(head.splitlines(), 1) if words_of(line)), 1)


def mistaken_for(found: str, wanted: str) -> str:
    return f"this is {found}, not {wanted}" + (f". {_ADVICE[found]}" if found in _ADVICE else "")
