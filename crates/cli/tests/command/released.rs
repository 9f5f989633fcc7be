//! What scripts written against release 0.1.0 rely on: commands, flags, JSON, exit codes and saved files.
//!
//! These tests and the files in `tests/released` may grow, but they are never edited to fit a change.
//! They allow new flags and keys, and do not depend on times, node counts or the choice among optima.

use serde_json::{Value, json};

use crate::folder::Folder;

/// A cell whose optimum is 6, by `west` alone.
const HALL: &str = "hall.csv --antennas 1 --processing-gain 10 --femto home";
/// Every number of the path-gain law, with one value or three.
const LAW: &str = "--reference-gain 20,10,5 --reference-distance 900 --breakpoint 80 \
                   --near-exponent 2.5 --far-exponent 3.5 --min-distance 8 --shadowing-variance 4";
/// One ratio of binaries, whose optimum is 3.5.
const RATIO: &str = "max (5 a + 9 b + 2 c) / (1 + a + 2 b + c)\nst\na + b + c <= 2\nbinary a b c";
/// Maximise (x0 + 1) / (x1 + 2) on the unit square.
const NL: &str = "g3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n\
                  O0 1\no3\no0\nv0\nn1\no0\nv1\nn2\nb\n0 0 1\n0 0 1\n";

fn folder() -> Folder {
    let folder = Folder::copy_of("tests/released", "");
    folder.write("pentagon.col", "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n");
    folder.write("ratio.frac", RATIO);
    folder.write("square.nl", NL);
    folder
}

/// Asserts that `found` holds all of `expected`. Its objects may have more keys.
///
/// `"<integer>"`, `"<number>"`, `"<string>"` and `"<boolean>"` stand for any value of that type, and
/// `[item, "..."]` for one or more such items. `{"<or null>": value}` also allows null.
fn assert_holds(found: &Value, expected: &Value, place: &str) {
    let holds = match expected {
        Value::Object(keys) if keys.contains_key("<or null>") => {
            if !found.is_null() {
                assert_holds(found, &keys["<or null>"], place);
            }
            true
        }
        Value::Object(keys) => {
            for (key, value) in keys {
                let own =
                    found.get(key).unwrap_or_else(|| panic!("{place}: no `{key}` in {found}"));
                assert_holds(own, value, &format!("{place}: {key}"));
            }
            found.is_object()
        }
        Value::Array(items) => found.as_array().is_some_and(|own| {
            let repeats = items.last().is_some_and(|last| last == "...");
            for (own, item) in
                own.iter().zip(items[..items.len() - usize::from(repeats)].iter().cycle())
            {
                assert_holds(own, item, place);
            }
            if repeats { !own.is_empty() } else { own.len() == items.len() }
        }),
        Value::Number(number) if number.is_f64() => {
            let number = number.as_f64().unwrap();
            found.as_f64().is_some_and(|own| (own - number).abs() <= 1e-5 * number.abs().max(1.0))
        }
        _ => match expected.as_str() {
            Some("<integer>") => found.is_u64(),
            Some("<number>") => found.is_number(),
            Some("<string>") => found.is_string(),
            Some("<boolean>") => found.is_boolean(),
            _ => found == expected,
        },
    };
    assert!(holds, "{place}: expected {expected}, and found {found}");
}

impl Folder {
    /// The standard output of a run that must end with `code`. It may warn.
    fn ends(&self, arguments: &str, code: i32) -> String {
        let (found, out, err) = self.run(arguments);
        assert_eq!(found, code, "{arguments}: {err}");
        out
    }

    /// Runs with `--json`, and asserts that the result holds each of `parts`.
    fn gives(&self, arguments: &str, parts: &[&Value]) -> Value {
        let found = serde_json::from_str(&self.ends(&format!("{arguments} --json"), 0)).unwrap();
        parts.iter().for_each(|part| assert_holds(&found, part, arguments));
        found
    }
}

/// The common keys of a proved result.
fn optimal(value: impl Into<Value>) -> Value {
    let value = value.into();
    json!({"status": "optimal", "objective": value, "bound": value, "seconds": "<number>"})
}

fn back_end() -> Value {
    json!({"solver": "cbc", "solver_version": "<string>"})
}

fn first_feasible() -> Value {
    let first = json!({"objective": "<integer>", "nodes": "<integer>", "seconds": "<number>"});
    json!({"first_feasible": first})
}

#[test]
fn the_comparison_of_json_allows_only_new_keys() {
    let expected = json!({"a": [{"n": "<integer>"}, "..."], "b": [1.0], "c": null});
    let holds = |found| std::panic::catch_unwind(|| assert_holds(&found, &expected, "")).is_ok();
    assert!(holds(json!({"a": [{"n": 1}, {"n": 2, "new": 0}], "b": [1], "c": null, "new": 0})));
    assert!(!holds(json!({"a": [{"n": 1}, {"n": 2.0}], "b": [1], "c": null})));
    assert!(!holds(json!({"a": [], "b": [1], "c": null})));
    assert!(!holds(json!({"a": [{"n": 1}], "b": [1, 1], "c": null})));
    assert!(!holds(json!({"a": [{"n": 1}], "b": [1.1], "c": null})));
    assert!(!holds(json!({"a": [{"n": 1}], "b": [1]})));
}

#[test]
fn every_command_has_help_and_the_program_a_version() {
    let folder = folder();
    let commands = "solve,linearize,completions,graph,graph solve,graph count,graph bounds,\
                    graph generate,das,das plan,das merge,das check,das generate";
    for command in commands.split(',').chain([""]) {
        for line in
            [format!("{command} -h"), format!("{command} --help"), format!("help {command}")]
        {
            assert!(folder.ends(line.trim(), 0).contains(command));
        }
    }
    for flag in ["--version", "-V", "-v"] {
        assert!(folder.ends(flag, 0).starts_with("fracopt "));
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.ends(&format!("completions {shell}"), 0).contains("linearize"));
    }
}

#[test]
fn the_common_flags_are_taken() {
    let folder = folder();
    let takes_logging = |command: &str| {
        for flag in ["-q", "--quiet", "-v", "-vv", "--verbose"] {
            folder.gives(&format!("{command} {flag}"), &[]);
        }
    };
    for command in [
        "solve ratio.frac",
        "linearize ratio.frac --explain",
        "graph solve pentagon.col",
        "graph count pentagon.col",
        "graph bounds pentagon.col",
        &format!("das plan {HALL}"),
    ] {
        takes_logging(command);
        folder.ends(&format!("{command} --threads 0"), 0);
        for solver in fracopt::backend::built_in() {
            let flags =
                format!("--time-limit 600.5 --threads 1 --seed 3 --solver {}", solver.name());
            folder.gives(&format!("{command} {flags}"), &[]);
        }
    }
    takes_logging("das check hall.csv hall-plan.json --seed 3");
    takes_logging("das merge hall.csv hall-plan.json");
}

#[test]
fn graph_commands_keep_their_methods_and_keys() {
    let folder = folder();
    let graph = json!({"problem": "independent-set", "graph": {"vertices": 5, "edges": 5}});
    let run = |arguments: &str, parts: &[&Value]| {
        let common = [&optimal(2), &graph];
        folder.gives(&format!("graph {arguments} pentagon.col"), &[&common, parts].concat());
    };
    let set = json!({"vertices": ["<string>", "<string>"]});
    let method = |name| json!({"method": name, "nodes": "<integer>"});
    run("solve", &[&set]);
    run("solve --method search", &[&set, &method("search")]);
    for name in ["milp", "fp-milp"] {
        run(&format!("solve --method {name}"), &[&set, &method(name), &back_end()]);
    }
    for flags in ["--variant plain --branch-on x", "--variant improved --branch-on y"] {
        let parts = [&set, &method("rfp"), &back_end(), &first_feasible()];
        run(&format!("solve --method rfp {flags}"), &parts);
    }

    let counts = |key: &str, count| {
        let bound = json!({key: "<string>"});
        json!({key: count, "vertex_deletion_bound": bound, "edge_deletion_bound": bound})
    };
    let list = json!({"list": [["<string>", "..."], "..."], "list_complete": true});
    run("count", &[&counts("optimal_sets", "5")]);
    run("count --fp --list", &[&counts("optimal_sets", "5"), &counts("fp_optima", "10"), &list]);
    assert_eq!(folder.ends("graph count pentagon.col --list", 0).lines().count(), 5);

    let bounds = json!({
        "lower": {
            "caro_wei": 5.0 / 3.0, "greedy": "<integer>", "lp_rounding": "<integer>",
            "polynomial": "<integer>", "quadratic": "<integer>", "vertex_sets": "<integer>",
            "fractional_rounding": "<integer>",
        },
        "upper": {
            "edge_lp": 2.5, "clique_cover": "<integer>", "convex": "<number>", "rfp_lp": 2.5,
            "theta": 5_f64.sqrt(),
        },
        "unfinished": [],
    });
    run("bounds --theta", &[&set, &bounds]);
}

#[test]
fn graph_commands_keep_their_formats_and_problems() {
    let folder = folder();
    let matrix = b"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n";
    // Each file is a path on three vertices.
    for (formats, bytes) in [
        ("dimacs", &b"p edge 3 2\ne 1 2\ne 2 3\n"[..]),
        ("dimacs-binary", b"11\np edge 3 2\n\x00\x80\x40"),
        ("pace", b"p td 3 2\n1 2\n2 3\n"),
        ("metis", b"3 2\n2\n1 3\n2\n"),
        ("mtx matrix-market matrixmarket", matrix),
        ("graph6", b"Bg\n"),
        ("sparse6", b":Bd\n"),
        ("edges edgelist edge-list csv", b"a b\nb c\n"),
        ("counted-edges COUNTED_EDGES", b"3 2\n1 2\n2 3\n"),
    ] {
        std::fs::write(folder.path("path"), bytes).unwrap();
        for format in formats.split(' ') {
            let graph = json!({"graph": {"vertices": 3, "edges": 2}});
            folder.gives(&format!("graph solve path --format {format}"), &[&optimal(2), &graph]);
        }
    }
    folder.write("loop", "p edge 3 4\ne 1 2\ne 2 3\ne 1 3\ne 3 3\n");
    for command in ["solve", "count", "bounds"] {
        for (loops, size) in [("ignore", 3), ("exclude", 2)] {
            let line = format!("graph {command} loop --format dimacs --clique --loops {loops}");
            folder.gives(&line, &[&optimal(size), &json!({"problem": "clique"})]);
        }
    }
}

#[test]
fn the_generators_keep_their_names_and_flags() {
    let folder = folder();
    for (name, vertices) in [
        ("1dc.16", 16),
        ("2dc.16", 16),
        ("1tc.16", 16),
        ("1et.16", 16),
        ("1zc.16", 16),
        ("cycle.7", 7),
        ("petersen", 10),
        ("random.9.12 --seed 1", 9),
    ] {
        let text = folder.ends(&format!("graph generate {name}"), 0);
        assert!(text.contains(&format!("p edge {vertices} ")), "{name}");
    }
    for (chapter, scenario) in [(3, 1), (3, 2), (3, 3), (3, 4), (3, 5), (4, 1), (4, 2)] {
        let line = format!("das generate --chapter {chapter} --scenario {scenario}");
        assert!(folder.ends(&line, 0).starts_with("user,x,y,base,"), "{line}");
    }
    let cell = format!(
        "das generate --scenario 1 --seed 2 --users 3 --candidates 1 --femtocells 1 \
         --sites places.csv --law continuous {LAW}"
    );
    for command in ["graph generate petersen", &cell] {
        for flag in ["-o", "--output"] {
            folder.write("out.txt", "");
            folder.ends(&format!("{command} {flag} out.txt"), 0);
            assert_eq!(folder.read("out.txt"), folder.ends(command, 0));
        }
    }
    let gains = folder.read("out.txt");
    assert!(gains.starts_with("user,x,y,base,c1,f1\n") && gains.lines().count() == 4, "{gains}");
    assert!(folder.read("places.csv").starts_with("site,x,y\nbase,"));
}

#[test]
fn solve_keeps_its_methods_statuses_and_keys() {
    let folder = folder();
    let keys = json!({"reason": "<string>", "nodes": "<integer>"});
    let worst = "max min((a + 1) / (a + 2), (4 - a) / (a + 2))\nbounds\na <= 3";
    let sum = "max 4 a / (1 + a + b) + 3 b / (1 + 2 b)\nbinary a b";
    for (methods, text, optimum) in [
        ("charnes-cooper", "max (a + 1) / (b + 2)\nbounds\na <= 6", 3.5),
        ("dinkelbach milp", RATIO, 3.5),
        ("generalized-dinkelbach", worst, 5.0 / 7.0),
        ("search li-wu li-wu-conditional enumeration", sum, 7.0 / 3.0),
        ("elimination", "max 3 a * b - 2 b * c + c\nbinary a b c", 3.0),
        ("spatial", "max a * b\nst\na + 2 b <= 4", 2.0),
    ] {
        folder.write("model.frac", text);
        for method in methods.split(' ') {
            let own = json!({"method": method, "values": {"a": "<number>"}});
            let line = format!("solve model.frac --method {method} --gap 1e-7 --no-dominance");
            folder.gives(&line, &[&optimal(optimum), &back_end(), &keys, &own]);
            // Not every method has a MILP, so this only parses the flag.
            folder.ends(&format!("linearize model.frac --method {method} --help"), 0);
        }
    }
    for (text, status, bound) in [
        ("max x\nst\nx <= -1", "infeasible", Value::Null),
        ("max x", "unbounded", Value::Null),
        ("max x / (x + 1)", "not-attained", json!(1.0)),
    ] {
        folder.write("model.frac", text);
        let own = json!({"status": status, "objective": null, "bound": bound, "values": null});
        folder.gives("solve model.frac", &[&own, &keys]);
    }
}

#[test]
fn linearize_keeps_its_flags_formats_and_keys() {
    let folder = folder();
    let size = json!({
        "exact": true, "variables": "<integer>", "integers": "<integer>", "constraints": "<integer>",
    });
    for (flags, format) in [("-o out.lp", "lp"), ("--method milp --output out.mps", "mps")] {
        folder.gives(&format!("linearize ratio.frac --format frac {flags}"), &[&size]);
        folder.gives(&format!("solve out.{format} --format {format}"), &[&optimal(3.5)]);
        folder.gives(&format!("linearize out.{format} --format {format} --explain"), &[&size]);
    }
    folder.gives("solve ratio.frac --format frac", &[&optimal(3.5)]);
    folder.gives("solve square.nl --format nl", &[&json!({"values": {"x0": 1.0, "x1": 0.0}})]);
    folder.ends("linearize square.nl --format nl --explain", 0);
    assert!(folder.ends("linearize ratio.frac -o -", 0).starts_with("Maximize"));

    folder.write("product.frac", "max b * x\nst\nx + y <= 4\nbinary b");
    let rewrite = json!({
        "name": "<string>", "term": "<string>", "rule": "<string>", "big_m": "<number>", "exact": true,
    });
    let explained = json!({"steps": ["<string>", "..."], "rewrites": [rewrite, "..."]});
    folder.gives("linearize product.frac --explain", &[&size, &explained]);
}

#[test]
fn the_ampl_protocol_keeps_its_options() {
    let folder = folder();
    for options in [
        "square -AMPL backend=cbc method=dinkelbach gap=1e-7 time_limit=600 seed=1 threads=1 outlev=1",
        "square.nl -AMPL solver=cbc subsolver=cbc mipgap=1e-7 timelimit 600 outlev=0",
    ] {
        folder.write("square.sol", "");
        folder.ends(options, 0);
        assert!(folder.read("square.sol").ends_with("objno 0 0\n"), "{options}");
    }
    let output = folder.command("square -AMPL").env("fracopt_options", "method=none").output();
    assert_eq!(output.unwrap().status.code(), Some(2), "`fracopt_options` is not read");
}

/// The keys that `das plan`, `das merge` and `das check` give for `HALL`.
fn listing() -> Value {
    let user = json!({
        "name": "<string>", "cell": "<string>", "power": "<number>", "sinr": "<number>",
        "margin_db": "<number>",
    });
    json!({
        "antennas": ["<string>"],
        "users": [user, "..."],
        "settings": {
            "antennas": 1, "base": "base", "femtocells": [{"name": "home", "users": null, "cap": null}],
            "required": [], "forbidden": [], "colocated": false, "processing_gain": 10.0, "sinr": 5.0,
            "min_power": 1.0, "max_power": 10.0, "reading": "corrected", "units": "linear",
            "budget_db": null, "decimal": null, "seed": 0,
        },
    })
}

#[test]
fn das_commands_keep_their_methods_and_keys() {
    let folder = folder();
    let refusal =
        json!({"name": "<string>", "cell": "<string>", "count": "<integer>", "reason": "<string>"});
    let keys = json!({"nodes": "<integer>", "left_out": [refusal, "..."], "format": "<integer>"});
    let plan = |flags: &str, parts: &[&Value]| {
        let common = [&listing(), &keys];
        folder.gives(&format!("das plan {HALL} {flags}"), &[&common, parts].concat())
    };
    let method = |name| json!({"method": name});
    let first = json!({"first_feasible": {"<or null>": first_feasible()["first_feasible"]}});
    let size =
        json!({"variables": "<integer>", "integers": "<integer>", "constraints": "<integer>"});
    let size = json!({"size": size});
    plan("--method search", &[&optimal(6), &method("search"), &first_feasible()]);
    for (flags, name) in [
        ("compact", "compact"),
        ("rdaslp --engine solver", "rdaslp"),
        ("rdaslp2 --engine thesis", "rdaslp2"),
        ("rdasfp --engine thesis", "rdaslp"),
        ("rdasfp2", "rdaslp2"),
    ] {
        plan(
            &format!("--method {flags}"),
            &[&optimal(6), &method(name), &back_end(), &size, &first],
        );
    }
    let claim = json!({
        "status": "feasible", "objective": "<integer>", "bound": null, "seconds": "<number>",
        "claimed": "<integer>", "claim_optimal": true, "claim_servable": "<boolean>",
    });
    plan("--method approximate", &[&claim, &method("approximate"), &back_end(), &first]);

    for index in [1, 2] {
        let shard =
            json!({"index": index, "count": 2, "bound": "<integer>", "problem": "<string>"});
        let part = plan(&format!("--shard {index}/2"), &[&json!({"shard": shard})]);
        folder.write(&format!("{index}.json"), part);
    }
    let merge = "das merge hall.csv 1.json 2.json --sites sites.csv --csv merged.csv";
    let whole = folder.gives(merge, &[&optimal(6), &listing(), &keys, &method("search")]);
    folder.write("plan.json", whole);
    let verdict = json!({"valid": true, "objective": 6, "faults": []});
    folder.gives("das check hall.csv plan.json", &[&verdict, &listing()]);

    plan("--csv plan.csv --report plan.html", &[&optimal(6)]);
    assert!(folder.read("plan.html").contains("<html"));
    let printed = folder.ends(&format!("das plan {HALL} --csv -"), 0);
    for table in [folder.read("plan.csv"), folder.read("merged.csv"), printed] {
        assert!(table.starts_with("name,role,cell,count,power,sinr,margin_db,reason"), "{table}");
    }
}

/// A check with the same flags is given the plan without its settings, so the flags alone must do.
#[test]
fn das_plan_and_das_check_keep_the_flags_of_the_problem() {
    let folder = folder();
    folder.write("members.txt", "flat\n");
    let settings =
        |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap()["settings"].take();
    for (table, flags, expected) in [
        (
            "hall.csv",
            "--base east --require west --forbid base,home --processing-gain 20 --sinr 4 \
             --min-power 0.5 --max-power 8 --reading corrected --units linear",
            json!({
                "base": "east", "required": ["west"], "forbidden": ["base", "home"], "sinr": 4.0,
                "processing_gain": 20.0, "min_power": 0.5, "max_power": 8.0,
            }),
        ),
        (
            "hall.csv",
            "--femto east,home --femto-users east=cafe,desk --femto-users home=@members.txt \
             --femto-cap 2 --femto-cap home=1 --sinr-db -10",
            json!({"sinr": 0.1, "femtocells": [
                {"name": "east", "users": ["cafe", "desk"], "cap": 2},
                {"name": "home", "users": ["flat"], "cap": 1},
            ]}),
        ),
        (
            "hall.csv",
            "--units db --decimal point --layout wide --blank error --femto home --processing-gain 10",
            settings("hall-plan.json"),
        ),
        (
            "losses.csv",
            "--units loss-db --budget-db 100 --decimal comma --layout long --blank no-signal \
             --ignore spare --colocated --reading printed",
            settings("losses-plan.json"),
        ),
        (
            "positions.xlsx",
            &format!(
                "--sheet users --sites positions.xlsx --sites-sheet sites --femto home --seed 5 \
                 --law thesis {LAW}"
            ),
            settings("positions-plan.json"),
        ),
        (
            "users.csv",
            "--sites sites.csv --law continuous",
            json!({"propagation": {"law": "continuous", "breakpoint": null}}),
        ),
    ] {
        let (flags, expected) = (format!("--antennas 1 {flags}"), json!({"settings": expected}));
        let plan = folder.gives(&format!("das plan {table} {flags}"), &[&expected]);
        folder.write("plan.json", json!({"antennas": plan["antennas"], "users": plan["users"]}));
        let verdict = json!({"valid": true, "users": plan["users"]});
        folder.gives(&format!("das check {table} plan.json {flags}"), &[&expected, &verdict]);
    }
}

/// Between them, these plans have every setting. Those in `tests/released` are also whole shards.
#[test]
fn saved_plans_open_whole() {
    for (source, table, file, flags) in [
        ("tests/plans", "users.csv", "format1.json", " --sites sites.csv"),
        ("tests/released", "hall.csv", "hall-plan.json", ""),
        ("tests/released", "losses.csv", "losses-plan.json", ""),
        ("tests/released", "positions.xlsx", "positions-plan.json", " --sites positions.xlsx"),
    ] {
        let folder = Folder::copy_of(source, "das");
        let saved: Value = serde_json::from_str(&folder.read(file)).unwrap();
        let only =
            |keys: &[&str]| Value::from_iter(keys.iter().map(|&key| (key, saved[key].clone())));
        let plan = only(&["objective", "antennas", "users", "settings"]);
        folder.gives(&format!("check {table} {file}{flags}"), &[&plan, &json!({"valid": true})]);
        if saved.get("shard").is_some() {
            let proof = only(&["status", "bound", "nodes", "left_out"]);
            folder.gives(&format!("merge {table} {file}{flags}"), &[&plan, &proof]);
        }
    }
}

/// Each of these models has one optimum.
#[test]
fn frac_files_keep_their_meaning() {
    let folder = folder();
    let formulas = json!({
        "precedence": 17.0, "power": 4.5, "signs": 3.0, "implied": 32.0, "quotient": 3.0,
        "numbers": 16.75, "calls": 13.0, "unicode": 11.0, "continued": 8.0, "größe": 1.0, "价格": 2.0,
        "x[1,2]": 3.0, "_a.b": 4.0, "X": 5.0, "x": 6.0, "two": 2.0,
    });
    let rows = ('a'..='q').zip(1..).map(|(name, value)| (name.to_string(), f64::from(value)));
    let rows = rows.chain([("on".into(), 1.0), ("off".into(), 0.0)]).collect();
    let bounds = json!({
        "default": 0.0, "upper": 1.0, "lower": -2.0, "left": 3.0, "right": 4.0, "both": 5.0,
        "reversed": -6.0, "fixed": 2.5, "loose": -7.0, "open": -8.0, "huge": -9.0, "whole": 3.0,
        "count": 4.0, "yes": 1.0, "no": 0.0, "capped": 0.0,
    });
    for (name, optimum, values) in
        [("formulas", 129.25, formulas), ("rows", 87.0, rows), ("bounds", -44.5, bounds)]
    {
        folder
            .gives(&format!("solve {name}.frac"), &[&optimal(optimum), &json!({"values": values})]);
    }

    // Every spelling of every heading.
    let senses = "maximize,maximise,maximum,max,minimize -,minimise -,minimum -,min -".split(',');
    let mut spellings = [
        "subject to,such that,st,s.t.,st.,s.t",
        "bounds,bound",
        "general,generals,gen,integer,integers,int",
        "binary,binaries,bin",
    ]
    .map(|words| words.split(',').cycle());
    for sense in senses {
        let [rows, bounds, integers, binaries] = spellings.each_mut().map(|it| it.next().unwrap());
        let text = format!(
            "{sense} 1 (x + n + b)\n{rows}\nn <= 2.5\n{bounds}\nx <= 4\n{integers}\nn\n{binaries}\nb"
        );
        folder.write("headings.frac", text);
        folder.gives("solve headings.frac", &[&json!({"values": {"x": 4.0, "n": 2.0, "b": 1.0}})]);
    }
    // Empty sections, and variables named like headings.
    folder.write("empty.frac", "min\nst\nbounds\ngeneral\nbinary\nsemi-continuous\nsos\nend");
    folder.gives("solve empty.frac", &[&optimal(0.0)]);
    folder.write("names.frac", "max bin + end\nst\nbin <= 1\nend <= 2");
    folder.gives("solve names.frac", &[&optimal(3.0)]);
}

#[test]
fn bad_input_exits_with_2_and_a_rejected_plan_with_1() {
    let folder = folder();
    folder.write("bad", "p edge ) x\n");
    for arguments in [
        "no-such-command",
        "graph solve pentagon.col --no-such-flag",
        "graph solve pentagon.col --method no-such-method",
        "graph solve pentagon.col --solver no-such-solver",
        "graph solve missing",
        "graph count bad --format dimacs",
        "graph bounds bad --format dimacs",
        "graph generate no-such-graph",
        "solve bad",
        "linearize bad --explain",
        "das plan bad --antennas 1",
        "das check hall.csv bad",
        "das merge hall.csv bad",
        "das generate --scenario 0",
    ] {
        assert_eq!(folder.ends(arguments, 2), "", "{arguments}");
    }
    let out = folder.ends("das check hall.csv hall-plan.json --sinr 50 --json", 1);
    let verdict = json!({"valid": false, "faults": ["<string>", "..."]});
    assert_holds(&serde_json::from_str(&out).unwrap(), &verdict, "das check");
}

/// No method proves this graph's optimum, so the run always ends by being stopped.
#[cfg(unix)]
#[test]
fn a_time_limit_exits_with_0_and_ctrl_c_with_130() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    use nix::sys::signal::{Signal, kill};

    let folder = folder();
    folder.ends("graph generate random.2000.40000 -o hard.col", 0);
    let is_stopped = |found: Value| found["status"] == "feasible" || found["status"] == "unknown";
    assert!(is_stopped(folder.gives("graph solve hard.col --time-limit 0", &[])));

    let mut command = folder.command("graph solve hard.col --threads 1 --time-limit 600 --json -v");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first line of the log comes after Ctrl-C is taken over.
    let mut log = BufReader::new(child.stderr.take().unwrap());
    log.read_line(&mut String::new()).unwrap();
    kill(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    std::io::copy(&mut log, &mut std::io::sink()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(is_stopped(serde_json::from_slice(&output.stdout).unwrap()));
}
