"""Antenna plans from pandas tables."""

import io
import json

import fracopt
import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def cell(instances):
    return pd.read_csv(instances / "cell.csv")


def test_every_shape_of_table_gives_the_commands_plan(cell, instances, command):
    path = instances / "cell.csv"
    printed = json.loads(
        command("das", "plan", path, "--antennas=2", "--femto=f1", "--json").stdout
    )
    gains = cell.set_index("user").drop(columns=["x", "y"])
    for table in [
        path,
        cell,
        cell.sample(frac=1, random_state=0),
        cell.set_index("user", drop=False),
        cell.assign(user=range(len(cell))).rename(columns={"user": "id"}),
        cell.assign(user=range(len(cell))).rename(columns={"user": "UserID"}),
        cell.rename_axis("row"),
        gains,
        gains.astype(object).reset_index(drop=True).rename(columns={"base": "site 0"}),
        gains.reset_index(drop=True).melt(
            ignore_index=False, var_name="receiver", value_name="gain"
        ),
        gains.rename_axis(None),
        gains.reset_index(drop=True),
        gains.stack(),
    ]:
        plan = fracopt.plan_antennas(table, 2, femto="f1")
        assert (plan.status, plan.objective) == ("optimal", printed["objective"])
        assert len(plan.users_table()) + plan.left_out_table()["count"].sum() == len(cell)
    losses = 150 - 10 * np.log10(gains)
    plan = fracopt.plan_antennas(losses, 2, femto=["f1"], units="loss-db", budget_db=150)
    assert plan.objective == printed["objective"]


def test_a_plan_has_the_tables_own_labels_and_true_sinrs(cell, solver):
    gains = pd.DataFrame(cell[["base", "c1", "c2", "c3"]].head(12).to_numpy())
    plan = fracopt.plan_antennas(gains, 1, forbid=[1, 2], method="compact", solver=solver)
    users = plan.users_table().set_index("name")
    assert plan.antennas == [3] and set(users.index) <= set(gains.index)
    assert (users["sinr"] >= 5 - 1e-9).all() and json.loads(plan.to_json())["solver"] == solver


def test_the_command_accepts_a_saved_plan(cell, instances, command, tmp_path):
    access = {"f1": ["u1", "u10", "u19"]}
    plan = fracopt.plan_antennas(cell, 2, femto="f1", femto_users=access, femto_cap={"f1": 2})
    in_femtocell = plan.users_table().query("cell == 'f1'")["name"]
    assert len(in_femtocell) == 2 and set(in_femtocell) <= set(access["f1"])
    (tmp_path / "plan.json").write_text(plan.to_json())
    assert command("das", "check", instances / "cell.csv", tmp_path / "plan.json").returncode == 0


def test_snapshots_services_and_alternatives(command):
    text = command("das", "generate", "--scenario=1", "--users=40", "--snapshots=3", "--services")
    day = pd.read_csv(io.StringIO(text.stdout))
    options = {"services": True, "goal": "worst", "alternatives": 2}
    whole = fracopt.plan_antennas(day, 2, snapshot_column="snapshot", **options)
    groups = enumerate(table.drop(columns="snapshot") for _, table in day.groupby("snapshot"))
    apart = fracopt.plan_antennas({at + 0.5: table for at, table in groups}, 2, **options)
    assert whole.status == "optimal" and whole.objective == apart.objective
    assert apart.snapshots_table()["snapshot"].tolist() == [0.5, 1.5, 2.5]
    assert apart.snapshots_table()["objective"].min() == apart.objective
    assert set(apart.users_table()["snapshot"]) == {0.5, 1.5, 2.5}
    assert len(apart.alternatives_table()) == 2 and "place 3" in repr(apart)


def test_gains_come_from_positions(cell, instances):
    sites = pd.read_csv(instances / "cell-sites.csv")
    plan = fracopt.plan_antennas(cell[["user", "x", "y"]].head(20), 1, sites=sites, femto="f1")
    assert (plan.status, len(plan.antennas)) == ("optimal", 1)
    assert plan.alternatives_table().columns[0] == "antennas"


def test_warnings_name_keywords_and_not_flags(cell, caplog):
    assert fracopt.plan_antennas(cell, 1, max_power=1e-9, min_power=0).objective == 0
    assert "check `units`, `budget_db` and `max_power`" in caplog.text


@pytest.mark.parametrize(
    ("change", "keywords", "words"),
    [
        (lambda it: it.assign(c2=it.c2.where(it.user != "u7")), {}, "u7.*c2"),
        (lambda it: it.assign(c1=-it.c1), {}, "negative"),
        (lambda it: it.to_numpy(), {}, "give a pandas DataFrame"),
        (lambda it: it.assign(user=range(75)).rename(columns={"user": "n"}), {}, "names or gains"),
        (lambda it: pd.DataFrame(np.ones((3, 3))).stack().reset_index(name="gain"), {}, "layout"),
        (lambda it: [], {}, "no table"),
        (lambda it: it.head(0), {}, "the table"),
        (lambda it: {"day": it, "night": it.drop(columns="c2")}, {}, "'night'.*c2"),
        (lambda it: it, {"femto": "f9"}, "`femto`.*f9"),
        (lambda it: it, {"units": "loss-db"}, '`units="loss-db"` needs `budget_db=B`'),
        (lambda it: it, {"goal": "best"}, "`goal`.*total, worst"),
        (lambda it: it, {"colour": 1}, "`colour`"),
        (lambda it: it, {"csv": "plan.csv"}, "the command only"),
    ],
)
def test_bad_input_names_its_cause(cell, change, keywords, words):
    with pytest.raises((fracopt.InputError, TypeError), match=words):
        fracopt.plan_antennas(change(cell), 2, **keywords)
