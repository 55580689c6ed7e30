import pytest

import scipy_lifedist as ld


def test_finds_the_published_bathtub(lifedist):
    text = lifedist("aging --example aarset --resamples 999").text
    assert text.startswith("Read the example aarset, 50 units")
    assert "Bathtub hazard" in text
    assert "A constant hazard is rejected (p = 0.001)" in text
    assert "999 simulated samples" in text


def test_no_evidence_is_not_called_a_constant_hazard(lifedist):
    text = lifedist("aging --example genfan --resamples 999").text
    assert "No evidence of aging" in text
    assert "not rejected" in text
    assert "no proof" in text


def test_json_is_the_library_result_for_the_seed(lifedist):
    found, data = lifedist("aging --example pumps --seed 5 --json").json, ld.load_example("pumps")
    assert found["sizer"] == ld.sizer(data, rng=5).to_dict() | {"n_resamples": 4999}
    assert found["test"]["pvalue"] == ld.exponentiality_test(data, rng=5).pvalue


@pytest.mark.parametrize(
    ("source", "message"), [("--example cracks", "interval-censored"), ("-", "6 failures")]
)
def test_unsuitable_data_is_refused(lifedist, source, message):
    assert message in lifedist(f"aging {source}", stdin=b"1\n2\n3\n").error


def test_an_empty_map_does_not_contradict_the_test(lifedist, write):
    ages = [410, 620, 700, 700, 780, 850, 930, 930, 1040, 1100, 1100, 1100, 1190]
    text = lifedist("aging", write(hours=ages, status="FFSSFFFFFSSSF")).text
    assert "A constant hazard is rejected" in text
    assert "No evidence" not in text
