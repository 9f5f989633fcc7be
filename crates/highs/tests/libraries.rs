//! A library that cannot be used is refused, with the cause and the remedy.

#![cfg(unix)]

use std::process::Command;

use fracopt_highs::Highs;

/// The error for a library whose functions return these constants.
fn refusal(functions: &[(&str, i32)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (source, library) = (folder.path().join("mock.c"), folder.path().join("libhighs.so.1"));
    let define =
        |(name, value): &(&str, i32)| format!("int Highs_{name}() {{ return {value}; }}\n");
    std::fs::write(&source, String::from_iter(functions.iter().map(define))).unwrap();
    let mut compiler = Command::new("cc");
    assert!(
        compiler
            .args(["-shared", "-fPIC", "-o"])
            .args([&library, &source])
            .status()
            .unwrap()
            .success()
    );
    let error = Highs::open(&library).unwrap_err();
    assert!(
        error.starts_with(library.to_str().unwrap()) && error.contains("pip install"),
        "{error}"
    );
    error
}

#[test]
fn another_release_or_build_is_refused() {
    for (width, major, minor, cause) in [
        (4, 1, 9, "it is HiGHS 1.9.0, and fracopt needs 1.15.0 or later"),
        (4, 2, 0, "it is HiGHS 2.0.0, whose C API"),
        (8, 1, 15, "64-bit integers"),
        (4, 1, 15, "no function `Highs_create`"),
    ] {
        let error = refusal(&[
            ("getSizeofHighsInt", width),
            ("versionMajor", major),
            ("versionMinor", minor),
            ("versionPatch", 0),
        ]);
        assert!(error.contains(cause), "{error}");
    }
    assert!(refusal(&[("other", 0)]).contains("not HiGHS 1.15.0 or later"));
}

#[test]
fn a_missing_or_damaged_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("highs.so");
    for exists in [false, true] {
        if exists {
            std::fs::write(&file, "no library").unwrap();
        }
        let error = Highs::open(&file).unwrap_err();
        assert!(error.contains("highs.so is no use as HiGHS: it cannot be opened ("), "{error}");
    }
}
