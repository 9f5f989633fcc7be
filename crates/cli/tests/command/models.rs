//! `fracopt solve`, `fracopt linearize` and `fracopt STUB -AMPL`, as a script sees them.

use serde_json::{Value, json};

use crate::folder::Folder;

/// Maximise (x0 + 1) / (x1 + 2) on the unit square.
const NL: &str = "g3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n\
                  O0 1\no3\no0\nv0\nn1\no0\nv1\nn2\nb\n0 0 1\n0 0 1\n";

fn folder() -> Folder {
    let folder = Folder::copy_of("../../instances", "");
    folder.write("square.nl", NL);
    folder
}

/// These files are also the samples of the frac format that every later release must read alike.
#[test]
fn the_shipped_models_solve_and_export_on_each_back_end() {
    let folder = folder();
    for solver in fracopt::backend::available() {
        for (name, method, best) in [
            ("assortment", "search", 2.853_968),
            ("efficiency", "charnes-cooper", 0.971_116),
            ("investment", "dinkelbach", 0.412_658),
        ] {
            let solve = |file: String| {
                let found = folder.result(&format!("solve {file} --solver {}", solver.name()));
                assert!(
                    found["status"] == "optimal"
                        && (found["objective"].as_f64().unwrap() - best).abs() < 1e-6,
                    "{found}"
                );
                found
            };
            assert_eq!(solve(format!("{name}.frac"))["method"], method);
            for extension in ["lp", "mps"] {
                assert_eq!(
                    folder.result(&format!("linearize {name}.frac -o out.{extension} --quiet"))["exact"],
                    true
                );
                solve(format!("out.{extension}"));
            }
        }
    }
}

#[test]
fn the_shipped_models_with_functions_are_proved_and_explained() {
    let folder = folder();
    for solver in fracopt::backend::available() {
        for (name, best) in [("sharpe", 0.050_773_454), ("bits-per-joule", 2_391_405.1)] {
            let found = folder.result(&format!("solve {name}.frac --solver {}", solver.name()));
            let number = |key: &str| found[key].as_f64().unwrap();
            assert!(
                found["status"] == "optimal" && (number("objective") / best - 1.0).abs() < 1e-6,
                "{found}"
            );
            assert!(
                number("violation") <= 1e-8
                    && found["reason"].as_str().unwrap().contains("within the gap"),
                "{found}"
            );
        }
    }
    let (code, out, err) = folder.run("linearize bits-per-joule.frac --explain");
    assert!(
        code == 0 && out.contains("tangents and secants") && err.contains("relaxation"),
        "{out} {err}"
    );
}

#[test]
fn values_have_the_files_names() {
    let folder = folder();
    assert_eq!(folder.result("solve square.nl")["values"], json!({"x0": 1.0, "x1": 0.0}));
    folder.write("square.col", "gain[a]\ncost\n");
    assert_eq!(folder.result("solve square.nl")["values"], json!({"gain[a]": 1.0, "cost": 0.0}));
    let (code, out, err) = folder.run("solve square.nl -v");
    assert!(
        code == 0
            && out.starts_with("status          optimal\n")
            && out.ends_with("\n\ngain[a]  1\ncost     0\n"),
        "{out}"
    );
    assert!(err.contains("method charnes-cooper: the objective is one linear ratio"), "{err}");
}

#[test]
fn a_status_with_no_solution_exits_with_0() {
    let folder = folder();
    for (text, status, bound) in
        [("max x/(x+1)", "not-attained", json!(1.0)), ("max (x+1)/x", "unbounded", Value::Null)]
    {
        folder.write("model.txt", text);
        let found = folder.result("solve model.txt");
        assert_eq!(
            [&found["status"], &found["objective"], &found["bound"], &found["values"]],
            [&json!(status), &Value::Null, &bound, &Value::Null]
        );
    }
}

#[test]
fn explain_shows_each_rewrite_and_a_relaxation_says_so() {
    let folder = folder();
    folder.write("mixed.frac", "max x*y + b*x\nst\nx + y <= 4\nbinary b");
    let (code, out, err) = folder.run("linearize mixed.frac --explain --json");
    let rewrites = &serde_json::from_str::<Value>(&out).unwrap()["rewrites"];
    assert!(code == 0 && err.contains("relaxation"), "{err}");
    assert_eq!(
        [&rewrites[0]["rule"], &rewrites[0]["exact"], &rewrites[1]["exact"]],
        [&json!("McCormick envelope"), &json!(false), &json!(true)]
    );
    assert!((rewrites[1]["big_m"].as_f64().unwrap() - 4.0).abs() < 1e-6);
    assert!(
        folder.run("linearize mixed.frac --explain").1.contains("The rows keep `x` in [0, 4].")
    );
    assert!(folder.run("linearize mixed.frac -o -").1.starts_with("Maximize"));
}

#[test]
fn the_ampl_protocol_writes_a_sol_file() {
    let folder = folder();
    assert_eq!(folder.run("-v").1, concat!("fracopt ", env!("CARGO_PKG_VERSION"), "\n"));
    for stub in ["square", "square.nl"] {
        folder.write("square.sol", "");
        let mut command = folder.command(&format!("{stub} -AMPL time_limit=60"));
        assert!(
            command
                .env("fracopt_options", "method dinkelbach time_limit=0")
                .output()
                .unwrap()
                .status
                .success()
        );
        assert!(folder.read("square.sol").ends_with(
            "optimal solution; objective 1\n\nOptions\n3\n1\n1\n0\n0\n0\n2\n2\n1\n0\nobjno 0 0\n"
        ));
    }
}

#[test]
fn bad_input_and_usage_exit_with_2() {
    let folder = folder();
    folder.write("typo.frac", "max x\nst\n x + * y <= 1");
    folder.write("free.frac", "max x*y");
    folder.write("signs.frac", "max 1/(2n - 3)\nbounds\nn <= 5\ngeneral n");
    folder.write("stale.nl", NL);
    folder.write("stale.col", "x\n");
    for (arguments, words) in [
        ("solve typo.frac", "typo.frac: line 3, column 6"),
        ("linearize free.frac -o out.lp", "free.frac: the objective: `x` is in a product"),
        ("solve stale.nl", "stale.col: it has 1 names for 2 variables"),
        ("solve square.nl --method li-wu", "suits charnes-cooper"),
        ("solve square.nl --gap -1", "the gap is -1"),
        ("linearize square.nl", "--output"),
        ("linearize square.nl -o out.txt", ".lp or .mps"),
        ("linearize signs.frac -o out.lp", "takes both signs"),
        ("none -AMPL", "cannot read none.nl"),
        ("square -AMPL gap=wide", "wide"),
    ] {
        let (code, out, err) = folder.run(arguments);
        assert!(code == 2 && out.is_empty() && err.contains(words), "{arguments}: {code} {err}");
    }
}

#[test]
fn the_sense_can_be_set_and_json_has_duals_and_a_point_near_a_limit() {
    let folder = folder();
    folder.write("m.lp", "max x\nst\n r: x <= 4\n r: 2 x >= 2\nend");
    let found = folder.result("solve m.lp --minimize");
    assert_eq!(json!([found["objective"], found["duals"]]), json!([1.0, {"r": 0.0, "r (2)": 0.5}]));
    assert_eq!(folder.result("solve m.lp --maximize")["duals"]["r"], 1.0);
    folder.write("sos.lp", "max a + 2 b\nbounds\n a <= 1\n b <= 1\nsos\n S1:: a:1 b:2\nend");
    let found = folder.result("solve sos.lp");
    assert_eq!(json!([found["values"], found["duals"]]), json!([{"a": 0.0, "b": 1.0}, null]));
    folder.write("limit.frac", "max x / (x + 1)");
    let found = folder.result("solve limit.frac");
    assert!(
        found["values"].is_null() && found["near"]["values"]["x"].as_f64() > Some(1e5),
        "{found}"
    );
}

#[test]
fn each_status_has_its_result_code_and_wantsol_says_what_to_give() {
    let folder = folder();
    let open =
        |objective: &str| format!("{}{objective}b\n2 0\n0 0 1\n", &NL[..NL.find("o3").unwrap()]);
    let product = "o2\no1\nv0\nv1\no1\nn1\nv1\n";
    let started = NL
        .replace("b\n0 0 1", "x1\n0 0.5\nb\n0 0 1")
        .replace("o3\no0\nv0\nn1\no0\nv1\nn2\n", product);
    for (text, options, end) in [
        (NL.replace("0 0 1\n0 0 1", "0 2 1\n0 0 1"), "", "\n0\nobjno 0 200\n"),
        (open("v0\n"), "", "\n0\nobjno 0 350\n"),
        (open("o3\nv0\no0\nv0\nn1\n"), "", "objno 0 440\n"),
        (started.clone(), " time_limit=0", "\n2\n2\n0.5\n0\nobjno 0 400\n"),
        (started.replace("x1\n0 0.5\n", ""), " time_limit=0", "\n0\nobjno 0 470\n"),
    ] {
        folder.write("m.nl", &text);
        assert_eq!(folder.run(&format!("m -AMPL{options}")).0, 0);
        assert!(folder.read("m.sol").ends_with(end), "{text}: {}", folder.read("m.sol"));
    }
    assert_eq!(folder.run("square wantsol=10").1, "\nvalues\nx0  1\nx1  0\n");
    assert!(!folder.path("square.sol").exists());
    assert!(
        folder.run("square.nl wantsol 1").1.contains("optimal")
            && folder.path("square.sol").exists()
    );
    assert!(folder.run("-=").1.lines().any(|line| line.starts_with("wantsol")));
}
