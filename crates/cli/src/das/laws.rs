//! The flags of the path-gain law, applied to the library's laws.

use fracopt::das::{self, Laws};

use crate::args::das::{Law, Propagation};
use crate::failure::Failure;

type Field = fn(&mut das::Law) -> &mut f64;

impl Propagation {
    /// Each constant's flag, its values and its place in a law.
    fn constants(&mut self) -> [(&'static str, &mut Option<Vec<f64>>, Field); 7] {
        [
            ("reference-gain", &mut self.reference_gain, |law| &mut law.reference_gain),
            ("reference-distance", &mut self.reference_distance, |law| &mut law.reference_distance),
            ("breakpoint", &mut self.breakpoint, |law| &mut law.breakpoint),
            ("near-exponent", &mut self.near_exponent, |law| &mut law.near_exponent),
            ("far-exponent", &mut self.far_exponent, |law| &mut law.far_exponent),
            ("min-distance", &mut self.min_distance, |law| &mut law.min_distance),
            ("shadowing-variance", &mut self.shadowing_variance, |law| &mut law.shadowing_variance),
        ]
    }

    /// Takes over whatever `flags` give.
    pub fn update(&mut self, flags: &Self) {
        self.law = flags.law.or(self.law);
        for ((_, own, _), (_, given, _)) in
            self.constants().into_iter().zip(flags.clone().constants())
        {
            *own = given.take().or(own.take());
        }
    }

    /// Changes the laws by whatever is given.
    pub fn apply(&self, laws: &mut Laws) -> Result<(), Failure> {
        let mut laws = [&mut laws.base, &mut laws.candidate, &mut laws.femtocell];
        if let Some(kind) = self.law {
            laws.iter_mut().for_each(|law| law.continuous = kind == Law::Continuous);
        }
        for (flag, values, field) in self.clone().constants() {
            let Some(values) = values else { continue };
            if !matches!(values.len(), 1 | 3) {
                return Err(Failure::Input(format!(
                    "`--{flag}` takes one value, or three: for the base, the sites and the femtocells"
                )));
            }
            laws.iter_mut()
                .zip(values.iter().cycle())
                .for_each(|(law, value)| *field(law) = *value);
        }
        Ok(())
    }
}
