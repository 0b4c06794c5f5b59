import json
import re

import pytest
from formats.samples import meaning
from oracles import public

import mincover as mc
from mincover.formats import read_plan
from mincover.formats.writing.plans import plan_bytes

UNITS = "id,cost,status,xloc,yloc\n0,5,0,147.25,-42.1\n7,1,3,147.3,-42\n8,9,2,147.4,-42\n9,4,1,147.5,-42\n"
FEATURES = "id,prop,target,name\n1,0.5,99,Swift parrot\n2,0,3,Heath\n"
AMOUNTS = "species,pu,amount\n1,0,4\n1,7,3\n1,8,1\n1,9,2\n2,0,1\n2,8,2\n2,9,1\n"
MEANING = ([5, 3], [5, 1, 9, 4], [[4, 1], [3, 0], [1, 2], [2, 1]], [1, 0, 1, 1])


def project(folder, parameters="INPUTDIR input\n", place="input", spelled=str, **tables):
    (folder / place).mkdir(exist_ok=True)
    for name, text in ({"pu": UNITS, "spec": FEATURES, "puvspr": AMOUNTS} | tables).items():
        (folder / place / f"{name}.dat").write_text(spelled(text))
    if parameters:
        (folder / "input.dat").write_text(parameters)
    return folder


def quoted_headers(text):
    head, _, body = text.partition("\n")
    return re.sub(r"\w+", r'"\g<0>"', head.upper()) + "\n" + body


@pytest.mark.parametrize(
    "spelled",
    [
        quoted_headers,
        lambda text: text.replace(",", "\t").replace("\n", "\t\t\r\n"),
        lambda text: text.replace(",", "   "),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", " ", text.partition("\n")[0].count(",")),
        lambda text: text.replace("1,7,3", "1,7.0,3e0"),
    ],
)
def test_any_separator_and_spelling_gives_the_same_problem(tmp_path, spelled):
    problem = mc.read(project(tmp_path, spelled=spelled), strict=True)
    assert meaning(problem) == MEANING
    assert problem.labels.need_names.to_list() == ["Swift parrot", "Heath"]


@pytest.mark.parametrize(
    ("parameters", "place"),
    [
        (None, "."),
        (None, "Input"),
        ("Made by hand\nINPUTDIR C:\\Users\\me\\My data\\\nPUNAME PU.DAT\n", "my data"),
        ("INPUTDIR .\nPUNAME in\\pu.dat\nSPECNAME in\\spec.dat\nPUVSPRNAME in/puvspr.dat\n", "in"),
    ],
)
def test_the_files_are_found_wherever_the_project_was_saved(tmp_path, parameters, place):
    project(tmp_path, parameters, place)
    for given in [tmp_path, *tmp_path.glob("input.dat")]:
        problem = mc.read(given)
        assert meaning(problem) == MEANING
        assert "spec.dat" in [source.name for source in problem.labels.sources]


def test_amounts_may_be_a_table_of_units_by_features(tmp_path):
    assert meaning(mc.read(project(tmp_path, puvspr="pu,2,1\n0,1,4\n7,0,3\n8,2,1\n9,1,2\n"))) == MEANING


def test_the_plan_pays_for_locked_in_units_and_comes_back_from_each_file(tmp_path):
    problem = mc.read(project(tmp_path))
    result = mc.solve(problem)
    assert (result.status, result.cost, result.counts.tolist()) == ("optimal", 14, [1, 0, 1, 0])
    assert plan_bytes(result, "best.txt") == b"PUID,SOLUTION\n0,1\n7,0\n8,1\n9,0\n"
    first, _ = json.loads(plan_bytes(result, "plan.geojson"))["features"]
    assert first["geometry"] == {"type": "Point", "coordinates": [147.25, -42.1]}
    for name in ("best.txt", "plan.geojson", "plan.csv"):
        (tmp_path / name).write_bytes(plan_bytes(result, name))
        assert read_plan(tmp_path / name, problem).tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(("name", "cause"), [("a.geojson", "no coordinates"), ("a.txt", "at most once")])
def test_a_plan_is_not_written_in_a_format_that_cannot_hold_it(name, cause):
    with pytest.raises(mc.InputError, match=cause):
        plan_bytes(mc.solve(mc.Problem.sets([[1]], demand=2)), name)


def test_a_target_that_needs_a_locked_out_unit_is_short(tmp_path):
    result = mc.solve(mc.read(project(tmp_path, spec="id,prop\n1,0.9\n2,1\n")))
    assert (result.status, [tuple(each) for each in result.short]) == ("infeasible", [("1", 9, 7)])


def test_all_that_is_left_out_draws_one_warning(tmp_path):
    features = "id,target,target2,targetocc,sepnum\n1,2,5,0,0\n2,1,0,0,2\n"
    (warning,) = mc.read(project(tmp_path, "BLM 1.0E-0002\nINPUTDIR input\n", spec=features)).labels.warnings
    assert re.findall(r"\((.*?)\)", warning) == ["BLM 0.01", "target2", "sepnum"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters": "PUNAME units.dat\n"}, 'has PUNAME "units.dat"'),
        ({"parameters": "INPUTDIR input\nZONESNAME zones.dat\n"}, "Marxan with Zones"),
        ({"pu": UNITS.replace("9,4,1", "9,4,5")}, 'row 5, column "status": "5" is no status'),
        ({"pu": UNITS.replace("9,4,1", "8,4,1")}, '"8" is also in row 4'),
        ({"spec": FEATURES.replace("0.5", "50")}, '"50" is above 1'),
        ({"spec": "id,spf\n1,1\n"}, 'no column "target"'),
        ({"puvspr": AMOUNTS + "1,99,1\n"}, 'row 9, column "pu": "99" is not an id'),
    ],
)
def test_a_bad_project_is_refused_with_place_and_cause(tmp_path, change, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        mc.read(project(tmp_path, **change))


@pytest.mark.parametrize(
    ("name", "features", "units", "warnings"),
    [
        ("british_columbia", 18, 12155, 0),
        ("morro_bay", 140, 670, 0),
        ("reef", 20, 653, 1),
        ("tasmania", 25, 1145, 1),
        ("tasmania_locked", 17, 1751, 1),
    ],
)
def test_public_projects_have_their_sizes(name, features, units, warnings):
    problem = mc.read(public(f"marxan/{name}"))
    assert (len(problem.demand), len(problem.cost), len(problem.labels.warnings)) == (
        features,
        units,
        warnings,
    )
