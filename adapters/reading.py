"""A `Model` from an LP, MPS, OPB or WBO file."""

from ..errors import shown, warn
from ..reader import formats, opb
from ..reader.loading import could_be_lp, marked_format
from ..reader.opb_syntax import Sum as OpbSum
from ..reader.source import FormatError, Origin, Source
from ._programs.building import model_for
from ._readers.programs import lp, mps
from .modelling.expressions import TRUE, And, Boolean, Linear, Sum
from .modelling.model import Model

_FORMATS = ("lp", "mps", "opb", "wbo")
_COMPARISONS = {">=": "ge", "<=": "le", "=": "eq", "!=": "ne", ">": "gt", "<": "lt"}


def read_model(path: Origin, format: str | None = None) -> Model:
    """The model in a plain or compressed file, with its names, sense, constant and exact numbers.

    `format` is "lp", "mps", "opb" or "wbo", and by default told from the content. A continuous
    variable is refused by name, unless it is only a slack or the objective's own.

    >>> import io
    >>> text = "Maximize\\n 2 x + 1\\nSubject To\\n cap: 3 x <= 10\\nGeneral\\n x\\nEnd"
    >>> result = read_model(io.StringIO(text)).solve()
    >>> result["x"], result.objective
    (3, 7)
    """
    if format is not None and format not in _FORMATS:
        raise ValueError(f"a model's format is one of {', '.join(_FORMATS)}, not {shown(format)}")
    with Source.of(path) as source:
        found = (
            format or formats.program_format(source.head, source.suffix) or marked_format(source)
        )
        if found in ("opb", "wbo"):
            return _pseudo_boolean(source, format)
        if found not in ("lp", "mps"):
            wanted, other = "an LP, MPS, OPB or WBO file", formats.format_of(source.head)
            cause = formats.mistaken_for(other, wanted) if other else f"this is not {wanted}"
            raise FormatError(source, formats.first_data_line(source.head), cause)
        model, capped = program_model(source, found)
    for name in capped[:1]:
        integer = model[name]
        warn(
            f"{source.name}: {len(capped)} of the integers lack a bound, and get one that keeps an "
            f"optimum: {shown(name)} is from {integer._least} to {integer._most}. If you change "
            "or enumerate the model, state their bounds in the file."
        )
    return model


def program_model(source: Source, format: str) -> tuple[Model, list[object]]:
    """Also the integers that were given a bound which keeps an optimum, but not every solution."""
    program = (lp if format == "lp" else mps).read(source)
    try:
        model, capped = model_for(program)
    except ValueError as error:
        raise FormatError(source, None, str(error)) from None
    return model, list(capped)


def _pseudo_boolean(source: Source, format: str | None) -> Model:
    program, count, names = opb.parsed(source, could_be_lp=could_be_lp(source, format))
    model = Model()
    variables = list(model.vars(names or (f"x{at + 1}" for at in range(count))).values())

    def product(literals: tuple[int, ...]) -> Boolean:
        factors = [variables[x - 1] if x > 0 else ~variables[-x - 1] for x in literals]
        return TRUE if not factors else factors[0] if len(factors) == 1 else And(*factors)

    def total(terms: OpbSum) -> Linear:
        return Sum(*(product(literals) * factor for factor, literals in terms))

    penalties = []
    for position, (terms, relation, bound, cost) in enumerate(program.constraints, 1):
        constraint = getattr(total(terms), f"__{_COMPARISONS[relation]}__")(bound)
        model.add(constraint, cost, f"constraint {position}")
        penalties += [] if cost is None else [~constraint * cost]
    if program.top is not None:
        model.add(Sum(*penalties) < program.top, label="the top cost")
    (model.maximize if program.goal == "max" else model.minimize)(total(program.objective))
    return model
