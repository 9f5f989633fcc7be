//! The headings of sections, and how to tell one from a variable of the same name.

use std::collections::HashSet;

use fracopt_io::text::quoted;

use super::token::{Kind, Token};
use crate::formats::Format;

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Rows,
    Bounds,
    Integers,
    Binaries,
    SemiContinuous,
    OrderedSets,
    Unsupported,
    End,
}

const ONE_WORD: [(&[&str], Section); 7] = [
    (&["bounds", "bound"], Section::Bounds),
    (&["general", "generals", "gen", "integer", "integers", "int"], Section::Integers),
    (&["binary", "binaries", "bin"], Section::Binaries),
    (&["semi", "semis"], Section::SemiContinuous),
    (&["sos"], Section::OrderedSets),
    (&["pwl", "pwlobj"], Section::Unsupported),
    (&["end"], Section::End),
];
/// Lazy rows and user cuts are rows like any other.
const TWO_WORDS: [(&str, &str, Section); 5] = [
    ("subject", "to", Section::Rows),
    ("such", "that", Section::Rows),
    ("lazy", "constraints", Section::Rows),
    ("user", "cuts", Section::Rows),
    ("general", "constraints", Section::Unsupported),
];
const OF_PULP: [&str; 6] = ["Subject", "Bounds", "Generals", "Binaries", "SOS", "End"];

/// The section whose heading starts some tokens, and the heading's number of tokens.
pub fn heading(tokens: &[Token], format: Format) -> Option<(Section, usize)> {
    let peek = |at: usize| &tokens[at.min(tokens.len() - 1)];
    let (first, second) = (peek(0), peek(1));
    let found =
        |section, length: usize| Some((section, length + usize::from(peek(length).is(":"))));
    if first.kind != Kind::Name {
        return (first.kind == Kind::End).then_some((Section::End, 0));
    }
    if let Some(entry) =
        TWO_WORDS.iter().find(|entry| first.is_any(&[entry.0]) && second.is_any(&[entry.1]))
    {
        return found(entry.2, 2);
    }
    if !first.starts_line {
        return None;
    }
    if first.is_any(&["st", "s.t.", "st.", "s.t"]) && !second.is_comparison() {
        return found(Section::Rows, 1);
    }
    if first.is_any(&["semi"]) && second.is("-") && peek(2).is_any(&["continuous"]) {
        return found(Section::SemiContinuous, 3);
    }
    // A variable or a row of the same name has an operator after it.
    let is_alone =
        second.starts_line || second.is(":") && peek(2).starts_line && format == Format::Frac;
    let has_entries =
        matches!(second.kind, Kind::Name | Kind::Number(_)) && !second.is_any(&["free"]);
    let entry = ONE_WORD.iter().find(|entry| (is_alone || has_entries) && first.is_any(entry.0))?;
    found(entry.1, 1)
}

/// Marks the variables that start a line and look like headings. A word is a variable if it is used as one elsewhere,
/// and is not written like the heading before it. The result is a warning, where that leaves doubt.
pub fn mark_variables(tokens: &mut [Token], format: Format, is_pulp: bool) -> Option<String> {
    let starts = Vec::from_iter(
        (1..tokens.len() - 1).filter(|&at| heading(&tokens[at..], format).is_some()),
    );
    let words: HashSet<&str> = starts.iter().map(|&at| tokens[at].text).collect();
    let is_used = |at: &usize| {
        let (before, after) = (&tokens[at - 1], &tokens[at + 1]);
        let continues =
            !tokens[*at].starts_line && (before.is(":") || matches!(before.kind, Kind::Number(_)));
        let is_followed = after.is_comparison()
            || ["*", "/", "^", "+"].iter().any(|it| after.is(it))
            || after.is_any(&["free"]);
        let is_two_words =
            matches!(heading(&tokens[*at..], format), Some((_, 2..))) && !after.starts_line;
        !is_two_words
            && (continues
                || is_operator(before)
                || !tokens[*at].starts_line && is_followed
                || !after.starts_line && is_followed && !after.is("+"))
    };
    let candidates = (1..tokens.len() - 1)
        .filter(|&at| tokens[at].kind == Kind::Name && words.contains(tokens[at].text));
    let used: HashSet<&str> = candidates.filter(is_used).map(|at| tokens[at].text).collect();

    let (mut last, mut has_rows, mut doubt) = (tokens[0], false, None);
    for at in starts {
        let (token, after) = (tokens[at], tokens[at + 1]);
        let Some((section, length)) = heading(&tokens[at..], format) else { continue };
        let is_capital = |token: Token| token.text.starts_with(char::is_uppercase);
        let is_indented = |line: Option<&Token>| {
            line.is_some_and(|it| it.column > token.column && it.kind != Kind::End)
        };
        let is_inline = !after.starts_line;
        tokens[at].is_variable = if section == Section::Rows
            && has_rows
            && is_inline
            && after.is("+")
        {
            true
        } else if !used.contains(token.text)
            || length > 1 && is_inline && (token.column <= last.column || !token.starts_line)
        {
            false
        } else if is_operator(&tokens[at - 1]) || token.column > last.column {
            true
        } else if section == Section::End {
            after.kind != Kind::End
        } else if section == Section::Rows {
            has_rows
        } else if is_pulp && !OF_PULP.contains(&token.text) {
            true
        } else if is_indented(tokens[at + 1..].iter().find(|it| it.starts_line))
            || is_indented(tokens[..at].iter().rfind(|it| it.starts_line))
        {
            false
        } else {
            let is_variable = is_capital(token) != is_capital(last);
            let cause = format!(
                "{} is both a variable and a heading, and is read here as a {}; indent the variables, or rename it",
                quoted(token.text),
                if is_variable { "variable" } else { "heading" }
            );
            doubt.get_or_insert(token.fault(cause).to_string());
            is_variable
        };
        if !tokens[at].is_variable {
            has_rows |= section == Section::Rows;
            last = if token.starts_line { token } else { last };
        }
    }
    doubt
}

fn is_operator(token: &Token) -> bool {
    token.is_comparison() || ["+", "-", "*", "/", "^", "(", "[", "->"].iter().any(|it| token.is(it))
}
