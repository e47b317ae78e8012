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
WBO = "a WBO (weighted pseudo-Boolean) file"
QBSOLV = "a qbsolv QUBO"
COO = "dimod's COO"
LP_SOLVE = "an LP file for lp_solve"
MCNF = "a multi-objective CNF (mcnf)"
WCSP = "a weighted constraint problem (wcsp)"
LP, MPS = "an LP file", "an MPS file"

VARTYPE = re.compile(rb"(?im)^[ \t]*#[^\n]{0,99}?vartype[ \t]*[:=][ \t]*(?:Vartype\.)?(\w*)")

_AS_GRAPH = "Use `maxdpll --problem clique|cover|independent-set|cut`, or graphs.read."
_ADVICE = {
    **dict.fromkeys([GRAPH, BINARY_GRAPH, PACE, MATRIX, ADJACENCY_LISTS], _AS_GRAPH),
    EDGE_LIST: _AS_GRAPH + " For a Biq Mac matrix or a COO, use `--problem qubo`.",
    SPREADSHEET: "Bids need columns named bidder, goods and price. For edges, u" + _AS_GRAPH[1:],
    AUCTION: "Use `maxdpll --problem auction`, or auctions.read_cats.",
    BIDS: "Use `maxdpll --problem auction`, or auctions.read_csv.",
    **dict.fromkeys([FORMULA, OPB, WBO, QBSOLV], "Use `maxdpll FILE`, or maxdpll_backend.read."),
    **dict.fromkeys([LP, MPS], "Use `maxdpll FILE`, or adapters.read_model."),
    LP_SOLVE: "Its variables are continuous by default. If all are 0 or 1, give the format opb.",
    "a GraphML graph": "Open it with networkx.read_graphml.",
    "a GML graph": "Open it with networkx.read_gml.",
    "a Pajek graph": "Open it with networkx.read_pajek.",
}

_EXAMINED_BYTES = 1 << 16
_LINE = rb"(?im)^[ \t]*+"
_PATTERNS = {
    "a quantified formula (QDIMACS)": rb"(?=[\s\S]{0,9999}?p +cnf)[\s\S]*?\n *[ae]( +\d+)+ +0 *\n",
    "a group CNF (gcnf)": _LINE + rb"(p[ \t]+gcnf\b|\{\d+\}([ \t]+-?\d+)*[ \t]+0[ \t]*$)",
    MCNF: _LINE + rb"(p[ \t]+mcnf\b|o\d+[ \t]+\d+([ \t]+-?\d+)+[ \t]+0[ \t]*$)",
    "a cardinality CNF (knf)": _LINE + rb"p[ \t]+w?knf\b",
    "an incremental CNF (icnf)": _LINE + rb"p[ \t]+i(nc)?cnf\b",
    FORMULA: _LINE + rb"p[ \t]+w?cnf",
    MPS: _LINE + rb"ROWS[ \t]*$",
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
    "an SMT-LIB script": _LINE + rb"\((set-logic|declare-fun|declare-const)\b",
    LP: _LINE + rb"(m(in|ax)(imi[sz]e|imum)?([ \t]+\w+)?[ \t]*:|m(in|ax)(imi[sz]e|imum)?[ \t]*$"
    rb"|subject to\b|/\*)",
    BIDS: _LINE + rb"(?=[^\n]{0,999}\bbidder\b)[^\n]{0,999}[,;\t|][^\n]{0,999}\b(price|goods)\b",
}
_OPB_COMMENTS = re.compile(rb"(?:\s*+\*[^\n]*+)*+\s*+")
_OPB_GOAL = re.compile(rb"(?i)(m(in|ax)|soft)\s*:(?!\s*\w+\s*:)")
# It is no DIMACS comment or `h w 2*1 <= 1`, and it begins with a term.
_OPB_TERM = re.compile(
    rb"(?i)(?!c|[hp]\s|\S++\s++w\s++\d++\*-?\d)(?:@\S++\s++)?(?:\[[^\]\n]*+\]\s*+)?"
    rb'(?P<coefficient>[-+]?\s*+[\d.]*+[ \t*]*+~?)["a-z_\x80-\xff]'
)
_TO_BOUND = rb'(?:"[^"\n]*+"|[^;:"%b])*?(?:[<>]=?|[!=]?=|\xe2\x89[\xa0\xa4\xa5])[-+\s]*+[\d.]++'
_TO_SEMICOLON = re.compile(_TO_BOUND % b"" + rb"\s*+;")
_TO_LINE_END = re.compile(_TO_BOUND % rb"\n" + rb"[ \t]*+\n")
# What OPB has and lp_solve has not: comments after *, negation, `2*x`, quotes and soft constraints.
_OPB_MARK = re.compile(rb'(?im)^[ \t]*(\*|soft\s*:|\[|@)|~|\d\s*+\*\s*+[a-z_]|"|!=')
# The reverse: declarations, labels, and a coefficient that is left out or stands off from its sign.
_LP_SOLVE_WORD = re.compile(
    rb"(?im)/\*|//|^[ \t]*(int|bin|free|sec) |[\n;][ \t]*(?!m(in|ax)\b)\w+:"
)
_LP_SOLVE_TERM = re.compile(
    rb"(?i)[-+]\s++[\d.]++\s*+[a-z_]|(?:[:;]|\s[-+]|[:;]\s*+[-+])\s*+(?!m(in|ax)\s*:)[a-z_]"
    rb"|[\s:;+][\d.]++(?!e[-+]?\d)[a-z_]"
)
_MPS_START = re.compile(rb"(?i)(?:\s*+\*[^\n]*+)*+\s*+(?:NAME|ROWS|OBJSENSE?)\s")
_LP_START = re.compile(
    rb"(?i)(?:\s*+\\[^\n]*+)*+\s*+(?:m(?:in|ax)(?:imi[sz]e|imum)?|subject\s+to)\s++(?!:)"
)
_LP_SECTION = re.compile(_LINE + rb"(?:subject\s+to|such\s+that|s\.?t\.?|bounds|end|m..imi[sz]e)\s")
_COMMENT = re.compile(rb"(?:^|\s)[c#%]")


def has_opb_header(head: bytes) -> bool:
    return bool(re.match(rb"\s*\*\s*#variable=", head))


def has_opb_mark(head: bytes) -> bool:
    return bool(_OPB_MARK.search(head, 0, _EXAMINED_BYTES))


def is_pseudo_boolean(head: bytes) -> bool:
    """Whether it begins as OPB and WBO do. So can a file for lp_solve."""
    start = _OPB_COMMENTS.match(head).end()  # type: ignore[union-attr]
    if has_opb_header(head) or _OPB_GOAL.match(head, start):
        return True
    if not (term := _OPB_TERM.match(head, start)):
        return False
    # A title such as `n = 10` has neither a coefficient nor a semicolon.
    is_line = term["coefficient"] and _TO_LINE_END.match(head, start)
    return bool(is_line or _TO_SEMICOLON.match(head, start))


def is_opb(head: bytes) -> bool:
    """Whether it is OPB or WBO."""
    if not is_pseudo_boolean(head):
        return False
    if head.lstrip().startswith(b"*"):
        return True
    body = re.sub(rb'(?m)(^|(?<=;))[ \t]*\*.*|(?<=")[^"\n]*(?=")', b"", head[:_EXAMINED_BYTES])
    return not _LP_SOLVE_WORD.search(body) and (
        has_opb_mark(head) or not _LP_SOLVE_TERM.search(body)
    )


def program_format(head: bytes, suffix: str | None) -> str | None:
    """ "lp" for CPLEX's format, or "mps"."""
    if _MPS_START.match(head) and re.search(_PATTERNS[MPS], head):
        return "mps"
    if _LP_START.match(head) and (suffix == "lp" or _LP_SECTION.search(head)):
        return "lp"
    is_named = suffix in ("lp", "mps") and format_of(head) in (None, LP, MPS)
    return suffix if is_named and not re.search(rb"(?m)^[hp]\s", head) else None


def is_qbsolv(head: bytes) -> bool:
    return bool(re.match(rb"(?i)(?:\s*+[c#][^\n]*+)*+\s*+p[ \t]+qubo\b", head))


def is_coo(head: bytes) -> bool:
    """By the comment that names its kind of variable."""
    comments = re.match(rb"(?:\s*+#[^\n]*+)*+", head)
    return bool(comments and VARTYPE.search(comments[0]))


def is_matrix(head: bytes) -> bool:
    return bool(re.search(_PATTERNS[MATRIX], head[:_EXAMINED_BYTES]))


def is_wcsp(head: bytes) -> bool:
    """A name and four counts, the size of each domain, and the head of a cost function."""
    start = re.match(rb"\s*+\S++((?:[ \t]++\d{1,30}+){4})[ \t]*+\n\s*+([^\n]*+)\s*+([^\n]*)", head)
    if not start:
        return False
    variables, largest, _, _ = map(int, start[1].split())
    sizes, function = start[2].split(), start[3].split()
    return (
        len(sizes) == variables
        and all(re.fullmatch(rb"[1-9]\d{0,8}", size) and int(size) <= largest for size in sizes)
        and bool(function and re.fullmatch(rb"-?\d{1,9}", function[0]))
        and (len(function) == abs(int(function[0])) + 3 or b"-1" in function)
    )


def format_of(head: bytes) -> str | None:
    """What the file is, by its first lines. None for a WCNF without a header, among others."""
    if is_opb(head):
        return WBO if re.search(rb"(?im)^[ \t]*(soft[ \t]*:|\[)", head) else OPB
    if is_pseudo_boolean(head):
        return LP_SOLVE
    if is_wcsp(head):
        return WCSP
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
