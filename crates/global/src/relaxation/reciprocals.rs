//! Linear rows times the reciprocal of each linear denominator.
//!
//! With `t = 1 / d` and `y = t x`, a ratio over `d` is linear in `y` and `t`, and so is `t` times any row. Each ratio thus
//! gets a copy of Charnes and Cooper's LP (Konno and Fukaishi, 2000). McCormick's envelopes of `t x`, and of `t` times each
//! row, tie the copies to `x`. Their columns are numbered after the graph's nodes, and are never branched on.

use std::collections::BTreeMap;

use fracopt_expr::{Id, Linear, Operator, Program, Ranges, Side};
use fracopt_numerics::Interval;

use super::cut::Cut;

const RECIPROCAL: Operator = Operator::Power(-1.0);
/// With fewer ratios than this, or more variables for each, narrowing the denominators by small LPs is faster.
const FEW_RATIOS: usize = 8;
const VARIABLES_PER_RATIO: usize = 2;
/// The most variables and entries of rows in all copies together.
const MAX_ENTRIES: usize = 100_000;

/// What a further column stands for.
enum Column {
    /// The value of a row's node, between its sides.
    Row(Id, Interval),
    /// The reciprocal of a node.
    Reciprocal(Id),
    /// A factor times a reciprocal. Only the ends of the factor's range that are finite in `ends` give planes, since the others
    /// follow from rows.
    Product { arguments: [Id; 2], ends: Interval },
}

#[derive(Default)]
pub struct Reciprocals {
    first: Id,
    columns: Vec<Column>,
    /// The linear equations that hold among the columns.
    pub equations: Vec<Cut>,
}

impl Reciprocals {
    /// The columns for each linear denominator that some ranges keep from zero, if there are many.
    pub fn of(program: &Program, ranges: &[Interval]) -> Option<Self> {
        let graph = &program.graph;
        let mut ratios = BTreeMap::<Id, Vec<(Id, Linear)>>::new();
        for (node, operator, arguments) in program.operations() {
            if operator == Operator::Ratio
                && arguments.iter().all(|&it| graph.is_affine_node(it))
                && !ranges[arguments[1]].contains(0.0)
            {
                ratios.entry(arguments[1]).or_default().push((node, graph.linear(arguments[0])));
            }
        }
        let rows = program.unconditional_rows().filter(|row| graph.is_affine_node(row.node));
        let rows = Vec::from_iter(rows.map(|row| (row, graph.linear(row.node))));
        let copied =
            program.variables.len() + rows.iter().map(|it| it.1.terms.len()).sum::<usize>();
        let is_inside = graph.used_by(ratios.values().flatten().map(|it| it.0));
        let variables = is_inside[..program.variables.len()].iter().filter(|&&it| it).count();
        let are_many = ratios.len() >= FEW_RATIOS.max(variables / VARIABLES_PER_RATIO);
        (are_many && ratios.len() * copied <= MAX_ENTRIES).then_some(())?;
        let (mut all, mut row_columns) =
            (Self { first: ranges.len(), ..Self::default() }, BTreeMap::new());
        for (&denominator, ratios) in &ratios {
            let t = all.add(Column::Reciprocal(denominator));
            let denominator = graph.linear(denominator);
            let mut products = BTreeMap::new();
            for variable in ratios.iter().flat_map(|it| it.1.nodes()).chain(denominator.nodes()) {
                let ends = own_ends(program, variable, ranges[variable]);
                let product = Column::Product { arguments: [variable, t], ends };
                products.entry(variable).or_insert_with(|| all.add(product));
            }
            let times_t = |linear: &Linear| {
                let terms = linear.terms.iter().map(|it| Some((*products.get(&it.0)?, it.1)));
                let terms: Option<Vec<_>> = terms.chain([Some((t, linear.constant))]).collect();
                Some(Linear::new(terms?, 0.0))
            };
            all.equate(times_t(&denominator)?, 1.0.into());
            for (ratio, numerator) in ratios {
                all.equate(times_t(numerator)?, Linear::of(*ratio));
            }
            for (at, (row, linear)) in rows.iter().enumerate().filter(|it| it.1.1.terms.len() > 1) {
                let Some(multiple) = times_t(linear) else { continue };
                let value = *row_columns.entry(at).or_insert_with(|| {
                    let value = all.add(Column::Row(row.node, row.sides));
                    all.equate(linear.clone(), Linear::of(value));
                    value
                });
                let product = all.add(Column::Product { arguments: [value, t], ends: row.sides });
                all.equate(multiple, Linear::of(product));
            }
        }
        Some(all)
    }

    fn add(&mut self, column: Column) -> Id {
        self.columns.push(column);
        self.ids().end - 1
    }

    fn equate(&mut self, left: Linear, right: Linear) {
        self.equations.push(Cut::of_linear(left - right, Interval::point(0.0)));
    }

    /// The numbers of the columns.
    pub fn ids(&self) -> std::ops::Range<Id> {
        self.first..self.first + self.columns.len()
    }

    /// Adds the columns' ranges to those of the graph's nodes.
    pub fn extend_ranges(&self, ranges: &mut Vec<Interval>) {
        for column in &self.columns {
            ranges.push(match *column {
                Column::Row(node, sides) => ranges[node].within(sides),
                Column::Reciprocal(node) => RECIPROCAL.range(&[ranges[node]]),
                Column::Product { arguments: [factor, t], .. } => ranges[factor] * ranges[t],
            });
        }
    }

    /// Adds the columns' sizes to those of the graph's nodes.
    pub fn extend_sizes(&self, sizes: &mut Vec<f64>) {
        for column in &self.columns {
            sizes.push(match *column {
                Column::Row(node, _) => sizes[node],
                Column::Reciprocal(node) => sizes[node].recip(),
                Column::Product { arguments: [factor, t], .. } => sizes[factor] * sizes[t],
            });
        }
    }

    /// The planes of each column's envelope, on each side.
    pub fn envelopes(&self, ranges: &[Interval]) -> impl Iterator<Item = Vec<Option<Cut>>> {
        self.ids().zip(&self.columns).flat_map(move |(node, column)| {
            [Side::Below, Side::Above].map(|side| {
                let (operator, arguments, of_arguments) = match column {
                    Column::Row(..) => return Vec::new(),
                    Column::Reciprocal(it) => {
                        (RECIPROCAL, std::slice::from_ref(it), vec![ranges[*it]])
                    }
                    Column::Product { arguments, ends } => {
                        let [factor, t] = arguments.map(|it| ranges[it]);
                        let end = |own: f64, end: f64| if end.is_finite() { own } else { end };
                        let factor = Interval::new(
                            end(factor.lower, ends.lower),
                            end(factor.upper, ends.upper),
                        );
                        (Operator::Product, &arguments[..], vec![factor, t])
                    }
                };
                let own = Ranges { value: ranges[node], arguments: &of_arguments };
                let planes = operator.envelope(own, side).into_iter();
                planes.map(|plane| Some(Cut::of_plane(plane?, node, arguments))).collect()
            })
        })
    }
}

/// A variable's bounds, less each that the rows have tightened to `range`. Branching moves both ends of an integer.
fn own_ends(program: &Program, variable: Id, range: Interval) -> Interval {
    let stated = &program.variables[variable];
    let end = |own: f64, stated_end: f64, none: f64| {
        if stated.integer || own == stated_end { own } else { none }
    };
    Interval::new(
        end(range.lower, stated.range.lower, f64::NEG_INFINITY),
        end(range.upper, stated.range.upper, f64::INFINITY),
    )
}
