import math
import unittest
from fractions import Fraction

import dimod
import dimod.testing
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxdpll_backend.adapters.dimod import MaxDPLLSampler

LABELS = st.sampled_from([0, 1, 5, "a", "b", ("c", 1), -2])
BIASES = st.integers(-5, 5) | st.sampled_from([0.25, -1.5, 2.0**30])


@dimod.testing.load_sampler_bqm_tests(MaxDPLLSampler)
class TestByDimodsOwnSuite(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(MaxDPLLSampler())


@st.composite
def models(draw):
    pairs = st.tuples(LABELS, LABELS).filter(lambda pair: pair[0] != pair[1])
    linear = draw(st.dictionaries(LABELS, BIASES, min_size=1))
    quadratic = draw(st.dictionaries(pairs, BIASES))
    return dimod.BQM(linear, quadratic, draw(BIASES), draw(st.sampled_from(["SPIN", "BINARY"])))


@given(models(), st.integers(1, 9))
def test_the_best_few_are_those_of_brute_force(bqm, count):
    samples = MaxDPLLSampler().sample(bqm, num_reads=count)
    everything = sorted(dimod.ExactSolver().sample(bqm).record.energy)
    assert list(samples.record.energy) == everything[:count]
    assert len(samples.aggregate()) == len(samples)
    assert samples.info == {"status": "optimal", "bound": everything[0]}


@given(models())
def test_no_time_still_gives_a_sample_and_a_true_bound(bqm):
    samples = MaxDPLLSampler().sample(bqm, time_limit=0, num_reads=2)
    assert len(samples) == 1 and samples.info["status"] == "satisfiable"
    assert samples.info["bound"] <= dimod.ExactSolver().sample(bqm).first.energy


def test_it_works_under_a_composite():
    bqm = dimod.generators.ran_r(3, 30, seed=1)
    direct = MaxDPLLSampler().sample(bqm, threads=2)
    wrapped = dimod.TruncateComposite(MaxDPLLSampler(), 1).sample(bqm, num_reads=3)
    assert (len(wrapped), wrapped.first.energy) == (1, direct.first.energy)


def test_bad_input_is_named():
    sampler = MaxDPLLSampler()
    with pytest.raises(ValueError, match=r"the bias of '[ab]' and '[ab]'.*not a finite"):
        sampler.sample_qubo({("a", "b"): math.inf})
    with pytest.raises(ValueError, match="num_reads"):
        sampler.sample_qubo({}, num_reads=0)
    with pytest.raises(TypeError, match="BinaryQuadraticModel"):
        sampler.sample({("a", "b"): 1})
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="num_sweeps"):
        sampler.sample_qubo({}, num_sweeps=5)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
@pytest.mark.parametrize("big", [2**60, 2**70, Fraction(2**60, 3)])
def test_biases_that_no_float_holds(big, vartype):
    for best, other in ("ab", "ba"):
        linear = {best: -big - 1, other: -big}
        bqm = dimod.BQM(linear, {("a", "b"): 4 * big}, 0.5, vartype, dtype=object)
        sample = MaxDPLLSampler().sample(bqm).first.sample
        assert sample[best] == 1 > sample[other]
