"""OPB and WBO files: which reading fits the whole file, and the formula for it."""

import re
from fractions import Fraction

from .._kernel import ClauseList
from ..errors import shown, warn
from ..layout import OpbFile
from ..limits import MAX_VARIABLES
from ..weights import negated
from .file_formula import FileFormula
from .formats import LP_SOLVE, OPB, WBO
from .opb_doubts import warn_of_joined_names, warn_of_minus_for_not
from .opb_encoding import Encoder
from .opb_syntax import Constraint, Program, Sum
from .opb_text import Text
from .source import FormatError, Source
from .words import Weight, WordError, refusal, simplest, warn_of_lookalikes

_NUMBERED = re.compile(r"x([1-9][0-9]{0,8})")
CHECKERS_NAME = re.compile(r"[a-zA-Z_][-\w^\[\]{}]++", re.ASCII)
_INNER_DASH = re.compile(r"-(?<=[\w\])}]-)\w")


def load(source: Source, *, could_be_lp: bool) -> FileFormula:
    """The cost is the file's objective, or its negation if that is maximised."""
    program, variables, names = parsed(source, could_be_lp=could_be_lp)
    formula = _formula(program, variables, names)
    if names is not None:
        formula.names = dict(enumerate(names, 1))
    return formula


def parsed(source: Source, *, could_be_lp: bool) -> tuple[Program, int, list[str] | None]:
    """Also the number of variables, and their names unless all are named as x7 is."""
    text = Text(source)
    program = _best_reading(source, text)
    text.check_that_it_is_whole(len(program.constraints))
    if not text.statements and text.variables is None:
        warn(f"{source.name}: the file has no statement")
    numbers = _own_numbers(program)
    named = len(program.numbers) if numbers is None else max(numbers, default=0)
    variables = named if numbers is None else max(named, text.variables or 0)
    if variables > MAX_VARIABLES:
        cause = f"{shown(variables)} variables are past the limit of {MAX_VARIABLES:,}"
        raise FormatError(source, None, cause)
    if text.variables is not None and named > text.variables:
        warn(
            f"{source.name}: the header declares {text.variables} variables, but there are {named}"
        )
    if could_be_lp and program.goal in ("min", "max") and (numbers is None or _is_roomy(program)):
        warn(
            f"{source.name}: it is read as OPB, with variables of 0 or 1, but could be {LP_SOLVE}, "
            "with continuous ones. If it is OPB, name it .opb or give the format opb."
        )
    warn_of_minus_for_not(source, text.statements)
    if numbers is None:
        warn_of_joined_names(source, text.statements, program.numbers)
        warn_of_lookalikes(program.numbers, "variables", source)
    else:
        _renumber(program, numbers)
    _undo_scaling(source, program, text.scaling)
    return program, variables, list(program.numbers) if numbers is None else None


def _reading(source: Source, text: Text, *, has_dashed_names: bool) -> Program:
    program = Program(has_dashed_names)
    for line, statement in text.statements:
        try:
            program.take(statement)
        except WordError as error:
            if not text.has_semicolons and line == text.statements[-1][0]:
                error = WordError(f"{error}. The file may be cut short")
            raise refusal(source, line, error, OPB, OPB, WBO, LP_SOLVE) from None
    return program


def _best_reading(source: Source, text: Text) -> Program:
    """`a-2` can be a name or a difference. All in one file are the same."""
    if not any(_INNER_DASH.search(statement) for _, statement in text.statements):
        return _reading(source, text, has_dashed_names=False)
    try:
        as_names = _reading(source, text, has_dashed_names=True)
    except FormatError:
        return _reading(source, text, has_dashed_names=False)
    try:
        as_differences = _reading(source, text, has_dashed_names=False)
    except FormatError:
        return as_names
    dashed = [name for name in as_names.numbers if name not in as_differences.numbers]
    if not dashed:
        return as_differences
    counted = [each for each in (as_names, as_differences) if len(each.numbers) == text.variables]
    # In `+1 a-2 b`, a product of `a-2` and `b` is too unlikely to rest on a count.
    if len(counted) == 1 and _products(counted[0]) <= _products(as_differences):
        return counted[0]
    line, statement = next(each for each in text.statements if dashed[0] in each[1])
    stands_as_term = re.search(rf"\d\s+~?{re.escape(dashed[0])}\s*+(?![\w~])", statement)
    is_name = stands_as_term and not any(n.partition("-")[0] in as_names.numbers for n in dashed)
    taken, other = ("one name", "a difference")[:: 1 if is_name else -1]
    warn(
        f"{source.name}, line {line}: {shown(dashed[0])} is read as {taken}, but could be {other}. "
        "Put a blank before a minus, or a name in double quotes."
    )
    return as_names if is_name else as_differences


def _products(program: Program) -> int:
    return sum(len(literals) > 1 for terms in program.sums for _, literals in terms)


def _own_numbers(program: Program) -> list[int] | None:
    """The variables' numbers, if all are named as x7 is."""
    numbers = [int(match[1]) for name in program.numbers if (match := _NUMBERED.fullmatch(name))]
    return numbers if len(numbers) == len(program.numbers) else None


def _is_roomy(program: Program) -> bool:
    """Whether it maximises under a capacity that values of 0 and 1 cannot use up."""
    return program.goal == "max" and any(
        relation == "<=" and sum(abs(Fraction(factor)) for factor, _ in terms) < bound
        for terms, relation, bound, _ in program.constraints
    )


def _renumber(program: Program, numbers: list[int]) -> None:
    own = [0, *numbers, *(-number for number in reversed(numbers))].__getitem__
    for terms in program.sums:
        terms[:] = [(factor, tuple(map(own, literals))) for factor, literals in terms]


def _undo_scaling(source: Source, program: Program, scaling: dict[str, Weight]) -> None:
    """SCIP writes a whole objective to minimise, and in comments how to get the model's own."""
    scale, offset = scaling.get("scale", 1), scaling.get("offset", 0)
    if program.goal not in ("min", "max") or (scale, offset) == (1, 0):
        return
    warn(
        f"{source.name}: as SCIP's comments say, the objective is {scale} * (the sum + {offset}). "
        "Solvers that skip comments report the sum alone."
    )
    program.is_rescaled = True
    program.objective = [
        (simplest(Fraction(factor) * Fraction(scale)), literals)
        for factor, literals in [*program.objective, (offset, ())]
    ]
    if scale < 0:
        program.goal = "max" if program.goal == "min" else "min"


def _is_plain(program: Program, names: list[str] | None) -> bool:
    """Whether the proof checker takes it, and reads it as we do."""
    return (
        program.goal != "soft"
        and not program.is_rescaled
        and all(map(CHECKERS_NAME.fullmatch, names or ()))
        and all(type(factor) is int and len(x) <= 1 for factor, x in program.objective)
        and all(
            relation in (">=", "<=", "=")
            and type(bound) is int
            and all(type(factor) is int and len(literals) == 1 for factor, literals in terms)
            for terms, relation, bound, _ in program.constraints
        )
    )


def _formula(program: Program, variables: int, names: list[str] | None) -> FileFormula:
    encoder, sense = Encoder(variables), -1 if program.goal == "max" else 1
    # Each is paid where all its literals are true.
    costs: Sum = [term for term in program.objective if term[0]]
    for constraint in program.constraints:
        if constraint.cost is None:
            encoder.require(constraint)
        else:
            costs.append((constraint.cost, tuple(-x for x in encoder.clause_for(constraint))))
    if program.top is not None and sum(Fraction(cost) for cost, _ in costs) >= program.top:
        encoder.require(Constraint(costs, "<", program.top))
    has_objective = program.goal is not None
    layout = OpbFile(format="opb", rows=encoder.sources, names=names, has_objective=has_objective)
    return FileFormula(
        encoder.variables,
        ClauseList.copy_of(encoder.rows.clauses),
        ClauseList.copy_of([-each for each in literals] for _, literals in costs),
        [cost if sense > 0 else negated(cost) for cost, _ in costs],
        encoder.rows.at_most,
        sense=sense,
        is_opb=True,
        helpers=encoder.variables - variables,
        has_objective=has_objective,
        _layout=layout if _is_plain(program, names) else None,
    )
