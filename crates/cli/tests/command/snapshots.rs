//! `fracopt das` with snapshots, services and alternatives.

use serde_json::{Value, json};

use crate::folder::Folder;

/// The two tables have their columns in different orders.
const PLAN: &str =
    "plan day.csv night.csv --antennas 1 --processing-gain 10 --femto home --services";

fn folder() -> Folder {
    let folder = Folder::copy_of("tests/plans", "das");
    folder.write("a.csv", "user,base,east,west\nu,0,9,0\nv,0,9,0\nw,0,9,0\nx,0,0,9\n");
    folder.write("b.csv", "user,west,base,east\nx,9,0,0\n");
    folder
}

fn of_snapshots(plan: &Value, key: &str) -> Value {
    plan["snapshots"].as_array().unwrap().iter().map(|it| it[key].clone()).collect()
}

#[test]
fn each_goal_chooses_its_sites_by_both_methods() {
    let folder = folder();
    for method in ["search", "compact"] {
        for (goal, site, objective, each) in
            [("total", "east", 3, [3, 0]), ("worst", "west", 1, [1, 1])]
        {
            let found = folder
                .result(&format!("plan a.csv b.csv --antennas 1 --goal {goal} --method {method}"));
            assert_eq!(
                json!([
                    found["status"],
                    found["objective"],
                    found["bound"],
                    found["antennas"],
                    found["format"]
                ]),
                json!(["optimal", objective, objective, [site], 2])
            );
            assert_eq!(of_snapshots(&found, "name"), json!(["a", "b"]));
            assert_eq!(of_snapshots(&found, "objective"), json!(each));
            folder.write("plan.json", found);
            assert_eq!(folder.result("check b.csv a.csv plan.json")["objective"], objective);
        }
    }
}

#[test]
fn a_column_names_the_snapshots_of_a_wide_or_a_long_table() {
    let folder = folder();
    folder.write("wide.csv", "Hour,user,base,east\n9,u,0,9\n8,u,9,0\n9,v,9,0\n");
    folder.write(
        "long.csv",
        "user,hour,receiver,gain\nu,9,base,0\nu,9,east,9\nu,8,east,0\nu,8,base,9\nv,9,base,9\nv,9,east,0\n",
    );
    for table in ["wide.csv", "long.csv"] {
        let found = folder.result(&format!("plan {table} --antennas 1 --snapshot-column hour"));
        assert_eq!(of_snapshots(&found, "name"), json!(["9", "8"]));
        assert_eq!(of_snapshots(&found, "objective"), json!([2, 1]));
        folder.write("plan.json", found);
        assert_eq!(folder.result(&format!("check {table} plan.json"))["valid"], true);
    }
}

#[test]
fn services_count_only_with_the_flag() {
    let folder = folder();
    let plan = "plan day.csv --antennas 1 --processing-gain 10 --femto home";
    let found = folder.result(&format!("{plan} --services"));
    assert_eq!(
        json!([found["objective"], found["antennas"], found["format"]]),
        json!([7.5, ["east"], 2])
    );
    let (code, out, err) = folder.run(&format!("{plan} --json"));
    assert!(code == 0 && err.contains("without `--services`") && err.contains("`weight`"), "{err}");
    let plain: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        json!([plain["settings"]["base"], plain["format"], plain["snapshots"]]),
        json!(["sinr_db", 1, null])
    );

    // The user's own target is what the check holds it to.
    folder.write("plan.json", found);
    folder.write("day.csv", folder.read("day.csv").replace("flat,2,3,", "flat,2,9,"));
    let (code, _, err) = folder.run("check day.csv plan.json");
    assert!(code == 1 && err.contains("`flat` has an SINR of"), "{err}");
}

#[test]
fn plans_and_shards_of_format_2_open_whole() {
    let folder = folder();
    let saved: Value = serde_json::from_str(&folder.read("format2.json")).unwrap();
    let verdict = folder.result("check day.csv night.csv format2.json");
    assert_eq!(verdict["valid"], true);
    for key in ["settings", "antennas", "objective", "goal"] {
        assert_eq!(verdict[key], saved[key], "{key}");
    }
    assert_eq!(of_snapshots(&verdict, "users"), of_snapshots(&saved, "users"));
    let whole = folder.result("merge day.csv night.csv format2-shard2.json format2-shard1.json");
    assert_eq!(json!([whole["status"], whole["objective"]]), json!(["optimal", 8.5]));

    folder.write("night.csv", folder.read("night.csv").replace("70,1,", "70,2,"));
    let (code, _, err) = folder.run("merge day.csv night.csv format2-shard1.json");
    assert!(code == 2 && err.contains("another problem"), "{err}");
}

#[test]
fn the_summary_the_csv_and_the_report_have_the_snapshots_and_the_alternatives() {
    let folder = folder();
    let plan = format!("{PLAN} --goal worst --alternatives 1");
    let (code, out, _) = folder.run(&format!("{plan} --csv plan.csv --report plan.html"));
    let first = "antennas   west, besides base\nusers      10 of 13 in 2 snapshots, from 4 to 6 in each\n\
                 worth      8.5 of 14.5 in 2 snapshots, from 3.5 to 5 in each\nstatus     optimal";
    assert!(code == 0 && out.starts_with(first) && out.contains("Next best sets"), "{out}");
    assert_eq!(
        folder.result(&plan)["alternatives"],
        json!([{"antennas": ["east"], "status": "optimal", "objective": 1, "bound": 1, "loss": 2.5}])
    );
    let csv = folder.read("plan.csv");
    assert!(
        csv.contains("reason,weight,target_sinr,snapshot\n")
            && csv.ends_with("out-of-reach,0.5,5,night\n"),
        "{csv}"
    );
    let html = folder.read("plan.html");
    for words in ["Users served by snapshot", "Left out most often", "Next best sets"] {
        assert!(html.contains(words), "{words}");
    }
    let (_, _, err) = folder.run(&format!("{PLAN} --alternatives 3"));
    assert!(err.contains("only 1 of 3 alternatives"), "{err}");
}

#[test]
fn generated_snapshots_are_planned_and_many_users_are_listed_on_request() {
    let folder = folder();
    assert_eq!(
        folder.run("generate --scenario 1 --users 30 --snapshots 3 --services -o cell.csv").0,
        0
    );
    let plan = "plan cell.csv --antennas 2 --snapshot-column snapshot --services";
    assert_eq!(of_snapshots(&folder.result(plan), "name"), json!(["1", "2", "3"]));
    assert!(!folder.run(plan).1.contains("u30"));
    assert!(folder.run(&format!("{plan} --list-users")).1.contains("u30"));
}

#[test]
fn bad_snapshots_and_services_exit_with_2() {
    let folder = folder();
    folder.write("short.csv", "user,base,east\nu,1,1\n");
    folder.write("hours.csv", "user,hour,base\nu,8,1\nu,9,1\n");
    folder.write("gap.csv", "user,hour,base\nu,8,1\nv,,1\n");
    folder.write("twice.csv", "user,sinr,SINR (dB),base\nu,5,7,1\n");
    for (name, cells) in
        [("minus", "5,9,-1"), ("zero", "0,9,1"), ("word", "5,fast,1"), ("huge", "5,9,inf")]
    {
        folder.write(
            &format!("{name}.csv"),
            format!("user,base,sinr,processing_gain,weight\nu,1,5,9,1\nv,1,{cells}\n"),
        );
    }
    for (arguments, words) in [
        ("a.csv short.csv", &["short.csv", "`west`"][..]),
        ("short.csv a.csv", &["short.csv", "`west`"]),
        ("hours.csv", &["line 3", "`--snapshot-column`"]),
        ("hours.csv --snapshot-column day", &["hours.csv", "`day`"]),
        ("gap.csv --snapshot-column hour", &["line 3", "`hour`"]),
        ("twice.csv --services", &["`sinr` and `SINR (dB)`"]),
        ("minus.csv --services", &["line 3: row `v`, column `weight`"]),
        ("zero.csv --services", &["line 3: row `v`, column `sinr`"]),
        ("word.csv --services", &["line 3: row `v`, column `processing_gain`"]),
        ("huge.csv --services", &["line 3: row `v`, column `weight`"]),
        ("a.csv b.csv --method rdaslp", &["one snapshot", "`--method search`"]),
        ("day.csv --services --method approximate", &["no services"]),
        ("a.csv --alternatives 1 --shard 1/2", &["cannot be used with"]),
    ] {
        let (code, out, err) = folder.run(&format!("plan {arguments} --antennas 0"));
        assert!(
            code == 2 && out.is_empty() && words.iter().all(|it| err.contains(it)),
            "{arguments}: {code} {err}"
        );
    }
}
