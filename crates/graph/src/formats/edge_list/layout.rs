//! Finds the title, the header and the columns of an edge list.

use fracopt_io::text::InputError;

use crate::formats::records::{Row, headed_ends};
use crate::formats::splitter::is_number;

/// How far down a header may be, under a title.
const TITLE_LINES: usize = 6;

/// Which rows and cells hold the edges.
pub struct Layout {
    /// The rows above the first edge.
    pub skip: usize,
    pub ends: [usize; 2],
}

impl Layout {
    /// From the first rows of the file.
    pub fn detect(head: &[Row], warnings: &mut Vec<String>) -> Self {
        if let Some(layout) = Self::named(head).or_else(|| Self::indexed(head)) {
            warnings.extend((layout.skip > 1).then(|| layout.warning(head)));
            return layout;
        }
        // pandas numbers the columns that have no names.
        let is_counted = |cells: &[String]| {
            cells.len() > 1 && (0..).zip(cells).all(|(at, cell)| *cell == at.to_string())
        };
        let is_worded = |row: &Row| !row.1.iter().take(2).any(|cell| is_number(cell));
        if head.len() > 1 && is_counted(&head[0].1) && head[1..].iter().all(is_worded) {
            let layout = Self { skip: 1, ends: [0, 1] };
            warnings.push(layout.warning(head));
            return layout;
        }
        // Words above rows of numbers are a header, whatever they say.
        let all_numbers = |row: &Row| row.1.iter().take(2).all(|c| c.is_empty() || is_number(c));
        let words = head.iter().take_while(|row| is_worded(row)).count();
        let is_header =
            words < head.len().min(TITLE_LINES) && head[words..].iter().all(all_numbers);
        let layout = Self { skip: if is_header { words } else { 0 }, ends: [0, 1] };
        warnings.extend((layout.skip > 0).then(|| layout.warning(head)));
        layout
    }

    /// Under a row of usual headings, unless they name vertices elsewhere too.
    fn named(head: &[Row]) -> Option<Self> {
        head.iter().take(TITLE_LINES).enumerate().find_map(|(at, (_, cells))| {
            let ends = headed_ends(cells)?;
            let uses = |end: usize| {
                head.iter().flat_map(|row| &row.1).filter(|&c| *c == cells[end]).count()
            };
            (ends.map(uses) == [1, 1]).then_some(Self { skip: at + 1, ends })
        })
    }

    /// After the column of row numbers that R and pandas write under an empty heading.
    fn indexed(head: &[Row]) -> Option<Self> {
        let header = &head.first()?.1;
        (header.len() > 2 && header[0].is_empty()).then_some(Self { skip: 1, ends: [1, 2] })
    }

    fn warning(&self, head: &[Row]) -> String {
        format!("the edges are taken to start below line {}", head[self.skip - 1].0)
    }

    /// Refuses what is nearly a matrix, since its first two columns would make a few false edges: wide rows of zeros and ones,
    /// or a wide first row that names the others.
    pub fn refuse_a_matrix(&self, head: &[Row]) -> Result<(), InputError> {
        let body = &head[self.skip..];
        let is_bit = |cell: &String| matches!(cell.parse(), Ok(0.0 | 1.0));
        let has_bits = body.len() > 2
            && body.iter().all(|(_, cells)| cells.len() > 3 && cells[1..].iter().all(is_bit));
        let has_names = head.split_first().is_some_and(|((_, header), rows)| {
            let is_named = |name: &&String| rows.iter().any(|row| row.1[0] == **name);
            let is_header = header[0].is_empty() || !is_number(&header[0]) && header.len() > 4;
            is_header
                && header.len() > 3
                && 3 * header[1..].iter().filter(is_named).count()
                    > 2 * (header.len() - 1).min(rows.len()).max(2)
        });
        if has_bits || has_names {
            let cause = "this looks like an adjacency matrix, but it is not a square of numbers; pass `--format edges` if it is an edge list";
            return Err(InputError::at(head[0].0, cause));
        }
        Ok(())
    }
}
