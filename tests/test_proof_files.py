"""Which file a proof is for, and what the command says where that is not simply its input."""

import gzip
import pickle

import oracle
import pytest
from proofs import certified, exported, needs_checker, verdict, verified_bounds

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend._proof.spelling import first_foreign_line
from maxdpll_backend.adapters import export
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.reader.compression import CHUNK_BYTES

WCNF = "h 1 2 3 0\nc café\n3 -1 0\n5 -2 4 0\n2 -3 0\n4 -4 0\n"
OPB = "min: +3 ab -2 cd +4 ef ;\n+1 ab +2 cd +3 ef +2 gh >= 6 ;\n-1 cd -1 gh >= -1 ;\n"


def warnings_of(file, capsys):
    assert main([str(file), "--proof", str(file.with_name("proof.pbp"))]) == 30
    return capsys.readouterr().err


@needs_checker
@pytest.mark.parametrize(
    ("name", "text", "claim"),
    [
        (
            "a.wcnf",
            "3 1 2 0\nh -1 0\n0 1 2 3 0\n4 -2 3 0\nh -3 -2 0\n2 0\n",
            "BOUNDS 5 <= obj <= 5",
        ),
        ("b.wcnf", "h 1 0\n1 2 3 0\nh -1 0\n", "BOUNDS INF <= obj <= INF"),
        ("empty.wcnf", "3 0\n", "BOUNDS 3 <= obj <= 3"),
        (
            "a.opb",
            "min: -3 x1 +2 ~x2 -4 x4 ;\n+6 x1 +4 x2 +4 x3 +99 x4 <= 11 ;\n"
            "+1 x1 +1 x2 +1 x3 = 2 ;\n",
            "BOUNDS -3 <= obj <= -3",
        ),
        (
            "names.opb",
            "max: +5 y1 +4 y_1 +3 bag ;\n+4 y1 +3 y_1 +2 bag +1 zz <= 5 ;\n",
            "BOUNDS -7 <= obj <= -7",
        ),
        ("yes.opb", "+1 x1 +2 x2 +2 x3 = 3 ;\n", "SATISFIABLE"),
        ("no.opb", "+2 x1 +2 x2 +4 x3 +4 x4 = 5 ;\n", "UNSATISFIABLE"),
    ],
)
def test_a_proof_is_for_the_users_own_file(tmp_path, capsys, name, text, claim):
    file, proof = tmp_path / name, tmp_path / "run.pbp"
    file.write_text(text)
    assert main([str(file), "--proof", str(proof)]) in (10, 20, 30)
    assert (verdict(file, proof), capsys.readouterr().err) == (claim, "")
    wcnf = pickle.loads(pickle.dumps(read(file)))
    MaxDPLL(wcnf).solve(proof=proof)
    assert verdict(file, proof) == claim
    if file.suffix == ".wcnf":
        assert verdict(exported(wcnf, tmp_path)[0], proof) == claim


@needs_checker
@pytest.mark.parametrize(
    ("text", "export_name"),
    [
        ("p wcnf 2 3 9\n2 1 2 0\n9 -1 0\n3 -2 0\n", "formula.wcnf"),
        ("1.5 1 2 0\nh -1 0\n-3 2 1 0\n", "formula.wcnf"),
        ("min: -2 x1 x2 +1 x3 ;\n+2 x1 +3 x2 +4 x3 +3 x4 >= 7 ;\n", "formula.opb"),
    ],
)
def test_a_file_that_the_checker_cannot_read_is_exported(tmp_path, capsys, text, export_name):
    (file := tmp_path / "given").write_text(text)
    main([str(file), "--proof", str(tmp_path / "proof.pbp")])
    assert export_name in capsys.readouterr().err
    wcnf = read(file)
    assert verified_bounds(wcnf, tmp_path) == (oracle.optimum(wcnf),) * 2


@needs_checker
@pytest.mark.parametrize("hard", [[], [[1, -1]], [[1, -1], [2, 2]], [[1], []]], ids=str)
@pytest.mark.parametrize("most", [1, 3])
def test_a_proof_agrees_with_an_export_on_whether_it_needs_a_fixed_variable(tmp_path, hard, most):
    wcnf = oracle.formula(hard, [([-2], 3), ([-3], 1)], [[[-1, -2, -3], most]])
    assert certified(wcnf, tmp_path).cost == oracle.optimum(wcnf)


@needs_checker
def test_a_formula_that_has_changed_since_it_was_read(tmp_path):
    (file := tmp_path / "a.opb").write_text(
        "min: -3 x1 -2 x2 -2 x3 ;\n+3 x1 +2 x2 +2 x3 +1 x4 <= 4 ;\n"
    )
    wcnf = read(file)
    wcnf.atms[0][1] += 1
    assert certified(wcnf, tmp_path).cost == oracle.optimum(wcnf) == -5


@needs_checker
@pytest.mark.parametrize(
    ("name", "plain", "loose"),
    [
        ("a.wcnf", "\n", "\r\n"),
        ("a.wcnf", " ", "\t "),
        ("a.wcnf", "5 -2 4 0", "5\n-2 4 0"),
        ("a.wcnf", "-3 0", "-3 0 c why"),
        ("a.opb", "\n", "\r\n"),
        ("a.opb", " ;", "; * why"),
        ("a.opb", "+3 ab", "3ab"),
        ("a.opb", "+4 ef ;", "+4 ef +0 ;"),
    ],
)
def test_a_spelling_that_the_checker_reads_gets_no_warning(tmp_path, capsys, name, plain, loose):
    text, cost = (WCNF, 2) if name == "a.wcnf" else (OPB, 5)
    (file := tmp_path / name).write_bytes(text.replace(plain, loose).encode())
    assert warnings_of(file, capsys) == ""
    assert verdict(file, tmp_path / "proof.pbp") == f"BOUNDS {cost} <= obj <= {cost}"


@needs_checker
@pytest.mark.parametrize(
    ("text", "plain", "loose", "encoding", "line"),
    [
        (WCNF, "", "", "utf-8-sig", 1),
        (WCNF, "", "", "utf-16", 1),
        (WCNF, "", "", "latin-1", 2),
        (WCNF, "\n", "\r", "utf-8", 1),
        (WCNF, "c ", "# ", "utf-8", 2),
        (WCNF, "5 ", "5.0 ", "utf-8", 4),
        (WCNF, " 4 0", " +4 0", "utf-8", 4),
        (WCNF, " 4 0", "\n+4 0", "utf-8", 5),
        (WCNF, "-3", "-03", "utf-8", 5),
        (OPB, "min:", "min: +7", "utf-8", 1),
        (OPB, "+1 ab", "ab", "utf-8", 2),
        (OPB, " >= 6", "\n>= 6", "utf-8", 2),
        (OPB, "6 ;\n", "6 ; ", "utf-8", 2),
        (OPB, " ;", "", "utf-8", 2),
        (OPB, "-1 gh", "\N{MINUS SIGN}1 gh", "utf-8", 3),
    ],
    ids=lambda value: "text" if value in (WCNF, OPB) else None,
)
def test_any_other_spelling_is_named_and_its_export_is_certified(
    tmp_path, capsys, text, plain, loose, encoding, line
):
    file = tmp_path / ("a.wcnf" if text == WCNF else "a.opb")
    file.write_bytes(text.replace(plain, loose).encode(encoding))
    said, wcnf = warnings_of(file, capsys), read(file)
    assert f"{file.name}, line {line}: VeriPB may not read" in said
    export(wcnf, advised := tmp_path / said.split('"')[-2])
    _, lower, *_, upper = verdict(advised, tmp_path / "proof.pbp").split()
    assert int(lower) == int(upper)
    assert verified_bounds(wcnf, tmp_path) == (oracle.optimum(wcnf),) * 2


@pytest.mark.parametrize(
    ("name", "text", "hints"),
    [
        ("a.wcnf.gz", WCNF, ["unpack"]),
        ("a.gz", WCNF, ["unpack", "--wcnf"]),
        ("A.WCNF", WCNF, ["--wcnf"]),
        ("a.wcnf", OPB, ["--opb"]),
        ("a.txt", OPB, []),
    ],
    ids=lambda value: "text" if value in (WCNF, OPB) else None,
)
def test_the_command_says_what_else_the_check_needs(tmp_path, capsys, name, text, hints):
    data = text.encode()
    (file := tmp_path / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    said = warnings_of(file, capsys)
    assert [hint for hint in ("unpack", "--wcnf", "--opb", "export") if hint in said] == hints


def test_a_line_is_counted_across_chunks_of_a_compressed_file(tmp_path):
    text = WCNF * (copies := CHUNK_BYTES // 16)
    for ending, line in ("1 2 0", None), ("1 +2 0", 6 * copies + 1):
        (file := tmp_path / "a.gz").write_bytes(gzip.compress((text + ending).encode()))
        assert first_foreign_line(str(file), "wcnf") == line
