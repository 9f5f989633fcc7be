//! Indexes of path gains, with the most users known.

use std::path::Path;

use serde::Deserialize;

use super::{Check, judge_count, result};

/// A row. A blank leaves the command's default.
#[derive(Deserialize)]
pub struct Case {
    file: String,
    units: Option<String>,
    base: Option<String>,
    femto: Option<String>,
    antennas: usize,
    users: u32,
    certainty: Option<Certainty>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Certainty {
    Proved,
    AtLeast,
}

impl Case {
    pub fn check(self, folder: &Path) -> Check {
        let flags = [
            ("antennas", Some(self.antennas.to_string())),
            ("units", self.units),
            ("base", self.base),
            ("femto", self.femto),
        ];
        let flags =
            flags.into_iter().filter_map(|(flag, value)| Some(format!("--{flag}={}", value?)));
        let least = f64::from(self.users);
        let most = if self.certainty == Some(Certainty::AtLeast) { f64::INFINITY } else { least };
        let words = ["das".into(), "plan".into()].into_iter().chain(flags).collect();
        Check::new(words, folder, &self.file, move |output| {
            judge_count(&result(output)?, least, most)
        })
    }
}
