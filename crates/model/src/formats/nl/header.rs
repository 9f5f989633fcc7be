//! The ten lines that open an `.nl` file, and the `.sol` file that answers it.

use std::fmt::Write;
use std::ops::Range;

use super::stream::{Encoding, Result, Stream};

/// What a `.sol` file must repeat of its `.nl` file.
#[derive(Clone, Debug)]
pub struct Stub {
    /// The numbers on the first line: how many options, the options, and perhaps a tolerance.
    options: Vec<f64>,
    pub(crate) variables: usize,
    pub(crate) constraints: usize,
}

impl Stub {
    /// A `.sol` file with a message, AMPL's `solve_result_num`, and the duals and the variables' values if there are any.
    /// Those past the file's own constraints and variables are left out.
    pub fn solution(&self, message: &str, code: u16, duals: &[f64], values: &[f64]) -> String {
        let count = self.options[0] as usize;
        let (duals, values) = (
            duals.get(..self.constraints).unwrap_or_default(),
            values.get(..self.variables).unwrap_or_default(),
        );
        // When the second option is 3, a tolerance follows the sizes and counts as two options.
        let tolerance = (count >= 2 && self.options[2] == 3.0)
            .then(|| self.options.get(count + 1).copied().unwrap_or(0.0));
        let stated = count + 2 * tolerance.iter().len();
        let sizes =
            [self.constraints, duals.len(), self.variables, values.len()].map(|size| size as f64);
        let mut text = format!("{}\n\nOptions\n{stated}\n", message.replace('\n', " "));
        for number in self.options[1..=count]
            .iter()
            .chain(&sizes)
            .chain(&tolerance)
            .chain(duals)
            .chain(values)
        {
            let _ = writeln!(text, "{number}");
        }
        text + &format!("objno 0 {code}\n")
    }
}

pub struct Header {
    pub stub: Stub,
    pub objectives: usize,
    pub logical: usize,
    pub shared: usize,
    /// The entries of all `J` segments, and of all `G` segments.
    pub entries: [usize; 2],
    pub integers: [Range<usize>; 4],
    pub binaries: Range<usize>,
}

impl Header {
    /// Reads the header of a file of `length` bytes, and sets the stream's encoding.
    pub fn read(stream: &mut Stream, length: usize) -> Result<Self> {
        let kind = stream.letter()?;
        if !matches!(kind, 'g' | 'b') {
            return Err(stream.fault("an .nl file starts with `g` or `b`"));
        }
        let options = stream.header_line(1)?;
        if options[0] >= options.len() as f64 {
            return Err(stream.fault("the line has fewer options than it says"));
        }
        let mut lines = [[0; 6]; 9];
        for (at, (line, least)) in lines.iter_mut().zip([3, 2, 2, 3, 2, 5, 2, 2, 5]).enumerate() {
            line.iter_mut()
                .zip(stream.header_line(least)?)
                .for_each(|(count, value)| *count = value.min(1e15) as usize);
            if matches!(at, 0 | 8) && line.iter().any(|&count| count > length) {
                return Err(stream.fault(
                    "the header counts more than the file can hold; it may have been cut short",
                ));
            }
        }
        let [
            [variables, constraints, objectives, .., logical],
            _,
            _,
            [in_rows, in_objectives, in_both, ..],
            [_, _, arithmetic, ..],
            discrete,
            [by_rows, by_objectives, ..],
            _,
            shared,
        ] = lines;
        let [binary, integer, of_both, of_rows, of_objectives, _] = discrete;
        // Each group of variables has its integers last, and linear binaries and integers end the list.
        let ends = [
            (in_both, of_both),
            (in_rows, of_rows),
            (in_objectives.max(in_rows), of_objectives),
            (variables, binary + integer),
        ];
        if ends.iter().any(|&(end, count)| count > end || end > variables) {
            return Err(stream.fault("the header's counts of variables do not add up"));
        }
        stream.encoding = match (kind, arithmetic) {
            ('g', _) => Encoding::Text,
            (_, 0 | 1) => Encoding::LittleEndian,
            (_, 2) => Encoding::BigEndian,
            _ => return Err(stream.fault("its numbers are not IEEE; write it as text")),
        };
        Ok(Self {
            stub: Stub { options, variables, constraints },
            objectives,
            logical,
            shared: shared[..5].iter().sum(),
            entries: [by_rows, by_objectives],
            integers: ends.map(|(end, count)| end - count..end),
            binaries: variables - integer - binary..variables - integer,
        })
    }
}
