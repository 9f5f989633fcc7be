//! Feeds bytes to every reader of graphs, tables and models. None may panic.
//!
//! Under `cargo fuzz` this is the target. Built plainly, it replays the files that it is given.

#![cfg_attr(fuzzing, no_main)]

use fracopt_radio::tables::{Layout, Sheet, SheetOptions, Units};

const GRAPH_FORMATS: [&str; 15] = [
    "dimacs",
    "dimacs-binary",
    "pace",
    "metis",
    "mtx",
    "graph6",
    "edges",
    "counted-edges",
    "graphml",
    "gml",
    "pajek",
    "dot",
    "adjacency-lists",
    "adjacency-matrix",
    "nde",
];
const MODEL_FORMATS: [&str; 4] = ["frac", "lp", "mps", "nl"];

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A graph of millions of vertices is within the limits, and would take most of the time.
    if !bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| (6..=8).contains(&digits.len())) {
        read(bytes);
    }
});

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        println!("{path}: {} readings", read(&std::fs::read(&path)?));
    }
    Ok(())
}

/// Reads the bytes by their content and in one format that their length picks, uses what comes of it, and
/// counts the readings that succeed.
fn read(bytes: &[u8]) -> usize {
    let (pick, mut count) = (|names: &[&'static str]| names[bytes.len() % names.len()], 0);
    for format in [None, pick(&GRAPH_FORMATS).parse().ok()] {
        for read in
            fracopt_graph::formats::read(bytes, format).into_iter().flat_map(|file| file.graphs)
        {
            let last = read.graph().vertex_count().checked_sub(1);
            count += usize::from(last.is_none_or(|vertex| !read.label(vertex).is_empty()));
            _ = fracopt_graph::formats::read_weights(bytes, &read);
        }
        _ = fracopt_graph::formats::read_weighted(bytes, format);
    }
    for format in [None, pick(&MODEL_FORMATS).parse().ok()] {
        if let Ok(file) = fracopt_model::formats::read(bytes, format) {
            _ = file.model.check(&vec![1.0; file.model.variables().len()]);
            _ = file.model.violation(&vec![1.0; file.model.variables().len()]);
            let name = |it: fracopt_model::Var| &file.model.variables()[it.index()].name[..];
            count += usize::from(
                !fracopt_model::Model::show_with(file.model.objective(), &name).is_empty(),
            );
        }
    }
    for layout in [None, Some(Layout::Long)] {
        let mut options = SheetOptions::default();
        (options.layout, options.blank_is_no_signal) = (layout, layout.is_some());
        options.services = bytes.len().is_multiple_of(2);
        let snapshots = Sheet::read_snapshots(bytes, &options, "hour").into_iter().flatten();
        for sheet in snapshots.map(|(_, sheet)| sheet).chain(Sheet::read_with(bytes, &options)) {
            count += usize::from(sheet.sites().is_ok());
            count += [Units::Linear, Units::LossDb(90.0)]
                .into_iter()
                .flat_map(|units| sheet.survey(units))
                .count();
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    const PIECES: [&str; 20] = [
        "\n",
        " ",
        ",",
        ";",
        "\"",
        "-",
        "0",
        "1e999",
        "nan",
        "18446744073709551615",
        "4294967296",
        "é",
        "\u{feff}",
        "(",
        "^",
        "/",
        ":",
        "<=",
        "\0",
        "\r",
    ];

    #[test]
    fn no_mutation_of_a_sample_makes_a_reader_panic() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/seeds")).unwrap();
        for path in folder.map(|entry| entry.unwrap().path()) {
            let (sample, random) =
                (std::fs::read(&path).unwrap(), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
            assert!(read(&sample) > 0, "{}", path.display());
            for _ in 0..1500 {
                let mut bytes = sample.clone();
                for _ in 0..random.random_range(1..4) {
                    let start = random.random_range(0..=bytes.len());
                    let end =
                        bytes.len().min(start + [0, 1, 1, 3, 1000][random.random_range(0..5)]);
                    let from = random.random_range(0..sample.len());
                    let piece = match random.random_range(0..3) {
                        0 => &sample[from..sample.len().min(from + 12)],
                        1 => PIECES.choose(random).unwrap().as_bytes(),
                        _ => &[],
                    };
                    bytes.splice(start..end, piece.iter().copied());
                }
                read(&bytes);
            }
        }
    }
}
