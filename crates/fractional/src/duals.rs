//! The multipliers of a continuous model's rows at a solution, in the model as it is written.
//!
//! The multipliers are the duals of the linearized model: an LP in a step from the point, under the gradients of the
//! active rows. Where arguments of a maximum tie, the LP has an epigraph column for that maximum. The multipliers are
//! returned only if they balance the objective's gradient, which is the condition of Karush, Kuhn and Tucker.

use std::collections::HashMap;

use fracopt_core::{Limits, Sense};
use fracopt_expr::Operator;
use fracopt_milp::{Backend, Change, Column, Lp, Problem, Row};
use fracopt_model::{Expr, Model, Node};
use fracopt_numerics::tolerance::{BINDING, NOISE, STATIONARITY};

/// A gradient's terms by column. Those of one column are not yet added up.
type Terms = Vec<(usize, f64)>;

/// For each row, the change in the optimum per unit of change in its side.
pub fn duals(
    model: &Model,
    point: &[f64],
    backend: &dyn Backend,
    limits: &Limits,
) -> Option<Vec<f64>> {
    model.variables().iter().all(|it| !it.integer || it.lower == it.upper).then_some(())?;
    let largest = point.iter().fold(0.0, |most, value| value.abs().max(most));
    let mut first_order =
        FirstOrder { point, largest, columns: Vec::new(), rows: Vec::new(), kinks: HashMap::new() };
    for (variable, &value) in model.variables().iter().zip(point) {
        // A local solve stops just short of a bound of zero.
        let size = value.abs().max(NOISE / BINDING * largest.min(variable.upper - variable.lower));
        first_order.columns.push(step_range(value, variable.lower, variable.upper, size));
    }
    let mut places = Vec::new();
    for row in model.constraints() {
        let sides =
            step_range(row.expr.evaluate(point)?, row.lower, row.upper, size(&row.expr, point)?);
        let binds = row.applies(point) && sides.iter().any(|side| side.is_finite());
        let terms = if binds { Some(first_order.gradient(&row.expr)?) } else { None };
        places.push(terms.map(|terms| first_order.add_row(terms, sides)));
    }
    if places.iter().all(Option::is_none) {
        return Some(vec![0.0; places.len()]);
    }
    let objective = first_order.gradient(model.objective())?;
    let multipliers = first_order.multipliers(&objective, model.sense(), backend, limits)?;
    let scale = size(model.objective(), point)?;
    first_order.is_stationary(&objective, model.sense(), &multipliers, scale).then_some(())?;
    Some(places.into_iter().map(|place| place.map_or(0.0, |at| multipliers[at] + 0.0)).collect())
}

/// The range of a step in a value: 0 toward a side that binds, and otherwise infinite.
fn step_range(value: f64, lower: f64, upper: f64, size: f64) -> [f64; 2] {
    let side = |room: f64, open: f64| if room <= BINDING * size { 0.0 } else { open };
    [side(value - lower, f64::NEG_INFINITY), side(upper - value, f64::INFINITY)]
}

/// The size of the terms that make an expression's value.
fn size(expr: &Expr, point: &[f64]) -> Option<f64> {
    let parts = expr.parts().map(|part| size(part, point));
    match expr.node() {
        Node::Sum(_) | Node::Max(_) => parts.sum(),
        Node::Product(_) => parts.product(),
        _ => expr.evaluate(point).map(f64::abs),
    }
}

struct FirstOrder<'a> {
    point: &'a [f64],
    /// The largest absolute value in `point`.
    largest: f64,
    /// The range of a step in each variable, and then in each maximum with a tie.
    columns: Vec<[f64; 2]>,
    rows: Vec<(Terms, [f64; 2])>,
    /// The column for the absolute value of each gradient, by its direction in single precision.
    kinks: HashMap<Vec<(usize, u32)>, usize>,
}

impl FirstOrder<'_> {
    fn add_row(&mut self, terms: Terms, sides: [f64; 2]) -> usize {
        self.rows.push((terms, sides));
        self.rows.len() - 1
    }

    /// An expression's gradient, unless a slope is infinite, as that of a root is at zero.
    fn gradient(&mut self, expr: &Expr) -> Option<Terms> {
        let mut terms = Terms::new();
        self.add_gradient(expr, 1.0, &mut terms)?;
        terms.iter().all(|term| term.1.is_finite()).then_some(terms)
    }

    fn add_gradient(&mut self, expr: &Expr, weight: f64, terms: &mut Terms) -> Option<()> {
        let values =
            || expr.parts().map(|part| part.evaluate(self.point)).collect::<Option<Vec<f64>>>();
        let slopes: Vec<f64> = match expr.node() {
            _ if weight == 0.0 => return Some(()),
            Node::Var(var) => {
                terms.push((var.index(), weight));
                return Some(());
            }
            Node::Constant(_) | Node::Sum(_) | Node::Within(..) => {
                expr.parts().map(|_| 1.0).collect()
            }
            Node::Product(_) => {
                let values = values()?;
                (0..values.len())
                    .map(|at| values[..at].iter().chain(&values[at + 1..]).product())
                    .collect()
            }
            Node::Ratio(..) => values().map(|it| vec![1.0 / it[1], -it[0] / it[1] / it[1]])?,
            Node::Function(function, _) => {
                let (factor, operator) = Operator::of_function(*function);
                vec![factor * operator.derivative(&values()?, 0)]
            }
            Node::Max(parts) => {
                let (least, values) =
                    (expr.evaluate(self.point)? - BINDING * size(expr, self.point)?, values()?);
                if values.iter().filter(|&&value| value >= least).count() > 1 {
                    let tied = parts.iter().zip(values).filter(|it| it.1 >= least).map(|it| it.0);
                    let tied = tied.map(|part| self.gradient(part)).collect::<Option<Vec<_>>>()?;
                    terms.extend(
                        self.greatest(tied)
                            .into_iter()
                            .map(|(column, slope)| (column, weight * slope)),
                    );
                    return Some(());
                }
                values.into_iter().map(|value| f64::from(value >= least)).collect()
            }
        };
        expr.parts()
            .zip(slopes)
            .try_for_each(|(part, slope)| self.add_gradient(part, weight * slope, terms))
    }

    /// The maximum of some linear steps. The maximum of two is their mean plus half their absolute difference, and
    /// equal differences share a column. So gains `max(a, 0)` and losses `max(-a, 0)` have one kink, whose weights are
    /// added up.
    fn greatest(&mut self, steps: Vec<Terms>) -> Terms {
        let scaled = |terms: &Terms, factor: f64| {
            Terms::from_iter(terms.iter().map(|term| (term.0, factor * term.1)))
        };
        let [a, b] = &steps[..] else { return vec![(self.add_epigraph(steps), 1.0)] };
        let mut terms = [scaled(a, 0.5), scaled(b, 0.5)].concat();
        let distance = Row::new("", 0.0, [scaled(a, 0.5), scaled(b, -0.5)].concat(), 0.0).entries;
        if let Some(&(_, first)) = distance.first() {
            let direction = scaled(&distance, first.recip());
            let key = direction.iter().map(|term| (term.0, (term.1 as f32).to_bits())).collect();
            let known = self.kinks.get(&key).copied();
            let column = known
                .unwrap_or_else(|| self.add_epigraph(vec![scaled(&direction, -1.0), direction]));
            self.kinks.insert(key, column);
            terms.push((column, first.abs()));
        }
        terms
    }

    /// A column that is no less than any of some steps.
    fn add_epigraph(&mut self, steps: Vec<Terms>) -> usize {
        let column = self.columns.len();
        self.columns.push([f64::NEG_INFINITY, f64::INFINITY]);
        for mut terms in steps {
            terms.push((column, -1.0));
            self.add_row(terms, [f64::NEG_INFINITY, 0.0]);
        }
        column
    }

    /// The sum of the sizes of the terms in each column, with each gradient weighted.
    fn sizes<'t>(&self, gradients: impl Iterator<Item = (&'t Terms, f64)>) -> Vec<f64> {
        let mut sizes = vec![0.0; self.columns.len()];
        for (terms, weight) in gradients {
            terms.iter().for_each(|&(column, slope)| sizes[column] += (weight * slope).abs());
        }
        sizes
    }

    /// The duals of the LP. Each step is kept to its variable's size, so what is left of the gradient counts in the objective's units.
    fn multipliers(
        &self,
        objective: &Terms,
        sense: Sense,
        backend: &dyn Backend,
        limits: &Limits,
    ) -> Option<Vec<f64>> {
        let (mut lp, steepness) = (Problem::new(sense), self.sizes([(objective, 1.0)].into_iter()));
        for (at, [lower, upper]) in self.columns.iter().enumerate() {
            let size = [self.point.get(at).map_or(0.0, |value| value.abs()), self.largest, 1.0]
                .into_iter()
                .find(|&it| it > 0.0)?;
            // A maximum must be free to follow its parts.
            let size = if at < self.point.len() { size } else { f64::INFINITY };
            lp.add_column(Column::continuous("", lower.max(-size), upper.min(size)));
        }
        let unit = steepness
            .iter()
            .zip(lp.columns())
            .map(|(slope, it)| slope * (it.upper - it.lower))
            .filter(|it| it.is_finite());
        let unit = Some(unit.fold(0.0, f64::max)).filter(|&it| it > 0.0).unwrap_or(1.0);
        for (column, value) in Row::new("", 0.0, objective.iter().copied(), 0.0).entries {
            lp.apply(Change::Cost { column, value: value / unit }).ok()?;
        }
        for (terms, [lower, upper]) in &self.rows {
            lp.add_row(Row::new("", *lower, terms.iter().copied(), *upper));
        }
        let solved = Lp::solve_once(backend, &lp, limits)?;
        let signed = |(dual, (_, sides)): (&f64, &(Terms, [f64; 2]))| {
            if is_dual_feasible(sense.sign() * dual, *sides) { dual * unit } else { 0.0 }
        };
        Some(solved.duals.iter().zip(&self.rows).map(signed).collect())
    }

    /// Whether stationarity holds: in each column the rows and a bound make up the objective's slope, or leave too
    /// little to move the objective.
    fn is_stationary(
        &self,
        objective: &Terms,
        sense: Sense,
        multipliers: &[f64],
        scale: f64,
    ) -> bool {
        let rows =
            || self.rows.iter().zip(multipliers).map(|(row, multiplier)| (&row.0, -multiplier));
        let (sizes, mut left) =
            (self.sizes(rows().chain([(objective, 1.0)])), vec![0.0; self.columns.len()]);
        for (terms, weight) in rows().chain([(objective, 1.0)]) {
            terms.iter().for_each(|&(column, slope)| left[column] += weight * slope);
        }
        let in_rows = self.sizes(self.rows.iter().map(|row| (&row.0, 1.0)));
        (0..left.len()).all(|at| {
            let reach = self.point.get(at).map_or(f64::INFINITY, |value| value.abs().max(1.0));
            // A column that no row binds changes no multiplier, and need only be level to within the gap, which is absolute below 1.
            let scale = if in_rows[at] == 0.0 { scale.max(1.0) } else { scale };
            is_dual_feasible(sense.sign() * left[at], self.columns[at])
                || left[at].abs() <= STATIONARITY * sizes[at].max(scale / reach)
        })
    }
}

/// Whether a multiplier has a sign that the active sides allow, in a minimisation.
fn is_dual_feasible(slope: f64, [lower, upper]: [f64; 2]) -> bool {
    if slope > 0.0 { lower == 0.0 } else { upper == 0.0 || slope == 0.0 }
}
