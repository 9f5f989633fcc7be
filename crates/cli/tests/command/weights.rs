//! `fracopt graph` with vertex weights, and with `--maximal`.

use serde_json::json;

use crate::folder::Folder;

/// A path of three vertices. Its ends outweigh its middle only if their decimals are added exactly.
const PATH: &str =
    "p edge 3 2\nn 1 0.1\nn 2 0.30000000000000001\nn 3 0.20000000000000002\ne 1 2\ne 2 3\n";

fn folder() -> Folder {
    let folder = Folder::copy_of("tests/plans", "graph");
    folder.write("path.col", PATH);
    folder.write("names.txt", "ann bob\nbob cy\n");
    folder
}

#[test]
fn weights_count_only_when_asked_for() {
    let folder = folder();
    let found = folder.result("solve path.col --weighted");
    assert_eq!(
        (&found["exact_objective"], &found["vertices"]),
        (&json!("0.30000000000000002"), &json!(["1", "3"]))
    );
    assert_eq!(
        folder.result("solve path.col --weighted --clique")["exact_bound"],
        "0.50000000000000003"
    );
    assert_eq!(folder.result("bounds path.col --weighted")["status"], "optimal");
    let (_, out, err) = folder.run("solve path.col --json");
    assert!(out.contains("\"objective\":2,") && err.contains("weights are ignored"), "{out}{err}");
}

#[test]
fn each_layout_gives_the_same_weights() {
    let folder = folder();
    for text in [
        "p edges 3 2\ne 1 2\ne 2 3\nn 3 -2\nn 2 9007199254740993\nn 1 5e0\n",
        "p edge 3 2\nv 1 5\nv 2 9007199254740993\nv 3 0\ne 1 2\ne 2 3\n",
        "% METIS\n3 2 10\n5.5 2\n9007199254740993 1 3\n-1 2\n",
        "3 2 110 1\n7 5 2\n7 9007199254740993 1 3\n7 1 2\n",
    ] {
        folder.write("graph", text);
        assert_eq!(
            folder.result("solve graph --weighted")["objective"],
            9_007_199_254_740_993_u64,
            "{text}"
        );
    }
    for table in [
        "ann 1.5\nbob 3\ncy 1.75\n",
        ",0\nann,1.5\nbob,3\ncy,1.75\n",
        "# worth\nname,weight\ncy,1.75\nbob,3\nann,1.5\n",
        "Ann's list;worth\nann;1,5\nbob;3\ncy;1,75\n",
        ",weight,name,age\n0,1.5,ann,30\n1,3,bob,40\n2,1.75,cy,50\n",
    ] {
        folder.write("table", table);
        for method in ["search", "milp"] {
            assert_eq!(
                folder.result(&format!("solve names.txt --weights table --method {method}"))["objective"],
                3.25,
                "{table}"
            );
        }
    }
}

#[test]
fn a_bad_weight_is_named_with_its_vertex_and_line() {
    let folder = folder();
    let (own, table) = ("solve bad --weighted", "solve names.txt --weights bad");
    for (arguments, text, words) in [
        (own, "c\np edge 3 1\nn 1 5\nn 3 5\ne 1 2\n", "line 2: vertex 2 has no weight"),
        (own, "p edge 2 1\nn 1 5\nn 2\ne 1 2\n", "line 3: vertex 2 has no weight"),
        (
            own,
            "p edge 2 1\nn 1 5\nn 2 1\nn 1 5\ne 1 2\n",
            "line 4: vertex 1 already has a weight, from line 2",
        ),
        (
            own,
            "p edge 2 1\nn 1 5\nn 2 nan\ne 1 2\n",
            "line 3: vertex 2: its weight, `nan`, is not a number",
        ),
        (
            own,
            "p edge 2 1\nn 1 5\nn 2 1 000\ne 1 2\n",
            "line 3: `000` follows the weight of vertex 2",
        ),
        (own, "2 1 10\n5 2\nfive 1\n", "line 3: vertex 2: its weight, `five`"),
        (own, "2 1 10 2\n5 5 2\n5 5 1\n", "2 weights"),
        (own, "a b 3\n", "--weights FILE"),
        (own, "p edge 2 0\nn 1 1e20\nn 2 1e-20\n", "round them"),
        (table, "ann 1\ncy 1\n", "line 2: vertex `bob` has no weight"),
        (table, "name,weight\nann,1\nbob,\ncy,1\n", "line 3: vertex `bob` has no weight"),
        (table, "ann x\nbob 1\ncy 1\n", "line 1: vertex `ann`: its weight, `x`"),
        (table, "ann 1\nbob 1\nann 1\n", "line 3: vertex `ann` already"),
        (table, "ann 1\ndee 1\n", "line 2: the graph has no vertex `dee`"),
        (table, "dee 1\nann 1\n", "line 1: the graph has no vertex `dee`"),
        ("count bad --weighted", PATH, "takes no weights"),
        ("solve bad --weighted --method rfp", PATH, "takes no weights"),
        ("bounds bad --weighted --theta", PATH, "without weights"),
    ] {
        folder.write("bad", text);
        let (code, out, err) = folder.run(arguments);
        assert!(code == 2 && out.is_empty() && err.contains(words), "{text}: {err}");
    }
}

#[test]
fn maximal_sets_are_counted_and_streamed() {
    let folder = folder();
    assert_eq!(folder.result("count names.txt --maximal")["maximal_sets"], "2");
    let listed = folder.result("count names.txt --maximal --list --clique");
    assert_eq!((&listed["maximal_sets"], &listed["list_complete"]), (&json!("2"), &json!(true)));
    assert!(listed["list"].as_array().unwrap().contains(&json!(["bob", "cy"])));
    let mut lines =
        Vec::from_iter(folder.run("count names.txt --maximal --list").1.lines().map(String::from));
    lines.sort();
    assert_eq!(lines, ["ann cy", "bob"]);
}
