//! Special ordered sets, semi-continuous variables and conditions, written with binaries and conditional rows.
//!
//! The rewriting is exact, and needs no bound on any variable. Its binaries come after the file's own variables.

use fracopt_io::text::quoted;

use crate::{Affine, Constraint, Expr, Function, Model, Node, Var, abs, max, sqrt};

/// The binaries that have been added, each with a formula that is 0 or less exactly where it is 1.
#[derive(Default)]
pub struct Switches(Vec<Expr>);

/// Variables of which at most `order` are not zero, and those are neighbours by weight.
pub struct OrderedSet {
    pub name: String,
    pub order: usize,
    pub members: Vec<(Var, f64)>,
}

impl OrderedSet {
    /// The order that a word such as `S2` gives.
    pub fn order_of(word: &str) -> Option<usize> {
        ["S1", "S2"].iter().position(|known| known.eq_ignore_ascii_case(word)).map(|at| at + 1)
    }
}

impl Switches {
    fn add(&mut self, model: &mut Model, name: &str, test: Expr) -> Var {
        self.0.push(test);
        model.binary(name)
    }

    /// The number of binaries.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The formulas, to be changed along with their rows.
    pub fn tests_mut(&mut self) -> &mut [Expr] {
        &mut self.0
    }

    /// Appends the binaries' values to the values of the file's own variables. A binary inside an `if` may depend on a
    /// later binary, though never on itself, so the values settle.
    pub fn complete(&self, values: &mut Vec<f64>) {
        let first = values.len();
        values.resize(first + self.count(), 0.0);
        for _ in 0..=self.count() {
            let before = values.clone();
            for (at, test) in (first..).zip(&self.0) {
                values[at] = test.evaluate(values).is_some_and(|value| value <= 0.0).into();
            }
            if *values == before {
                break;
            }
        }
    }

    /// Lets a variable be 0 as well as within its bounds.
    pub fn semi_continuous(&mut self, model: &mut Model, var: Var) {
        let variable = &mut model.variables_mut()[var.index()];
        let (lower, upper, name) =
            (variable.lower, variable.upper, format!("{}.off", variable.name));
        if !(lower..=upper).contains(&0.0) {
            (variable.lower, variable.upper) = (lower.min(0.0), upper.max(0.0));
            let off = self.add(model, &name, abs(var));
            model.add(&name, Constraint::between(0.0, var, 0.0).only_if(off, true));
            model.add(&name, Constraint::between(lower, var, upper).only_if(off, false));
        }
    }

    /// Each binary says that the members up to some place are zero. If the binary is 0, the members from `order` places
    /// after that are zero. Branching on the binary is the rule of Beale and Tomlin (1970).
    pub fn ordered_set(&mut self, model: &mut Model, set: OrderedSet) -> Result<(), String> {
        let OrderedSet { name, order, mut members } = set;
        members.sort_by(|a, b| (a.1 + 0.0).total_cmp(&(b.1 + 0.0)));
        let mut seen = std::collections::HashSet::new();
        if let Some((twice, _)) = members.iter().find(|member| !seen.insert(member.0)) {
            let twice = quoted(&model.variables()[twice.index()].name);
            return Err(format!("the special ordered set {} has {twice} twice", quoted(&name)));
        }
        if let Some(tie) = members.windows(2).find(|pair| order > 1 && pair[0].1 == pair[1].1) {
            let (name, weight) = (quoted(&name), tie[0].1);
            return Err(format!(
                "two members of the special ordered set {name} have the weight {weight}, so it has no order"
            ));
        }
        let mut earlier = None::<Var>;
        for (at, (own, later)) in members.iter().zip(members.iter().skip(order)).enumerate() {
            let (name, unless) =
                (format!("{name}.past{}", at + 1), earlier.map_or(0.into(), |it| 1.0 - it));
            let past = self.add(model, &name, abs(own.0) + unless);
            model.add(&name, Constraint::between(0.0, own.0, 0.0).only_if(past, true));
            model.add(&name, Constraint::between(0.0, later.0, 0.0).only_if(past, false));
            if let Some(earlier) = earlier.replace(past) {
                model.at_most(&name, past, earlier);
            }
        }
        Ok(())
    }

    /// A formula that is 1 where `value <= 0`, and otherwise 0.
    pub fn at_most_zero(&mut self, model: &mut Model, value: Expr) -> Expr {
        if let Some(value) = value.constant() {
            return f64::from(value <= 0.0).into();
        }
        let name = format!("condition{}", self.count() + 1);
        let holds = self.add(model, &name, value.clone());
        let is_whole =
            |&(at, weight): &(usize, f64)| model.variables()[at].integer && weight.fract() == 0.0;
        let rows = match Affine::of(&value).filter(|it| it.terms.iter().all(is_whole)) {
            Some(Affine { terms, constant }) => {
                let (sum, most) = (Affine { terms, constant: 0.0 }.to_expr(), (-constant).floor());
                [(sum.clone(), most), (sum, most + 1.0)]
            }
            // Rows hold to a tolerance, and domains exactly. The root keeps the first inequality exact, and the
            // denominator makes the second strict.
            None => {
                let exact = 0.0 * sqrt(max([-value.clone(), -holds]));
                let strict = 0.0 / (max([value.clone(), 0.into()]) + holds);
                [(value.clone() + exact, 0.0), (value + strict, 0.0)]
            }
        };
        let [(below, most), (above, least)] = rows;
        model.add(&name, Constraint::between(f64::NEG_INFINITY, below, most).only_if(holds, true));
        model.add(&name, Constraint::between(least, above, f64::INFINITY).only_if(holds, false));
        holds.into()
    }
}

/// A formula that equals `expr` where `on` is 1, and has some value wherever `on` is 0.
pub fn defined_unless(expr: &Expr, on: &Expr) -> Expr {
    let harmless = |argument: &Expr| {
        let argument = defined_unless(argument, on);
        if argument.constant().is_some_and(|value| value > 0.0) {
            argument
        } else {
            on.clone() * argument + (1.0 - on.clone())
        }
    };
    match expr.node() {
        Node::Ratio(numerator, denominator) => {
            defined_unless(numerator, on) / harmless(denominator)
        }
        Node::Function(function, argument) if *function != Function::Exp => {
            function.of(harmless(argument))
        }
        _ => expr.map_parts(|part| defined_unless(part, on)),
    }
}
