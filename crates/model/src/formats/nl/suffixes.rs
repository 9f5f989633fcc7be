//! The suffixes of an `.nl` file. They are hints, and are passed over, except those that state special ordered sets.

use std::collections::{BTreeMap, HashMap};

use super::stream::{Result, Stream};
use crate::Var;
use crate::formats::switches::OrderedSet;

#[derive(Default)]
pub struct Suffixes {
    /// `sosno`: each variable with the number of its set, which is negative for a set of order 2.
    sets: Vec<(usize, f64)>,
    /// `ref`: the variables' weights in their sets. Writers leave out zeros.
    weights: HashMap<usize, f64>,
}

impl Suffixes {
    /// Reads one segment, of a file with so many variables.
    pub fn read(&mut self, stream: &mut Stream, variables: usize) -> Result<()> {
        let (kind, count, name) = (stream.count()?, stream.count()?, stream.word()?);
        if name == "sos" && count > 0 {
            return Err(stream.fault(
                "the special ordered sets (SOS) that AMPL makes of piecewise-linear terms are not supported; \
                 set `option sos 0`, or state the sets by the suffixes `sosno` and `ref`",
            ));
        }
        let read_value = if kind & 4 == 0 { Stream::long } else { Stream::real };
        for _ in 0..count {
            match (kind & 3, name.as_str()) {
                (0, "sosno") => self.sets.push((stream.index(variables)?, read_value(stream)?)),
                (0, "ref") => {
                    _ = self.weights.insert(stream.index(variables)?, read_value(stream)?)
                }
                _ => _ = stream.long().and(read_value(stream))?,
            }
        }
        Ok(())
    }

    pub fn ordered_sets(&self) -> impl Iterator<Item = OrderedSet> {
        let mut sets = BTreeMap::new();
        for &(at, number) in self.sets.iter().filter(|member| member.1 != 0.0) {
            let (name, order) = (format!("sos{}", number.abs()), if number > 0.0 { 1 } else { 2 });
            let set = sets.entry(number.to_bits()).or_insert(OrderedSet {
                name,
                order,
                members: Vec::new(),
            });
            set.members.push((Var::at(at), self.weights.get(&at).copied().unwrap_or(0.0)));
        }
        sets.into_values()
    }
}
