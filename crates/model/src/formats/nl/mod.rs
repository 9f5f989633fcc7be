//! AMPL's `.nl` files, after David M. Gay, *Writing .nl Files* (2005).

mod condition;
mod expression;
mod header;
mod stream;
mod suffixes;

use std::collections::HashSet;

use fracopt_io::text::{InputError, quoted};

use self::header::Header;
pub use self::header::Stub;
use self::stream::{Result, Stream};
use self::suffixes::Suffixes;
use super::sized::{Operation, Sized};
use super::switches::Switches;
use super::{Format, ModelFile, side};
use crate::{Expr, Model, Var};

struct Reader<'a> {
    stream: Stream<'a>,
    header: Header,
    model: Model,
    /// The first objective, and whether it is maximised.
    objective: (Expr, bool),
    shared: Vec<Option<Sized>>,
    switches: Switches,
    suffixes: Suffixes,
    start: Option<Vec<f64>>,
    /// The segments read so far, by letter and index.
    seen: HashSet<(char, usize)>,
    /// The entries of the `J` and the `G` segments so far.
    entries: [usize; 2],
    /// The size of all expressions so far.
    size: usize,
    /// The part of the model in hand, for messages.
    place: String,
}

pub fn read(bytes: &[u8]) -> Result<ModelFile> {
    let (mut stream, mut model) = (Stream::new(bytes), Model::new());
    let header = Header::read(&mut stream, bytes.len())?;
    for index in 0..header.stub.variables {
        let add = if header.integers.iter().any(|range| range.contains(&index)) {
            Model::integer
        } else {
            Model::continuous
        };
        add(&mut model, format!("x{index}"), f64::NEG_INFINITY, f64::INFINITY);
    }
    (0..header.stub.constraints)
        .for_each(|index| _ = model.between(format!("c{index}"), 0.0, Expr::default(), 0.0));
    let (shared, seen, objective) =
        (vec![None; header.shared], HashSet::new(), (Expr::default(), false));
    let mut reader = Reader {
        stream,
        header,
        model,
        objective,
        shared,
        switches: Switches::default(),
        suffixes: Suffixes::default(),
        start: None,
        seen,
        entries: [0; 2],
        size: 0,
        place: String::new(),
    };
    while !reader.stream.is_done() {
        reader.segment()?;
    }
    reader.finish()
}

impl Reader<'_> {
    fn fault(&self, cause: &str) -> InputError {
        self.stream.fault(format!("{}: {cause}", self.place))
    }

    fn segment(&mut self) -> Result<()> {
        let (letter, Stub { variables, constraints, .. }) =
            (self.stream.letter()?, self.header.stub.clone());
        let (limit, kind) = match letter {
            'C' | 'J' => (constraints, "constraint"),
            'O' | 'G' => (self.header.objectives, "objective"),
            'L' => (self.header.logical, "logical constraint"),
            'V' => (variables + self.shared.len(), "shared expression"),
            _ => (0, ""),
        };
        let index = if kind.is_empty() { 0 } else { self.stream.index(limit)? };
        self.place = format!("{kind} {index}");
        if letter != 'S' && !self.seen.insert((letter, index)) {
            return Err(self.stream.fault(format!("this `{letter}` segment is there twice")));
        }
        match letter {
            'C' | 'J' => {
                let part =
                    if letter == 'C' { self.expression()?.expr } else { self.linear_part(0)? };
                self.model.constraints_mut()[index].expr += part;
            }
            'O' | 'G' => {
                let maximize = letter == 'O' && self.stream.index(2)? == 1;
                let part =
                    if letter == 'O' { self.expression()?.expr } else { self.linear_part(1)? };
                if index == 0 {
                    self.objective.0 += part;
                    self.objective.1 |= maximize;
                }
            }
            'L' => _ = self.logical().map(|row| self.model.add(format!("logical{index}"), row))?,
            'V' if index >= variables => self.shared[index - variables] = Some(self.definition()?),
            'b' => (0..variables).try_for_each(|at| {
                self.range().map(|range| {
                    let variable = &mut self.model.variables_mut()[at];
                    (variable.lower, variable.upper) = range;
                })
            })?,
            'r' => (0..constraints).try_for_each(|at| {
                self.range().map(|range| {
                    let row = &mut self.model.constraints_mut()[at];
                    (row.lower, row.upper) = range;
                })
            })?,
            'x' => self.start()?,
            // A start for the duals, and the lengths of the columns.
            'd' => (0..self.stream.count()?)
                .try_for_each(|_| self.stream.long().and(self.stream.real()).map(drop))?,
            'k' => (0..self.stream.count()?).try_for_each(|_| self.stream.long().map(drop))?,
            'S' => self.suffixes.read(&mut self.stream, variables)?,
            'F' => {
                (0..3).try_for_each(|_| self.stream.long().map(drop))?;
                let name = self.stream.word()?;
                return Err(self
                    .stream
                    .fault(format!("the imported function {} is not supported", quoted(&name))));
            }
            _ => return Err(self.stream.starts_no(letter, "segment")),
        }
        Ok(())
    }

    fn linear_part(&mut self, kind: usize) -> Result<Expr> {
        let (count, mut sum) = (self.stream.count()?, Expr::default());
        self.entries[kind] += count;
        for _ in 0..count {
            let (var, value) =
                (Var::at(self.stream.index(self.header.stub.variables)?), self.stream.real()?);
            if value != 0.0 {
                sum += value * var;
            }
        }
        Ok(sum)
    }

    /// A shared expression: linear terms, and then the rest.
    fn definition(&mut self) -> Result<Sized> {
        let (count, mut terms) = (self.stream.count()?, Vec::new());
        self.stream.long()?;
        for _ in 0..count {
            let factors = vec![self.operand()?, Sized::leaf(self.stream.real()?)];
            terms.push(self.apply(Operation::Multiply, factors)?);
        }
        terms.push(self.expression()?);
        Ok(self.apply(Operation::Add, terms)?.folded())
    }

    fn range(&mut self) -> Result<(f64, f64)> {
        let stream = &mut self.stream;
        let (lower, upper) = match stream.letter()? {
            '0' => (stream.real()?, stream.real()?),
            '1' => (f64::NEG_INFINITY, stream.real()?),
            '2' => (stream.real()?, f64::INFINITY),
            '3' => (f64::NEG_INFINITY, f64::INFINITY),
            '4' => stream.real().map(|value| (value, value))?,
            '5' => return Err(stream.fault("complementarity constraints are not supported")),
            letter => return Err(stream.starts_no(letter, "range")),
        };
        Ok((side(lower), side(upper)))
    }

    /// A start. A variable that it gives no finite value starts at 0.
    fn start(&mut self) -> Result<()> {
        for _ in 0..self.stream.count()? {
            let (at, value) = (self.stream.index(self.header.stub.variables)?, self.stream.real()?);
            let start = self.start.get_or_insert_with(|| vec![0.0; self.header.stub.variables]);
            start[at] = if value.is_finite() { value } else { 0.0 };
        }
        Ok(())
    }

    fn finish(mut self) -> Result<ModelFile> {
        let Header { stub, objectives, logical, entries, binaries, .. } = self.header;
        let wanted = [
            ('b', stub.variables.min(1)),
            ('r', stub.constraints.min(1)),
            ('C', stub.constraints),
            ('O', objectives),
            ('L', logical),
        ];
        let missing = wanted
            .into_iter()
            .find(|&(letter, count)| (0..count).any(|index| !self.seen.contains(&(letter, index))));
        // SCIP counts the entries of its nonlinear rows and writes no `J` for them, nor any `k`. A cut would show in `G`.
        let lacks_j = !self.seen.contains(&('k', 0)) && self.entries[1] > 0;
        let short = ['J', 'G']
            .into_iter()
            .zip(self.entries.into_iter().zip(entries))
            .find(|&(letter, (read, stated))| read < stated && !(letter == 'J' && lacks_j));
        if let Some(letter) = missing.map(|entry| entry.0).or(short.map(|entry| entry.0)) {
            return Err(InputError::whole(format!(
                "a `{letter}` segment that the header promises is missing; it may have been cut short"
            )));
        }
        for variable in &mut self.model.variables_mut()[binaries] {
            (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(1.0));
        }
        let mut warnings = Vec::new();
        for set in self.suffixes.ordered_sets() {
            if set.members.len() <= set.order && warnings.is_empty() {
                warnings.push(format!(
                    "the special ordered set {} is too small to restrict anything; an .nl file keeps a variable in only \
                     one set, so write sets that overlap to an LP file",
                    quoted(&set.name)
                ));
            }
            self.switches.ordered_set(&mut self.model, set).map_err(InputError::whole)?;
        }
        if let Some(start) = &mut self.start {
            start
                .iter_mut()
                .zip(self.model.variables())
                .for_each(|(value, it)| *value = value.min(it.upper).max(it.lower));
            self.switches.complete(start);
        }
        self.model.set_objective(self.objective.0, self.objective.1);
        warnings.extend(
            (objectives > 1)
                .then(|| format!("it has {objectives} objectives, and only the first is used")),
        );
        Ok(ModelFile {
            stub: Some(stub),
            start: self.start,
            ..ModelFile::new(self.model, &self.switches, Format::Nl, warnings)
        })
    }
}
