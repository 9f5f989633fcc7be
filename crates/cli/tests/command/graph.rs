//! `fracopt graph`, as a script sees it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};

const PENTAGON: &str = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n";

/// Starts `fracopt graph ARGUMENTS` with `input` on standard input.
fn start(arguments: &str, input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt"));
    command.arg("graph").args(arguments.split(' '));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A usage error ends the command before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

/// The exit code, standard output and standard error.
fn finish(child: Child) -> (i32, String, String) {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

fn run(arguments: &str, input: &str) -> (i32, String, String) {
    finish(start(arguments, input))
}

fn result(arguments: &str, input: &str) -> Value {
    let (code, out, err) = run(&format!("{arguments} - --json"), input);
    assert_eq!(code, 0, "{err}");
    serde_json::from_str(&out).unwrap()
}

fn generated(name: &str) -> String {
    run(&format!("generate {name}"), "").1
}

#[test]
fn solve_gives_the_files_own_labels() {
    let solvers =
        ["cbc", "scip"].into_iter().filter(|&solver| solver == "cbc" || cfg!(feature = "scip"));
    for solver in solvers {
        for method in [
            "search",
            "milp",
            "fp-milp",
            "rfp",
            "rfp --variant plain --branch-on y",
            "rfp --no-tightening",
            "edge-tree --variant plain",
        ] {
            let found = result(
                &format!("solve --solver {solver} --method {method}"),
                "Bern,Basel\nBasel,\"St. Gallen, SG\"\n",
            );
            assert_eq!(
                [&found["status"], &found["objective"], &found["bound"]],
                [&json!("optimal"), &json!(2), &json!(2)]
            );
            assert_eq!(found["vertices"], json!(["Bern", "St. Gallen, SG"]));
            assert!(found["seconds"].is_number() && found["nodes"].is_u64());
            assert_eq!(
                found["first_feasible"]["nodes"].is_u64(),
                method.starts_with("rfp") || method.starts_with("edge")
            );
            assert_eq!(found["tightening"] == false, method.ends_with("--no-tightening"));
        }
    }
    assert_eq!(
        result("solve --clique", "1 2\n2 3\n1 3\n3 9\n")["vertices"],
        json!(["1", "2", "3"])
    );
}

#[test]
fn plain_output_is_for_people() {
    let (code, out, err) = run("solve -", "a \"b c\"\n\"b c\" \"d e\"\n");
    assert_eq!((code, err.as_str()), (0, ""));
    assert!(
        out.starts_with("status     optimal\nobjective  2\n")
            && out.ends_with("vertices   a \"d e\"\n"),
        "{out}"
    );
}

#[test]
fn count_gives_decimal_strings_and_streams_the_optima() {
    let found = result("count --fp", &generated("1et.64"));
    assert_eq!(
        [&found["objective"], &found["optimal_sets"], &found["fp_optima"]],
        [&json!(18), &json!("3600"), &json!("31329")]
    );
    let listed = result("count --list", PENTAGON);
    assert_eq!(
        (listed["list"].as_array().unwrap().len(), &listed["list_complete"]),
        (5, &json!(true))
    );
    let (_, out, err) = run("count - --list --fp", "a b\n");
    let mut lines: Vec<_> = out.lines().collect();
    lines.sort_unstable();
    assert!(lines == ["a", "a b", "b"] && err.contains("fp optima"), "{out}{err}");
}

#[test]
fn bounds_has_the_named_keys() {
    let found = result("bounds --theta", PENTAGON);
    assert_eq!(
        (&found["status"], &found["lower"]["greedy"], &found["upper"]["edge_lp"]),
        (&json!("optimal"), &json!(2), &json!(2.5))
    );
    assert!((found["upper"]["theta"].as_f64().unwrap() - 5_f64.sqrt()).abs() < 1e-6);
    assert!(
        found["lower"]["caro_wei"].is_f64()
            && found["upper"]["rfp_lp"].is_number()
            && found["upper"]["convex"].is_f64()
    );
    assert!(result("bounds", PENTAGON)["upper"].get("theta").is_none());
}

#[test]
fn a_file_of_several_graphs_gives_a_line_each() {
    let (_, out, _) = run("solve - --json", "A_\nA?\nDhc\n");
    let sizes: Vec<_> = out
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["objective"].clone())
        .collect();
    assert_eq!(sizes, [1, 2, 2]);
}

#[test]
fn a_graph_with_no_vertices_has_one_empty_optimum() {
    for command in [
        "solve",
        "solve --clique",
        "solve --method fp-milp",
        "solve --method rfp",
        "bounds --theta",
    ] {
        let found = result(command, "p edge 0 0\n");
        assert_eq!(
            (&found["status"], &found["vertices"]),
            (&json!("optimal"), &json!([])),
            "{command}"
        );
    }
    assert_eq!(result("count --list", "p edge 0 0\n")["list"], json!([[]]));
}

#[test]
fn loops_get_a_warning_until_a_flag_settles_them() {
    let looped = "p edge 3 3\ne 1 2\ne 2 3\ne 3 3\n";
    assert!(run("solve -", looped).2.contains("self-loop at vertex 3"));
    assert_eq!(run("solve - --loops ignore", looped).2 + &run("solve - --quiet", looped).2, "");
    assert_eq!(result("solve --loops exclude", looped)["objective"], 1);
}

#[test]
fn bad_input_and_usage_exit_with_2() {
    for (arguments, input, message) in [
        ("solve -", "p edge 3 2\ne 1 2\ne 2 7\n", "standard input: line 3: there is no vertex 7"),
        ("count no-such-file.col", "", "cannot read no-such-file.col"),
        ("solve - --format metis", PENTAGON, "line 1"),
        ("solve - --format png", PENTAGON, "dimacs-binary"),
        ("solve - --solver gurobi", PENTAGON, "cbc, highs and scip"),
        ("solve - --time-limit -1", PENTAGON, "number of seconds"),
        ("solve - --branch-on y", PENTAGON, "--method rfp"),
        ("solve - --method edge-tree --no-tightening", PENTAGON, "--method rfp"),
        ("solve - --variant plain", PENTAGON, "--method edge-tree"),
        ("bounds - --clique", "p edge 100000 0\n", "complement"),
        ("count -", &generated("random.10000.50000"), "counting takes"),
        ("generate 1dc.65", "", "power of two"),
    ] {
        let (code, out, err) = run(arguments, input);
        assert!(code == 2 && out.is_empty() && err.contains(message), "{arguments}: {code}, {err}");
    }
}

#[test]
fn a_time_limit_leaves_a_set_and_a_bound() {
    let hard = generated("random.600.9000");
    for command in ["solve", "solve --method milp", "count", "bounds --theta"] {
        let found = result(&format!("{command} --time-limit 0.3"), &hard);
        assert_eq!(found["status"], "feasible", "{command}");
        assert!(found["objective"].as_u64().unwrap() < found["bound"].as_u64().unwrap());
        assert!(found["optimal_sets"].is_null());
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_best_so_far_and_exits_with_130() {
    use nix::sys::signal::{Signal, kill};
    for method in ["search", "milp"] {
        let mut child =
            start(&format!("solve - --json -vv --method {method}"), &generated("random.400.6000"));
        // The second line of the log comes from the solve.
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        log.nth(1).unwrap().unwrap();
        kill(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
        let (code, out, _) = finish(child);
        assert_eq!(
            (code, &serde_json::from_str::<Value>(&out).unwrap()["status"]),
            (130, &json!("feasible"))
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_list_quietly() {
    let mut child = start("count - --list --quiet", &generated("1et.128"));
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first.split(' ').count(), 28);
    assert_eq!(finish(child), (0, String::new(), String::new()));
}

#[test]
fn the_shipped_instances_are_what_generate_writes() {
    let folder = tempfile::tempdir().unwrap();
    for (name, shipped) in [
        ("1dc.64", include_str!("../../../../instances/1dc.64.col")),
        ("1et.64", include_str!("../../../../instances/1et.64.col")),
    ] {
        let path = folder.path().join(name);
        let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt"));
        assert!(
            command.args(["graph", "generate", name, "-o"]).arg(&path).status().unwrap().success()
        );
        assert!(std::fs::read_to_string(path).unwrap().lines().eq(shipped.lines()));
    }
}
