//! The names that manifests and `cargo install` use.

use std::process::Command;

use serde_json::{Value, json};

const FEATURES: [&str; 5] =
    ["bundled-cbc", "scip", "scip-system", "scip-bundled", "scip-from-source"];

#[test]
fn the_packages_keep_their_features() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version", "1", "--no-deps", "--offline"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    for (name, own) in [("fracopt", &["conformance"][..]), ("fracopt-cli", &[])] {
        let features = &packages.iter().find(|it| it["name"] == name).unwrap()["features"];
        for feature in FEATURES.iter().chain(own) {
            assert!(features[feature].is_array(), "{name} has lost the feature `{feature}`");
        }
        assert!(features["default"].as_array().unwrap().contains(&json!("bundled-cbc")), "{name}");
    }
}
