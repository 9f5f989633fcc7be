//! Indexes of commands, each with its objective, its warning or its refusal.

use std::path::Path;
use std::process::Output;

use anyhow::{Context, Result, bail, ensure};

use super::{Check, result};
use crate::answer::Answer;

/// `arguments` has `{}` for the file. `expected` is `N`, `N warns WORD` or `refuses WORD`.
pub fn check(arguments: &str, expected: &str, folder: &Path, file: &str) -> Result<Check> {
    let parse = |count: &str| {
        count.parse::<f64>().map(Some).with_context(|| format!("`{count}` is no number"))
    };
    let (objective, word) = match expected.split_whitespace().collect::<Vec<_>>()[..] {
        [count] => (parse(count)?, String::new()),
        [count, "warns", word] => (parse(count)?, word.to_owned()),
        ["refuses", word] => (None, word.to_owned()),
        _ => bail!("`{}` is not `N`, `N warns WORD` or `refuses WORD`", expected),
    };
    let path = folder.join(file).display().to_string();
    let judge = move |output: &Output| {
        // The word must come from the message, and not from the file's name in it.
        let message = String::from_utf8_lossy(&output.stderr).replace(&path, "");
        ensure!(message.contains(&word), "`{word}` is not in its message: {}", message.trim());
        let Some(objective) = objective else {
            ensure!(
                output.status.code() == Some(2),
                "it should be refused, and gives {}",
                output.status
            );
            return Ok(None);
        };
        super::judge(&result(output)?, Some(Answer::of(objective, true)), true)
    };
    let words = arguments.split_whitespace().filter(|&word| word != "{}").map(String::from);
    Ok(Check::new(words.collect(), folder, file, judge))
}
