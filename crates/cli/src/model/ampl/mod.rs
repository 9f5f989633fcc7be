//! The AMPL solver protocol: `fracopt STUB -AMPL` reads `STUB.nl` and writes `STUB.sol`.

mod options;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use fracopt::model::ModelFile;
use fracopt::{Cancel, Outcome};

use super::figure;
use super::solve::{Solved, named, named_duals, outcome_of_start, solve, write_values};
use crate::failure::Failure;
use crate::{files, record};

const BANNER: &str = concat!("fracopt ", env!("CARGO_PKG_VERSION"));
/// The bits of the option `wantsol`.
const FILE: u8 = 1;
const VALUES: u8 = 2;
const DUALS: u8 = 4;
const NO_MESSAGE: u8 = 8;

/// Whether the arguments are the protocol's, and not a command.
pub fn is_meant(arguments: &[OsString]) -> bool {
    let is_option = |word: &OsString| {
        word.to_str().is_some_and(|word| word.split('=').next() == Some("wantsol"))
    };
    matches!(arguments, [only] if only == "-v" || only == "-=")
        || arguments.iter().any(|argument| argument == "-AMPL")
        || arguments.split_first().is_some_and(|(stub, rest)| {
            stub == "-s" || model_of(stub).is_file() && rest.iter().any(is_option)
        })
}

fn model_of(stub: &OsString) -> PathBuf {
    let mut model = PathBuf::from(stub);
    if model.extension().is_none_or(|extension| extension != "nl") {
        model.as_mut_os_string().push(".nl");
    }
    model
}

pub fn run(arguments: &[OsString], started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let mut given = arguments.iter().filter(|argument| *argument != "-AMPL" && *argument != "-s");
    let model = match given.next() {
        Some(flag) if flag == "-v" => return Ok(writeln!(io::stdout(), "{BANNER}")?),
        Some(flag) if flag == "-=" => return Ok(options::list(&mut io::stdout())?),
        stub => stub
            .map(model_of)
            .ok_or_else(|| Failure::Input("the usage is `fracopt STUB -AMPL`".into()))?,
    };
    let words = given.map(|word| word.to_string_lossy().into_owned());
    let words: Vec<String> = std::env::var("fracopt_options").into_iter().chain(words).collect();
    let (args, wanted) = options::parse(&words.join(" "), &model)?;
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let (wanted, path) = (
        if has("-AMPL") { FILE } else { wanted | u8::from(has("-s")) },
        model.with_extension("sol"),
    );

    let Solved { file, report, mut out, .. } = solve(&args, started, cancel, |file, watchdog| {
        let answer = Answer::new(file, &outcome_of_start(file), None, None, wanted);
        let path = path.clone();
        watchdog.on_overrun(move |out| answer.hand_in(&path, out));
    })?;
    if wanted & NO_MESSAGE == 0 {
        let method =
            report.method.map(|method| format!("method {}, ", method.name())).unwrap_or_default();
        writeln!(out, "{method}{} nodes, {} s", report.nodes, record::seconds(started))?;
    }
    Answer::new(&file, &report.outcome, report.near, report.duals, wanted).hand_in(&path, &mut out)
}

/// What is wanted of a result.
struct Answer {
    file: Option<String>,
    message: Option<String>,
    /// The values and the duals to print, each under its title.
    lists: Vec<(&'static str, Vec<(String, f64)>)>,
}

impl Answer {
    fn new(
        file: &ModelFile,
        outcome: &Outcome<Vec<f64>>,
        near: Option<Vec<f64>>,
        duals: Option<Vec<f64>>,
        wanted: u8,
    ) -> Self {
        let (code, status) = result_code(outcome, near.is_some());
        let (message, duals) = (format!("{BANNER}: {status}"), duals.unwrap_or_default());
        let values = outcome.solution().cloned().or(near).unwrap_or_default();
        let stub = file.stub.as_ref().filter(|_| wanted & FILE != 0);
        let text = stub.map(|stub| stub.solution(&message, code, &duals, &values));
        let values = (wanted & VALUES != 0).then(|| ("values", named(file, &values)));
        let duals = (wanted & DUALS != 0).then(|| ("duals", named_duals(&file.model, duals)));
        Self {
            file: text,
            message: (wanted & NO_MESSAGE == 0).then_some(message),
            lists: values.into_iter().chain(duals).filter(|list| !list.1.is_empty()).collect(),
        }
    }

    fn hand_in(self, path: &std::path::Path, out: &mut impl Write) -> Result<(), Failure> {
        self.file.iter().try_for_each(|text| files::save(path, text.as_bytes()))?;
        self.message.iter().try_for_each(|message| writeln!(out, "{message}"))?;
        for (title, list) in self.lists {
            writeln!(out, "\n{title}")?;
            write_values(&list, out)?;
        }
        Ok(out.flush()?)
    }
}

/// AMPL's `solve_result_num`, and the words for it. Its ranges tell whether a point comes with the result: 300 and 400 to 449
/// with one, and 350 and 470 to 499 with none. It has no range for a value that is only approached, which goes with the limits.
fn result_code(outcome: &Outcome<Vec<f64>>, has_near: bool) -> (u16, String) {
    match *outcome {
        Outcome::Optimal { objective, bound, .. } => {
            let (objective, bound) = (figure(objective), figure(bound));
            let bound = if bound == objective { String::new() } else { format!(", bound {bound}") };
            (0, format!("optimal solution; objective {objective}{bound}"))
        }
        Outcome::Infeasible => (200, "infeasible problem".into()),
        Outcome::Unbounded => (350, "unbounded problem".into()),
        Outcome::Feasible { objective, bound, .. } => {
            let (objective, bound) = (figure(objective), bound.map_or("unknown".into(), figure));
            (400, format!("stopped with a feasible solution; objective {objective}, bound {bound}"))
        }
        Outcome::NotAttained { bound } => {
            let words = format!(
                "not attained; the objective approaches {} and never reaches it",
                figure(bound)
            );
            if has_near {
                (440, words + "; the solution is a point near that limit")
            } else {
                (490, words)
            }
        }
        Outcome::Unknown { bound } => {
            let bound = bound.map(|it| format!("; bound {}", figure(it))).unwrap_or_default();
            (470, format!("stopped with no solution{bound}"))
        }
    }
}
