//! Adjacency matrices, with or without the names of their rows and columns. An entry other than zero is an edge.

use std::collections::HashMap;

use fracopt_io::text::{InputError, quoted};

use super::Labels;
use super::builder::Builder;
use super::described::Described;
use super::records::{Records, Row, headed_ends};

/// Where the names are.
#[derive(Clone, Copy)]
struct Shape {
    size: usize,
    /// Whether the first line gives that size.
    has_count: bool,
    has_header: bool,
    has_index: bool,
}

/// The shape of a text that is square apart from its names. R leaves out the corner above the names
/// of the rows.
fn shape(records: Records) -> Option<Shape> {
    let mut rows = records
        .lines()
        .map(|line| cells_of(records, line).ok().map(|row| row.1).filter(|it| !it.is_empty()));
    let cells = rows.next()??;
    let (first, corner) = (cells.len(), &cells[0]);
    let width = rows.next().map_or(Some(first), |second| Some(second?.len()))?;
    let has_count = first == 1 && width > 2 && corner.parse() == Ok(width);
    let (has_header, has_index) = match records.lines().take(width + 2).count() {
        height if has_count => (height == width + 1).then_some((false, false))?,
        height if height == width => {
            [first + 1 == width || entry(corner).is_none() || corner.is_empty(); 2].into()
        }
        height if height == width + 1 => (true, false),
        height if height + 1 == width => (false, true),
        _ => return None,
    };
    Some(Shape { size: width - usize::from(has_index), has_count, has_header, has_index })
}

/// A row's cells. A separator at its end stands before a blank one, unless the first row ends so too.
fn cells_of(records: Records, (number, line): (usize, &str)) -> Result<Row, InputError> {
    let (mut cells, is_open) =
        (records.splitter.cells(line, number)?, |line: &str| line.ends_with([',', ';']));
    let has_blank = is_open(line) && records.lines().next().is_some_and(|first| !is_open(first.1));
    cells.extend(has_blank.then(String::new));
    Ok((number, cells))
}

fn entry(cell: &str) -> Option<f64> {
    match cell {
        "0" | "" => Some(0.0),
        "1" => Some(1.0),
        _ if cell.eq_ignore_ascii_case("true") => Some(1.0),
        _ if cell.eq_ignore_ascii_case("false") => Some(0.0),
        _ => cell.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite()),
    }
}

/// Whether a text is a square that starts with numbers, and if so whether both its rows and its columns are named.
pub fn is_square(records: Records) -> Option<bool> {
    let shape = shape(records).filter(|shape| shape.size > 1)?;
    let mut rows = records.rows().flatten().map(|row| row.1);
    let (first, second) = (rows.next()?, rows.next()?);
    let numbers = second[1..].iter().filter(|cell| entry(cell).is_some()).count();
    (headed_ends(&first).is_none() && 2 * numbers >= second.len())
        .then_some(shape.has_header && shape.has_index)
}

pub fn read(text: &str) -> Result<Described, InputError> {
    let records = Records::of(text);
    let Shape { size, has_count, has_header, has_index } = shape(records).ok_or_else(|| {
        InputError::whole("an adjacency matrix has as many rows as columns, and this has not")
    })?;
    let mut rows = records.lines().skip(has_count.into()).map(|line| cells_of(records, line));
    let header = has_header.then(|| rows.next()).flatten().transpose()?;
    let (mut builder, mut index, mut has_edge_weights) =
        (Builder::new(size, 0, 1)?, Vec::new(), false);
    for (u, row) in (0..).zip(rows) {
        let (line, mut cells) = row?;
        if cells.len() != size + usize::from(has_index) {
            return Err(InputError::at(
                line,
                format!("this row of the matrix needs {size} entries"),
            ));
        }
        index.extend(has_index.then(|| (line, cells.remove(0))));
        for (v, cell) in (0..).zip(&cells) {
            let value = entry(cell).ok_or_else(|| {
                InputError::at(
                    line,
                    format!("{} is no entry of a matrix; write 0 for no edge", quoted(cell)),
                )
            })?;
            builder.edges.extend((value != 0.0).then_some((u, v)));
            has_edge_weights |= value != 0.0 && value != 1.0;
        }
    }
    let columns = header.map(|(line, cells)| {
        Vec::from_iter(cells.into_iter().rev().take(size).rev().map(|name| (line, name)))
    });
    let names = if has_index { index } else { columns.clone().unwrap_or_default() };
    let places = places(&names, if has_header || has_index { size } else { 0 })?;
    if let Some(columns) = columns.filter(|_| has_index) {
        let order = column_order(&places, &columns)?;
        builder.edges.iter_mut().for_each(|edge| edge.1 = order[edge.1 as usize]);
    }
    builder.edges.sort_unstable();
    let is_directed =
        builder.edges.iter().any(|&(u, v)| builder.edges.binary_search(&(v, u)).is_err());
    let mut graph = builder.finish();
    if !names.is_empty() {
        graph.labels = Labels::Named(names.into_iter().map(|name| name.1).collect());
    }
    Ok(Described { graph, weights: Vec::new(), has_edge_weights, is_directed })
}

/// The place of each of `size` distinct names.
fn places(names: &[(usize, String)], size: usize) -> Result<HashMap<&str, u32>, InputError> {
    let mut places = HashMap::new();
    if let Some((_, (line, name))) =
        (0..).zip(names).find(|(at, name)| places.insert(name.1.as_str(), *at).is_some())
    {
        return Err(InputError::at(
            *line,
            format!("two vertices of the matrix are named {}", quoted(name)),
        ));
    }
    if names.len() == size {
        Ok(places)
    } else {
        Err(InputError::whole(format!("the header of the matrix needs {size} names")))
    }
}

/// The row of each column. R puts `X` or `V` before a column's number, and a point for what is no letter or digit.
fn column_order(
    rows: &HashMap<&str, u32>,
    columns: &[(usize, String)],
) -> Result<Vec<u32>, InputError> {
    places(columns, rows.len())?;
    let as_in_r = |name: &str| name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    let by_place: HashMap<u32, String> =
        rows.iter().map(|(name, &at)| (at, as_in_r(name))).collect();
    let is_in_order = (0..).zip(columns).all(|(at, (_, name))| {
        *name == by_place[&at] || name.strip_prefix(['X', 'V']) == Some(&by_place[&at])
    });
    let row = |(at, (line, name)): (u32, &(usize, String))| {
        let cause = || {
            format!(
                "column {} has no row of its name, so this is no adjacency matrix",
                quoted(name)
            )
        };
        is_in_order
            .then_some(at)
            .or(rows.get(name.as_str()).copied())
            .ok_or_else(|| InputError::at(*line, cause()))
    };
    (0..).zip(columns).map(row).collect()
}
