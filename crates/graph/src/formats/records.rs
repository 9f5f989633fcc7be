//! The rows of an edge list, adjacency lists or a matrix: which lines are comments, and which go on in the next.

use std::collections::HashSet;

use fracopt_io::text::{InputError, numbered_lines};

use super::builder::is_comment;
use super::splitter::{Splitter, is_number};

/// The usual headings of an edge's two ends, in lower case and with letters and digits alone.
const HEADINGS: [(&str, &str); 13] = [
    ("source", "target"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("origin", "destination"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("id1", "id2"),
    ("tail", "head"),
];

/// The columns that have the usual headings of an edge's ends.
pub fn headed_ends(cells: &[String]) -> Option<[usize; 2]> {
    let plain = |cell: &String| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let column = |name| cells.iter().position(|cell| plain(cell) == name);
    HEADINGS.iter().find_map(|&(from, to)| Some([column(from)?, column(to)?]))
}

/// A row's first line and its cells.
pub type Row = (usize, Vec<String>);

#[derive(Clone, Copy)]
pub struct Records<'a> {
    text: &'a str,
    pub splitter: Splitter,
    marks: Marks,
}

/// What lines such as `#red,bo` are.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    Comments,
    LikelyNames,
    Names,
}

/// Whether a name starts with the sign of a comment, as `#red` does and `# note` does not.
fn is_marked(name: &str) -> bool {
    name.strip_prefix(['#', '%'])
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// Whether a word is a sign between the ends of an edge.
pub fn is_connector(word: &str) -> bool {
    ["-", "--", "->", "<->", "=>"].contains(&word)
}

/// A search for the signs is many times as fast as a look at every line.
fn has_marked_line(text: &str) -> bool {
    let starts_line = |at: usize| {
        text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n')
    };
    ['#', '%']
        .into_iter()
        .flat_map(|sign| text.match_indices(sign))
        .any(|(at, _)| is_marked(&text[at..]) && starts_line(at))
}

impl<'a> Records<'a> {
    pub fn of(text: &'a str) -> Self {
        let with = |marks| {
            let unsplit = Self { text, splitter: Splitter::COMMA, marks };
            Self { splitter: Splitter::detect(unsplit.lines().map(|it| it.1)), ..unsplit }
        };
        if !has_marked_line(text) {
            return with(Marks::Comments);
        }
        let all = with(Marks::Names);
        match all.names_come_again() || all.is_square() {
            true => all,
            false if all.are_under_a_header() => Self { marks: Marks::LikelyNames, ..all },
            false => with(Marks::Comments),
        }
    }

    /// Whether a name like `#red` is also second in a row, or is first in one line and later in
    /// another.
    fn names_come_again(self) -> bool {
        let words = |line: &'a str| line.split(|c: char| c.is_whitespace() || ",;|:\"".contains(c));
        let first: HashSet<_> =
            self.lines().filter_map(|it| words(it.1).next()).filter(|it| is_marked(it)).collect();
        self.rows().flatten().any(|(_, cells)| cells.get(1).is_some_and(|name| is_marked(name)))
            || self.lines().flat_map(|it| words(it.1).skip(1)).any(|word| first.contains(word))
    }

    /// Whether the rows make a matrix after their names.
    fn is_square(self) -> bool {
        let height = self.lines().count();
        height > 2 && self.rows().all(|row| row.is_ok_and(|(_, cells)| cells.len() == height + 1))
    }

    /// Whether a line like `#red,bo` is a row of words under a CSV header. CSV has no comments.
    fn are_under_a_header(self) -> bool {
        let mut rows = self.rows().flatten().skip_while(|row| is_marked(&row.1[0]));
        let header =
            rows.next().filter(|row| !self.splitter.is_spaced() && headed_ends(&row.1).is_some());
        let is_word = |name: &str| is_marked(name) && name[1..].starts_with(char::is_alphabetic);
        header.is_some_and(|header| {
            rows.any(|(_, cells)| cells.len() == header.1.len() && is_word(&cells[0]))
        })
    }

    pub fn has_marked_names(self) -> bool {
        self.marks != Marks::Comments
    }

    /// networkx starts adjacency lists with the command that wrote them, and the time.
    pub fn is_by_networkx(self) -> bool {
        self.text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
    }

    /// The rows that are not blank, without the sign in `a - b`.
    pub fn rows(self) -> impl Iterator<Item = Result<Row, InputError>> + Clone + use<'a> {
        let rows = self.lines().map(move |(number, line)| {
            let mut cells = self.splitter.cells(line, number)?;
            if self.splitter.is_spaced() && cells.len() > 2 && is_connector(&cells[1]) {
                cells.remove(1);
            }
            Ok((number, cells))
        });
        rows.filter(|row| !matches!(row, Ok((_, cells)) if cells.iter().all(String::is_empty)))
    }

    /// The text of each row. A quoted cell of a CSV file may hold line breaks.
    pub fn lines(self) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        let is_signed = self.is_by_networkx();
        let (mut lines, mut end) = ((1..).zip(self.text.split_inclusive('\n')), 0);
        let is_open = |line: &str| line.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
        std::iter::from_fn(move || {
            loop {
                let ((number, line), start) = (lines.next()?, end);
                end += line.len();
                if !is_row(line.trim(), self.has_marked_names() && !(is_signed && number == 1)) {
                    continue;
                }
                let opens = |(at, _)| {
                    str::trim_end_matches(&line[..at], ' ')
                        .chars()
                        .last()
                        .is_none_or(|c| ",;|\t".contains(c))
                };
                if !self.splitter.is_spaced()
                    && line.contains('"')
                    && is_open(line)
                    && line.match_indices('"').any(opens)
                {
                    lines.by_ref().inspect(|next| end += next.1.len()).find(|next| is_open(next.1));
                }
                return Some((number, self.text[start..end].trim()));
            }
        })
    }

    /// A warning if it is in doubt whether a line that starts with `#` or `%` is a comment.
    pub fn doubt(self) -> Option<String> {
        let (first_line, first) = self
            .rows()
            .flatten()
            .next()
            .filter(|_| self.marks != Marks::Names && has_marked_line(self.text))?;
        let (number, _) =
            numbered_lines(self.text).filter(|it| is_marked(it.1)).find(|&(number, line)| {
                let cells = self.splitter.cells(line, number).unwrap_or_default();
                let is_like_the_first =
                    || cells.len() == first.len() && is_number(&cells[1]) == is_number(&first[1]);
                cells.len() > 1
                    && headed_ends(&cells).is_none()
                    && (number > first_line || is_like_the_first())
            })?;
        Some(if self.has_marked_names() {
            format!(
                "line {number} is taken as an edge; put a space after its first sign if it is a comment"
            )
        } else {
            format!("line {number} is taken as a comment; quote its first name if it is an edge")
        })
    }
}

/// Excel may name its separator on a line of its own.
fn is_row(line: &str, has_marked_names: bool) -> bool {
    let names_separator = line.len() <= 5 && line.starts_with("sep=");
    !(line.bytes().all(|byte| b",;".contains(&byte)) || names_separator)
        && (!is_comment(line) || has_marked_names && is_marked(line))
}
