"""The backends' answers, and the verdict on them."""

import dataclasses
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ...digits import full_str
from ...result import Result, Status
from ...weights import Exact
from .._formulas.wcnf import wcnf_lines
from .case import Case, value_of

WRONG, CRASHED, TIMEOUT = "wrong", "crashed", "timeout"


class Verdict(StrEnum):
    AGREE = "agree"
    INCONCLUSIVE = "inconclusive"
    DISAGREE = "disagree"
    CRASH = "crash"


@dataclass(frozen=True)
class Answer:
    """What one backend did.

    `status` is that of its `result`, or "wrong", "crashed" or "timeout". `note` says why.
    """

    backend: str
    status: str
    seconds: float
    result: Result | None = None
    note: str = ""


@dataclass(frozen=True)
class Report:
    """It prints as a table, and is true only if the backends agree."""

    verdict: Verdict
    answers: list[Answer]
    #: After a disagreement or a crash, a small PySAT formula that reproduces it.
    shrunk: Any = field(default=None, repr=False)

    @property
    def agree(self) -> bool:
        return self.verdict is Verdict.AGREE

    def __bool__(self) -> bool:
        return self.agree

    def save(self, path: str | Path) -> None:
        """Writes the shrunk formula as a WCNF file."""
        if self.shrunk is None:
            raise ValueError("this report has no shrunk formula")
        Path(path).write_text("\n".join(wcnf_lines(self.shrunk, header=True)) + "\n", "ascii")

    def __str__(self) -> str:
        rows = [("backend", "status", "cost", "bound", "seconds", "")]
        for answer in self.answers:
            result = answer.result or Result(Status.UNKNOWN)
            numbers = ("-" if n is None else full_str(n) for n in (result.cost, result.lower_bound))
            cost, bound = numbers
            rows.append(
                (answer.backend, answer.status, cost, bound, f"{answer.seconds:.3f}", answer.note)
            )
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        lines.append(f"verdict: {self.verdict}")
        if self.shrunk is not None:
            lines += ["shrunk to:", *wcnf_lines(self.shrunk, header=True)]
        return "\n".join(lines)


def report_on(case: Case, answers: list[Answer]) -> Report:
    """Only a verified model refutes a claim, so the blame never rests on a vote."""
    costs = [_verified_cost(case, answer) for answer in answers]
    models = [(cost, at) for at, cost in enumerate(costs) if cost is not None]
    least, finder = min(models, default=(None, 0))
    judged = []
    for answer, cost in zip(answers, costs, strict=True):
        fault = _own_fault(answer.result, cost)
        if not fault and least is not None and _rules_out(answer.result, cost, least):
            witness = answers[finder]
            assert answer.result and witness.result
            fault = (
                f'it says "{answer.result.status}", but {witness.backend} has a model of cost '
                f"{full_str(witness.result.cost)}"
            )
        judged.append(dataclasses.replace(answer, status=WRONG, note=fault) if fault else answer)
    return Report(_verdict(judged), judged)


def _verified_cost(case: Case, answer: Answer) -> Exact | None:
    result = answer.result
    return None if result is None or result.model is None else case.cost_of(result.model)


def _own_fault(result: Result | None, cost: Exact | None) -> str:
    if result is None or result.model is None:
        return ""
    if cost is None:
        return "its model breaks a hard constraint"
    if result.cost != (float(cost) if isinstance(result.cost, float) else cost):
        return f"its model costs {full_str(cost)}"
    return ""


def _rules_out(result: Result | None, cost: Exact | None, least: Exact) -> bool:
    if result is None:
        return False
    if result.lower_bound is None:
        return True
    if result.status is Status.OPTIMAL and cost is not None:
        return cost > least
    if isinstance(result.lower_bound, float):  # It was rounded, so the cost is too.
        return result.lower_bound > float(least)
    return value_of(result.lower_bound) > least


def _verdict(answers: list[Answer]) -> Verdict:
    statuses = [answer.status for answer in answers]
    if WRONG in statuses:
        return Verdict.DISAGREE
    if CRASHED in statuses:
        return Verdict.CRASH
    proofs = statuses.count(Status.OPTIMAL) + statuses.count(Status.UNSATISFIABLE)
    abstentions = sum(map(abstains, answers))
    is_unanimous = proofs >= 2 and proofs + abstentions == len(answers)
    return Verdict.AGREE if is_unanimous else Verdict.INCONCLUSIVE


def abstains(answer: Answer) -> bool:
    """Whether it finished in time, but its arithmetic is too coarse to prove its model optimal."""
    result = answer.result
    return answer.status == Status.SATISFIABLE and bool(result and result.stats.get("inexact"))
