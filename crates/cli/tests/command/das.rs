//! `fracopt das`, as a script sees it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::folder::Folder;

/// With a processing gain of 10, one antenna holds two users.
const HALL: &str = "\
user,x,y,demand,base,east,west,home
lobby,0,0,3,50,0,0,0
cafe,40,0,1,0.01,60,0,0
=desk,-40,5,2,0.01,0,70,0
<flat>,0,50,2,0.01,0,0,80
cellar,9,9,1,0,0,0,0
";
const PLAN: &str = "plan hall.csv --processing-gain 10 --femto home";

/// A folder with `hall.csv` and copies of the files in `tests/plans`.
fn folder() -> Folder {
    let folder = Folder::copy_of("tests/plans", "das");
    folder.write("hall.csv", HALL);
    folder
}

#[test]
fn every_exact_method_gives_the_named_keys_and_a_plan_that_checks() {
    let folder = folder();
    for solver in fracopt::backend::available() {
        for method in ["search", "compact", "rdaslp", "rdaslp2 --engine thesis"] {
            let found = folder.result(&format!(
                "{PLAN} --antennas 1 --method {method} --solver {}",
                solver.name()
            ));
            assert_eq!(
                [&found["status"], &found["objective"], &found["bound"]],
                [&json!("optimal"), &json!(6), &json!(6)]
            );
            assert_eq!(found["antennas"], json!(["west"]));
            let users = found["users"].as_array().unwrap();
            assert_eq!(
                (users.len(), &users[5]["name"], &users[5]["cell"]),
                (6, &json!("<flat>"), &json!("home"))
            );
            assert!(users.iter().all(|user| user["power"].as_f64() >= Some(1.0)
                && user["sinr"].as_f64() > Some(4.999_999)));
            assert_eq!(
                found["left_out"][0],
                json!({"name": "lobby", "cell": "macro", "count": 1, "reason": "crowded-out"})
            );
            assert_eq!(found["left_out"][2]["reason"], "out-of-reach");
            folder.write("plan.json", found);
            assert_eq!(folder.result("check hall.csv plan.json")["valid"], true);
        }
    }
}

#[test]
fn shards_merge_into_a_plan_that_checks() {
    let folder = folder();
    for index in 1..=2 {
        let part = folder.result(&format!("{PLAN} --antennas 1 --shard {index}/2"));
        assert_eq!((&part["status"], &part["shard"]["index"]), (&json!("feasible"), &json!(index)));
        folder.write(&format!("{index}.json"), part);
    }
    let whole = folder.result("merge hall.csv 2.json 1.json");
    assert_eq!((&whole["status"], &whole["objective"]), (&json!("optimal"), &json!(6)));
    folder.write("plan.json", whole);
    assert_eq!(folder.result("check hall.csv plan.json")["valid"], true);

    let (code, out, err) = folder.run("merge hall.csv 1.json");
    assert!(code == 0 && out.contains("feasible") && err.contains("given: 2/2"), "{err}");
    folder.write("other.csv", HALL.replace("60", "61"));
    folder.write("3.json", folder.result(&format!("{PLAN} --antennas 1 --shard 3/3")));
    folder.write("4.json", folder.result(&format!("{PLAN} --antennas 1 --shard 2/2 --sinr 4")));
    for (arguments, cause) in [
        ("merge other.csv 1.json 2.json", "1.json: it is a shard of another problem"),
        ("merge hall.csv 1.json 4.json", "4.json: it is a shard of another problem"),
        ("merge hall.csv 1.json 3.json", "different splits"),
        ("merge hall.csv 1.json plan.json", "plan.json: it is no shard"),
        ("plan hall.csv --antennas 1 --shard 0/2", "from 1 to N"),
        ("plan hall.csv --antennas 1 --shard 1/2 --method compact", "only the method `search`"),
    ] {
        let (code, _, err) = folder.run(arguments);
        assert!(code == 2 && err.contains(cause), "{arguments}: {err}");
    }
}

#[test]
fn shards_of_format_1_merge() {
    let whole = folder().result("merge users.csv shard1.json shard2.json --sites sites.csv");
    assert_eq!(whole["status"], "optimal");
}

#[test]
fn the_approximate_method_claims_and_proves_nothing() {
    let found = folder().result(&format!("{PLAN} --antennas 1 --method approximate"));
    assert_eq!(
        [&found["status"], &found["bound"], &found["claimed"]],
        [&json!("feasible"), &Value::Null, &json!(4)]
    );
}

#[test]
fn flags_shape_the_problem() {
    let folder = folder();
    folder.write("members.txt", "\u{feff}lobby\r\n\r\n<FLAT>\r\n");
    for (flags, users) in [
        ("--antennas 2", 7),
        ("--antennas 0", 4),
        ("--antennas 1 --require EAST", 5),
        ("--antennas 1 --forbid west", 5),
        ("--antennas 1 --femto-cap 1", 5),
        ("--antennas 1 --femto-cap home=0 --femto-cap 2", 4),
        ("--antennas 1 --femto-users home=lobby,cafe", 4),
        ("--antennas 1 --femto-users home=@members.txt", 6),
        ("--antennas 0 --base east", 3),
        ("--antennas 1 --colocated", 5),
        ("--antennas 1 --colocated --reading printed", 4),
        ("--antennas 1 --sinr-db 10", 3),
    ] {
        let found = folder.result(&format!("{PLAN} {flags}"));
        assert_eq!(found["objective"], users, "{flags}");
        folder.write("plan.json", found);
        assert_eq!(folder.run("check hall.csv plan.json").0, 0, "{flags}");
    }
}

#[test]
fn a_plan_of_format_1_opens_whole() {
    let folder = folder();
    let saved: Value = serde_json::from_str(&folder.read("format1.json")).unwrap();
    let verdict = folder.result("check users.csv format1.json --sites sites.csv");
    assert_eq!(verdict["valid"], true);
    for key in ["settings", "antennas", "objective"] {
        assert_eq!(verdict[key], saved[key], "{key}");
    }
    for (now, then) in
        verdict["users"].as_array().unwrap().iter().zip(saved["users"].as_array().unwrap())
    {
        assert_eq!(
            [&now["name"], &now["cell"], &now["power"], &now["margin_db"]],
            [&then["name"], &then["cell"], &then["power"], &then["margin_db"]]
        );
    }
}

#[test]
fn check_rejects_with_1_and_takes_plans_written_by_hand() {
    let folder = folder();
    let check = |users: Value| {
        folder.write("plan.json", json!({ "antennas": ["east"], "users": users }));
        folder.run("check hall.csv plan.json --processing-gain 10")
    };
    let (code, out, _) = check(json!([{"name": "lobby"}, {"name": "cafe"}]));
    assert!(code == 0 && out.contains("Margin (dB)") && out.contains("verdict   valid"), "{out}");
    let (code, out, err) =
        check(json!([{"name": "lobby", "power": 1}, {"name": "lobby", "power": 10}]));
    assert!(
        code == 1 && out.contains("rejected") && err.contains("`lobby` has an SINR of 0.998"),
        "{err}"
    );
    let (code, _, err) = check(json!([{"name": "lobby"}, {"name": "lobby"}, {"name": "lobby"}]));
    assert!(code == 1 && err.contains("cannot all be admitted"), "{err}");
}

#[test]
fn the_summary_the_csv_and_the_report_agree_and_keep_names_as_text() {
    let folder = folder();
    folder.write("places.csv", "site,x,y\nbase,0,0\nwest,-50,0\nhome,0,60\n");
    let (code, out, _) = folder
        .run(&format!("{PLAN} --antennas 1 --sites places.csv --csv plan.csv --report plan.html"));
    assert!(
        code == 0
            && out.contains("6 of 9 (4 in macro, 2 in home)")
            && out.contains("Crowded out (1): lobby (1 of 3)"),
        "{out}"
    );
    let csv = folder.read("plan.csv");
    assert!(
        csv.starts_with("name,role,cell,count,power,sinr,margin_db,reason\nwest,antenna,macro,"),
        "{csv}"
    );
    assert!(
        csv.contains("\n'=desk,admitted,macro,2,")
            && csv.ends_with("cellar,left-out,macro,1,,,,out-of-reach\n"),
        "{csv}"
    );
    assert_eq!(folder.run(&format!("{PLAN} --antennas 1 --csv -")).1, csv);
    let html = folder.read("plan.html");
    assert_eq!(html.matches("<svg").count(), 2);
    for words in ["&lt;flat&gt;", "In home (2)", "the users served would be 5", "are not drawn: 1"]
    {
        assert!(html.contains(words), "{words}");
    }
    assert!(!html.contains("<flat>") && !html.contains("NaN") && !html.contains("class=\"file\""));
}

#[test]
fn positions_and_the_thesiss_law_give_the_gains_that_generate_writes() {
    let folder = folder();
    assert_eq!(
        folder.run("generate --chapter 4 --scenario 1 -o cell.csv --sites cell-sites.csv").0,
        0
    );
    for name in ["cell.csv", "cell-sites.csv"] {
        let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../instances").join(name);
        assert_eq!(folder.read(name), fs::read_to_string(shipped).unwrap());
    }
    let plan = |flags| {
        folder.result(&format!("plan cell.csv --antennas 2 --femto f1 --threads 1 {flags}"))["users"].clone()
    };
    assert_eq!(
        plan("--quiet"),
        plan("--quiet --sites cell-sites.csv --law thesis --shadowing-variance 8,4,1")
    );
}

#[test]
fn bad_input_and_usage_exit_with_2() {
    let folder = folder();
    folder.write("blank.csv", "user,base,east\nu1,1,2\nu2,3,\n");
    folder.write("notes.csv", "user,remarks,base,east\nu1,busy,80,-80\n");
    folder.write("crowd.csv", "user,base,demand\nu1,1,30000\n");
    folder.write("typo.json", r#"{"antennas": [], "users": [], "settings": {"sinr_db": 9}}"#);
    folder.write("future.json", r#"{"format": 3, "antennas": 7}"#);
    folder.write("stranger.json", r#"{"antennas": [], "users": [{"name": "attic"}]}"#);
    for (arguments, words) in [
        ("plan hall.csv", "--antennas"),
        ("plan none.csv --antennas 1", "cannot read none.csv"),
        ("plan blank.csv --antennas 1", "blank.csv: line 3: row `u2`, column `east`"),
        ("plan hall.csv --antennas 4", "only 3"),
        ("plan hall.csv --antennas 1 --base north", "`--base`: no receiver is named `north`"),
        ("plan hall.csv --antennas 1 --femto-cap 2", "`--femto`"),
        ("plan hall.csv --antennas 1 --femto home --femto-cap home=many", "whole N"),
        (
            "plan hall.csv --antennas 1 --femto home --femto-users home=attic",
            "no user is named `attic`",
        ),
        ("plan hall.csv --antennas 1 --units loss-db", "--budget-db"),
        ("plan hall.csv --antennas 1 --budget-db 100", "--units loss-db"),
        ("plan hall.csv --antennas 1 --sinr 5 --sinr-db 7", "cannot be used with"),
        ("plan hall.csv --antennas 1 --max-power -1", "the maximum power is -1"),
        ("plan hall.csv --antennas 1 --breakpoint 50", "--law"),
        ("plan hall.csv --antennas 1 --engine thesis", "--method rdaslp"),
        ("plan hall.csv --antennas 1 --csv hall.csv", "already uses that file"),
        ("plan hall.csv --antennas 1 --report none/plan.html", "cannot create"),
        ("plan hall.csv --antennas 1 --sites sites.csv", "sites.csv: no receiver is named `mast`"),
        ("plan users.csv --antennas 1", "--sites"),
        ("plan users.csv --antennas 1 --sites sites.csv --breakpoint 1,2", "one value, or three"),
        ("plan notes.csv --antennas 1", "passed over as remarks"),
        (
            "plan notes.csv --antennas 1 --ignore remarks --units loss-db --budget-db 99",
            "a path loss cannot be",
        ),
        (
            "plan crowd.csv --antennas 0 --processing-gain 1e6 --method compact",
            "the limit is 20000",
        ),
        ("check hall.csv typo.json", "unknown field `sinr_db`"),
        ("check hall.csv hall.csv", "line 1"),
        ("check hall.csv future.json", "its format is 3"),
        ("check hall.csv stranger.json", "no user is named `attic`"),
        ("generate --chapter 4 --scenario 3", "Chapter 4 has no scenario 3"),
        ("generate --scenario 1 --users 4000000000", "too many"),
    ] {
        let (code, out, err) = folder.run(arguments);
        assert!(code == 2 && out.is_empty() && err.contains(words), "{arguments}: {code} {err}");
    }
    assert_eq!(folder.read("hall.csv"), HALL);
}

#[test]
fn gains_that_reach_no_one_get_a_warning() {
    let (code, _, err) =
        folder().run("plan hall.csv --antennas 1 --units loss-db --budget-db -100");
    assert!(code == 0 && err.contains("no user is within reach"), "{err}");
}

#[test]
fn columns_and_keys_that_may_be_misread_get_warnings() {
    let folder = folder();
    folder.write("height.csv", "user,z (m),base,east\nu1,2,50,9\n");
    let (code, _, err) = folder.run("plan height.csv --antennas 1");
    assert!(
        code == 0 && err.contains("`z (m)` is read as a receiver") && err.contains("`--base`"),
        "{err}"
    );
    folder.write("height.csv", "user,z,base,east\nu1,2,50,9\n");
    folder.write("plan.json", folder.result("plan height.csv --antennas 1 --ignore z"));
    assert_eq!(folder.result("check height.csv plan.json")["antennas"], json!(["east"]));
    folder.write("plan.json", json!({"antennas": [], "users": [{"name": "lobby", "count": 50}]}));
    assert!(folder.run("check hall.csv plan.json").2.contains("`count` is not read"));
}

#[test]
fn a_report_starts_no_search_once_the_time_is_up() {
    let folder = folder();
    assert_eq!(folder.run(&format!("{PLAN} --antennas 1 --time-limit 0 --report plan.html")).0, 0);
    assert!(!folder.read("plan.html").contains("the users served would be"));
}

#[cfg(unix)]
#[test]
fn a_time_limit_and_ctrl_c_leave_a_plan_and_a_bound() {
    use nix::sys::signal::{Signal, kill};
    let folder = folder();
    folder.run("generate --scenario 1 --users 400 --candidates 40 -o big.csv");
    let stopped = |found: &Value| {
        found["status"] == "feasible" && found["objective"].as_u64() < found["bound"].as_u64()
    };
    let found = folder.result("plan big.csv --antennas 6 --time-limit 0");
    assert!(stopped(&found) && found["objective"].as_u64() > Some(0));

    let mut command = folder.command("plan big.csv --antennas 6 --json -vv");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("a solution of value")));
    kill(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(130)
            && stopped(&serde_json::from_slice(&output.stdout).unwrap())
    );
}
