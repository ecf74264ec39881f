"""Results are typed, and their parts are still the plain data that their JSON holds."""

import copy
import json
import pickle
from dataclasses import fields

import pandas as pd
import pytest
from spotweld.meshes.catalogue import DIMENSIONS, Dimensions
from spotweld.pipelines import analyse, fit, life, size
from spotweld.pipelines.durability.options import DamageKeywords, DamageOptions
from spotweld.pipelines.studies.plan import ORDER
from spotweld.pipelines.studies.workflow import Grid


def test_nested_results_answer_to_attributes_and_to_keys():
    result = analyse("std", load=2000)
    weld = result.welds[1]
    assert (
        weld.sheets[0].force_n == weld["sheets"][0]["force_n"] == result.to_dict()["welds"][1]["sheets"][0]["force_n"]
    )
    assert result.predictions["maddox"].details["pitch_mm"] == result.predictions["maddox"]["pitch_mm"] == 40
    assert json.loads(json.dumps(result.welds)) == result.welds == copy.deepcopy(result.welds)
    assert pd.DataFrame(result.welds).shear_n.tolist() == pytest.approx([1000, 1000], rel=0.002)
    assert type(result.to_dict()["welds"][0]) is dict


def test_a_field_that_does_not_apply_is_neither_a_key_nor_an_attribute():
    result = analyse("sts")
    assert {"cases", "convergence", "load_nmm"} < {field.name for field in fields(result)} - result.to_dict().keys()
    assert not hasattr(result, "convergence")


def test_results_can_be_pickled(examples):
    for result in (fit(examples / "tests.csv"), life(history=[0, 1700, 0]), size(load=800, between=(5, 5.5))):
        assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_the_typed_keywords_are_those_that_are_taken():
    assert Dimensions.__annotations__.keys() == DIMENSIONS.keys()
    assert Grid.__annotations__.keys() == set(ORDER)
    assert {*DamageKeywords.__annotations__, "angles"} == {field.name for field in fields(DamageOptions)}
