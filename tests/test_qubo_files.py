"""dimod's COO, and QUBOs that are maximised."""

import io
import json

import dimod
import pytest
from dimod.serialization import coo
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend.adapters.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ENTRIES = st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(-12, 12).map(lambda n: n / 4))


@settings(max_examples=60)
@given(st.lists(ENTRIES, min_size=1), st.sampled_from(["BINARY", "SPIN"]), st.booleans())
def test_every_model_of_a_coo_costs_dimods_energy(entries, vartype, maximize):
    text = f"# vartype={vartype}\n" + "".join(f"{i} {j} {bias:f}\n" for i, j, bias in entries)
    bqm, solver = coo.loads(text), MaxDPLL(read(io.StringIO(text), maximize=maximize))
    count = 0
    for model in solver.enumerate():
        values = {v: 1 if model[v] > 0 else min(bqm.vartype.value) for v in bqm.variables}
        assert solver.cost == (-1 if maximize else 1) * bqm.energy(values)
        count += 1
    assert count >= 2 ** sum(any(v in (i, j) and q for i, j, q in entries) for v in range(4))


@pytest.mark.parametrize(
    ("text", "options", "answer"),
    [
        ("p qubo 0 2 2 1\n0 0 3\n1 1 2\n0 1 -4\n", "--maximize", ["o 3", "v 10"]),
        ("2 3\n1 1 3\n2 2 -1\n1 2 2\n", "--problem qubo --maximize", ["o 6", "v 11"]),
        ("# vartype=SPIN\n0 0 1\n0 1 -2.5\n", "", ["o -3.5", "v 00"]),
        ("# vartype=SPIN\n0 0 1\n0 1 -2.5\n", "--maximize", ["o 3.5", "v 10"]),
        ("# vartype=BINARY\n0 0 1\n0 1 -2.5\n", "--problem qubo", ["o -1.5", "v 11"]),
    ],
)
def test_on_the_command_line(text, options, answer, tmp_path, capsys):
    (tmp_path / "input").write_text(text)
    assert main([str(tmp_path / "input"), *options.split()]) == 30
    assert capsys.readouterr().out.splitlines()[-3::2] == answer
    main([str(tmp_path / "input"), "--json", *options.split()])
    key = "value" if "--maximize" in options else "cost"
    assert json.loads(capsys.readouterr().out)[key] == float(answer[0][2:])


def test_a_coo_without_its_vartype_is_warned_of(tmp_path):
    bqm = dimod.BinaryQuadraticModel.from_qubo({(0, 0): 1, (0, 1): -3})
    (tmp_path / "model.coo").write_text(coo.dumps(bqm))
    with pytest.warns(UserWarning, match="could be spins"):
        assert MaxDPLL(read(tmp_path / "model.coo")).solve().cost == -2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# vartype=INTEGER\n0 0 1\n", "line 1: the vartype is BINARY or SPIN"),
        ("# vartype=SPIN\n0 0 1\n# vartype=BINARY\n", "line 3: .*SPIN above"),
        ("# vartype=SPIN\n0 -1 1\n", "line 2: a variable is from 0"),
        ("# vartype=SPIN\n0 1\n", "line 2: expected `ROW COLUMN VALUE`"),
        ("h 1 2 0\n", "only a QUBO can be maximised"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(io.StringIO(text), maximize=True)
