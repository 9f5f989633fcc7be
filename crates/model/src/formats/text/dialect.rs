//! What other programs write in files named `.lp`, where it is not CPLEX's format.

use fracopt_io::text::{InputError, numbered_lines, quoted};

use super::token::{Kind, Token};
use crate::formats::Format;

/// Whether a file starts as PuLP's and GLPK's do. They leave most characters in names, and put spaces around every name.
pub fn is_pulp(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.next().is_some_and(is_banner)
        && matches!(lines.next(), Some("Minimize" | "Maximize"))
        && lines
            .next()
            .and_then(|line| line.split(' ').next())
            .is_some_and(|word| word.ends_with(':'))
}

/// The comment with which PuLP, GLPK and Pyomo start. None of them joins a coefficient to its variable.
fn is_banner(line: &str) -> bool {
    line.starts_with("\\*") && line.ends_with("*\\")
}

/// The name that a word holds, where CPLEX's rules would split it: a row's that starts with a digit, or any of PuLP's.
pub fn odd_name(word: &str, starts_line: bool, is_pulp: bool) -> Option<&str> {
    let is_numeric =
        word.strip_prefix('.').unwrap_or(word).starts_with(|c: char| c.is_ascii_digit());
    match word.strip_suffix(':').filter(|_| starts_line) {
        Some(label) if label.is_empty() || label.ends_with(':') || label.starts_with('\\') => None,
        Some(label) if is_pulp || is_numeric && !label.contains(['+', '-', '<', '>', '=']) => {
            Some(label)
        }
        _ => {
            let is_sign = ["<=", "=", "*", "^", ":", "\\", "\\*"].contains(&word);
            (is_pulp && !is_numeric && !is_sign && !word.contains(['+', '-', '[', ']', '>', '/']))
                .then_some(word)
        }
    }
}

/// Refuses the format of lp_solve, whose statements end with `;`. In CPLEX's format that is a character of names.
pub fn refuse_lp_solve(text: &str, format: Format) -> Result<(), InputError> {
    let statements = || {
        numbered_lines(text)
            .map(|(number, line)| (number, line.split(['\\', '#']).next().unwrap_or_default()))
    };
    let ends = |line: &str| {
        line.split("//")
            .flat_map(|it| it.split("/*"))
            .next()
            .is_some_and(|it| it.trim_end().ends_with(';'))
    };
    let has_heading = statements().any(|(_, line)| {
        ["end", "subject to", "st", "s.t."]
            .iter()
            .any(|heading| line.trim_end().eq_ignore_ascii_case(heading))
    });
    let has_colon =
        || statements().any(|(_, line)| ["max:", "min:"].iter().any(|it| line.starts_with(it)));
    match statements().find(|(_, line)| ends(line)) {
        Some((line, _)) if !has_heading && (format == Format::Lp || has_colon()) => {
            Err(InputError::at(
                line,
                "this is the format of lp_solve, which fracopt does not read; convert it by `lp_solve FILE -parse -wfmps model.mps`",
            ))
        }
        _ => Ok(()),
    }
}

/// Looks for a name that starts with a digit, such as `2_north`, which reads as a multiple of another variable. Where
/// it can hardly be anything else, an LP file is refused. A frac file keeps its meaning, with a warning.
pub fn check_digit_names(
    text: &str,
    tokens: &[Token],
    format: Format,
) -> Result<Option<String>, InputError> {
    let is_by_a_program = text.lines().next().is_some_and(|line| is_banner(line.trim_end()));
    let joined = tokens.windows(2).find(|pair| {
        matches!((pair[0].kind, pair[1].kind), (Kind::Number(_), Kind::Name))
            && (pair[0].line, pair[0].column + pair[0].text.len()) == (pair[1].line, pair[1].column)
            && (is_by_a_program || pair[1].text.starts_with('_'))
    });
    let Some([number, name]) = joined else { return Ok(None) };
    let (word, times) = (quoted(&[number.text, name.text].concat()), number.text);
    let error = number.fault(format!(
        "{word} reads as {times} times {}; if it is a name, start it with a letter or save the model as MPS, \
         and otherwise put a space in it",
        quoted(name.text)
    ));
    if format == Format::Lp { Err(error) } else { Ok(Some(error.to_string())) }
}

/// A warning for a number that PuLP can only have written as a name. Its formulas have no constants.
pub fn numeric_name(tokens: &[Token]) -> Option<String> {
    let mut formulas = tokens.windows(3).take_while(|it| !it[1].is_any(&["bounds", "sos"]));
    let found = formulas.find(|it| {
        let is_a_coefficient = it[2].kind == Kind::Name && !it[2].starts_line;
        matches!(it[1].kind, Kind::Number(_))
            && !is_a_coefficient
            && !it[0].is_comparison()
            && it[0].column + 1 != it[1].column
    })?;
    let cause = format!(
        "{} is read as a number; if it is a name, start it with a letter",
        quoted(found[1].text)
    );
    Some(found[1].fault(cause).to_string())
}
