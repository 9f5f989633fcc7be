//! The rows of a worksheet in an `.xlsx` file.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{DecimalMark, MAX_CELLS, Row, numbers};
use crate::packed::{self, MAX_BYTES, damaged};
use crate::text::{InputError, quoted};

/// The most cells that the merged ranges of a sheet may fill.
const MAX_MERGED: usize = MAX_CELLS / 10;

/// What stands for a formula that was never computed.
pub(super) const UNSAVED: &str = "a formula with no saved value";
pub(super) const RECALCULATE: &str = "recalculate the workbook in a spreadsheet, and save it";

/// A sheet's rows, and what the user should hear of.
type Sheet = (Vec<Row>, Option<String>);

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The rows of the sheet with a name, or else of the only one that holds a table of numbers. A row's line
/// is its number in the sheet.
pub(super) fn rows(bytes: &[u8], name: Option<&str>) -> Result<Sheet, InputError> {
    let (mut archive, mut left) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, MAX_BYTES);
    for at in 0..archive.len() {
        left -= packed::measure(archive.by_index(at).map_err(damaged)?, left)?;
    }
    // A program that cannot compute formulas saves 0 for them, and asks the spreadsheet to compute all when it opens the file.
    let mut settings = String::new();
    _ = archive.by_name("xl/workbook.xml").map(|mut file| file.read_to_string(&mut settings));
    let is_stale = ["\"1", "'1", "\"true", "'true"]
        .iter()
        .any(|it| settings.contains(&format!("fullCalcOnLoad={it}")));
    let mut book: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(|_| {
        InputError::whole("this zip archive is no .xlsx workbook; save the table as .xlsx or CSV")
    })?;
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        book.sheets_metadata().iter().filter(is_table).map(|it| it.name.clone()).collect();
    let listed =
        |names: Vec<&String>| names.iter().map(|it| quoted(it)).collect::<Vec<_>>().join(", ");
    if let Some(name) = name {
        let found = names.iter().find(|known| known.to_lowercase() == name.to_lowercase());
        let unknown = || {
            format!(
                "no sheet is named {}; they are {}",
                quoted(name),
                listed(names.iter().collect())
            )
        };
        return sheet(&mut book, found.ok_or_else(|| InputError::whole(unknown()))?, is_stale);
    }
    let mut sheets = Vec::new();
    for name in &names {
        sheets.push((name, sheet(&mut book, name, is_stale)?));
    }
    if sheets.iter().any(|(_, (rows, _))| rows.iter().any(Row::has_number)) {
        sheets.retain(|(_, (rows, _))| rows.iter().any(Row::has_number));
    } else {
        sheets.truncate(1);
    }
    if sheets.len() > 1 {
        let names = listed(sheets.iter().map(|sheet| sheet.0).collect());
        return Err(InputError::whole(format!(
            "the sheets {names} all hold numbers; name one with `--sheet`, or for the sites `--sites-sheet`"
        )));
    }
    Ok(sheets.pop().map(|sheet| sheet.1).unwrap_or_default())
}

/// The cells that are not blank, by row and column.
type Cells = BTreeMap<(u32, u32), String>;

/// A sheet's cells, and a warning if its formulas may not have been computed.
fn cells(
    book: &mut Workbook,
    name: &str,
    is_stale: bool,
) -> Result<(Cells, Option<String>), XlsxError> {
    let (mut reader, mut cells) = (book.worksheet_cells_reader(name)?, Cells::new());
    let (mut zeros, mut has_others) = (Vec::new(), false);
    while let Some(cell) = reader.next_cell_with_formula()? {
        let mut text = text(&cell.value);
        match text.as_str() {
            _ if cell.formula.is_none() => {}
            _ if cell.value == DataRef::Empty => text = UNSAVED.into(),
            "0" => zeros.push(cell.pos),
            _ => has_others = true,
        }
        cells.extend((!text.trim().is_empty()).then_some((cell.pos, text)));
    }
    if is_stale && !has_others {
        cells.extend(zeros.drain(..).map(|place| (place, UNSAVED.into())));
    }
    let warning = zeros.first().filter(|_| is_stale || !has_others).map(|(row, _)| {
        format!("line {}: a formula has the saved value 0, and may never have been computed; {RECALCULATE}", row + 1)
    });
    Ok((cells, warning))
}

fn sheet(book: &mut Workbook, name: &str, is_stale: bool) -> Result<Sheet, InputError> {
    let ((mut cells, warning), mut filled) = (cells(book, name, is_stale).map_err(damaged)?, 0);
    // A merged cell holds for all of its rows. Only a number does for its columns, since text is a title.
    for merged in book.merge_cells_by_sheet_name(name).map_err(damaged)? {
        let Some(text) = cells.get(&merged.start).cloned() else { continue };
        let last = cells.last_key_value().map_or(0, |cell| cell.0.0).min(merged.end.0);
        let right = if numbers::is_number(&text) { merged.end.1 } else { merged.start.1 };
        let (rows, columns) = (merged.start.0..=last, merged.start.1..=right);
        filled += rows.size_hint().0.saturating_mul(columns.size_hint().0).min(MAX_CELLS + 1);
        if filled > MAX_MERGED {
            let cause = format!("sheet {} merges over {MAX_MERGED} cells", quoted(name));
            return Err(InputError::whole(cause));
        }
        rows.for_each(|row| {
            cells.extend(columns.clone().map(|column| ((row, column), text.clone())))
        });
    }
    let cells: Vec<_> = cells.into_iter().collect();
    let lines = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    let width = |line: &[((u32, u32), String)]| line[line.len() - 1].0.1 as usize + 1;
    if lines().map(width).sum::<usize>() > MAX_CELLS {
        let cause = format!("sheet {} spans over {MAX_CELLS} cells", quoted(name));
        return Err(InputError::whole(cause));
    }
    let row = |line: &[((u32, u32), String)]| {
        let mut texts = vec![""; width(line)];
        line.iter().for_each(|((_, column), text)| texts[*column as usize] = text);
        Row::new(line[0].0.0 as usize + 1, texts.into_iter())
    };
    Ok((lines().filter_map(row).collect(), warning))
}

/// A cell as a text file would hold it. A formula counts by its saved value.
fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => {
            // No decimal comma among the text cells may make 1234 of 1.234.
            let text = value.to_string();
            let other = numbers::parse(&text, DecimalMark::Comma);
            if other.is_some_and(|other| other != *value) { text + "0" } else { text }
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(value) => format!("date {value}"),
        DataRef::Error(error) => error.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::super::Table;
    use super::*;

    /// A workbook whose sheets are lists of `CELL=VALUE`, and then perhaps `merged RANGE`.
    fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |path: &str, text: String| {
            zip.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        };
        let (mut names, mut links) = (String::new(), String::new());
        let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        for (at, (name, cells)) in sheets.iter().enumerate() {
            names += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="r{at}"/>"#);
            links += &format!(
                r#"<Relationship Id="r{at}" Type="{kind}/worksheet" Target="worksheets/{at}.xml"/>"#
            );
            let (cells, merged) = cells.split_once(" merged ").unwrap_or((cells, "A99:A99"));
            let cell = |cell: &str| match cell.split_once('=').unwrap() {
                (place, "formula") => format!(r#"<c r="{place}"><f>20*2</f><v></v></c>"#),
                (place, "zero") => format!(r#"<c r="{place}"><f>20*2</f><v>0</v></c>"#),
                (place, "forty") => format!(r#"<c r="{place}"><f>20*2</f><v>40</v></c>"#),
                (place, value) if value.parse::<f64>().is_ok() => {
                    format!(r#"<c r="{place}"><v>{value}</v></c>"#)
                }
                (place, text) => {
                    format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#)
                }
            };
            let cells: String = cells.split(' ').map(cell).collect();
            add(
                &format!("xl/worksheets/{at}.xml"),
                format!(
                    r#"<worksheet><sheetData><row>{cells}</row></sheetData><mergeCells><mergeCell ref="{merged}"/></mergeCells></worksheet>"#
                ),
            );
        }
        let stale = if sheets[0].0 == "Stale" { r#"<calcPr fullCalcOnLoad="1"/>"# } else { "" };
        add(
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{kind}"><sheets>{names}</sheets>{stale}</workbook>"#),
        );
        add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
        let main = format!(
            r#"<Relationship Id="r" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>"#
        );
        add("_rels/.rels", format!("<Relationships>{main}</Relationships>"));
        zip.finish().unwrap().into_inner()
    }

    #[test]
    fn a_formula_that_was_never_computed_is_no_zero() {
        let read = |name, cells: &str| {
            let table = Table::read(
                &workbook(&[(name, &format!("A1=user B1=a C1=b A2=u {cells}"))]),
                None,
                None,
            )
            .unwrap();
            (table.number(&table.rows[0], 1).map_err(|error| error.cause), table.warnings.len())
        };
        assert!(read("Stale", "B2=zero C2=5").0.unwrap_err().contains("recalculate"));
        assert_eq!(read("Stale", "B2=zero C2=forty"), (Ok(0.0), 1));
        assert_eq!(read("Saved", "B2=zero C2=5"), (Ok(0.0), 1));
        assert_eq!(read("Saved", "B2=zero C2=forty"), (Ok(0.0), 0));
    }

    #[test]
    fn the_one_sheet_with_numbers_is_read_or_one_is_asked_for() {
        let (notes, may) =
            (("Notes", "A1=hello"), ("May", "B1=Survey B3=user C3=a B4=東京 C4=1.234"));
        let first = |sheets: &[(&str, &str)], mark, name| {
            let table =
                Table::read(&workbook(sheets), mark, name).map_err(|error| error.to_string())?;
            table.number(&table.rows[0], 1).map_err(|error| error.to_string())
        };
        assert_eq!(first(&[notes, may], None, None), Ok(1.234));
        let both = [may, ("June", "A1=user B1=a A2=u B2=7")];
        assert!(first(&both, None, None).unwrap_err().contains("`--sheet`"));
        assert_eq!(first(&both, None, Some("JUNE")), Ok(7.0));
        assert!(first(&both, None, Some("July")).unwrap_err().contains("`May`, `June`"));
        assert!(
            first(&[may], Some(DecimalMark::Comma), None)
                .unwrap_err()
                .starts_with("line 4: row `東京`")
        );
        assert!(
            first(&[("A", "A1=user B1=a A2=u B2=formula")], None, None)
                .unwrap_err()
                .contains("no saved value")
        );
        for merged in
            ["A1=user B1=a A2=5 merged A2:B2", "A1=user B1=gains B2=a A3=u B3=5 merged A1:A2"]
        {
            let table = Table::read(&workbook(&[("A", merged)]), None, None).unwrap();
            assert_eq!(
                table.rows.last().map(|row| (row.cell(1), table.header.cell(0))),
                Some(("5", "user"))
            );
        }
        let far: Vec<String> = (1..4000).map(|row| format!("XFD{row}=1")).collect();
        assert!(first(&[("Far", &far.join(" "))], None, None).unwrap_err().contains("spans over"));
        let merged = first(&[("Wide", "A1=5 A400=1 merged A1:XFD400")], None, None).unwrap_err();
        assert!(merged.contains("merges over 5000000 cells"), "{merged}");
    }
}
