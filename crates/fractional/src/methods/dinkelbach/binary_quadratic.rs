//! A step that is a quadratic in binaries, as in the densest subgraph or the greatest mean dispersion.
//!
//! The step's MILP has a column for each product and a poor bound. Where no product has a negative weight, a minimum
//! cut solves the step. Otherwise a small step is searched depth first, with this bound: a variable can gain no more
//! than its own weight plus half of each positive product with an undecided variable.

use fracopt_expr::Linear;
use fracopt_global::{Answer, Solution};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, ROW};

use crate::polynomial::multiplied_out;
use crate::signs::SignCase;
use crate::solver::Solver;

/// The most variables and rows of a depth-first search, and the most nodes before it gives way to a MILP.
const MAX_VARIABLES: usize = 64;
const MAX_ROWS: usize = 4;
const MAX_NODES: u64 = 1 << 26;

pub struct BinaryQuadratic<'a> {
    case: &'a SignCase,
    pub constant: f64,
    /// A weight for each variable, and one for each product of two.
    pub linear: Vec<f64>,
    pub products: Vec<([usize; 2], f64)>,
}

impl<'a> BinaryQuadratic<'a> {
    pub fn of(case: &'a SignCase) -> Option<Self> {
        let variables = &case.program.variables;
        variables.iter().all(|it| it.is_binary() || it.range.width() == 0.0).then_some(())?;
        let mut quadratic =
            Self { case, constant: 0.0, linear: vec![0.0; variables.len()], products: Vec::new() };
        for (monomial, weight) in multiplied_out(&case.program, case.program.objective)?.terms() {
            match monomial[..] {
                [] => quadratic.constant = weight,
                [a] => quadratic.linear[a] = weight,
                [a, b] => quadratic.products.push(([a, b], weight)),
                _ => return None,
            }
        }
        (!quadratic.products.is_empty()).then_some(quadratic)
    }

    /// The maximum if it is positive, and otherwise a dual bound below `room`. The result is `None` if neither the cut
    /// nor the search settles the step.
    pub fn solve(&self, room: f64, solver: &Solver) -> Option<Answer> {
        let by_cut = self.products.iter().all(|product| product.1 >= 0.0).then(|| {
            let (chosen, bound) = self.by_minimum_cut();
            Answer {
                incumbent: self.solution(&chosen, solver),
                structure: Some("each step is a minimum cut"),
                ..Answer::with_bound(bound)
            }
        });
        // The cut leaves the rows out, and so it may only bound the step.
        by_cut
            .filter(|it| it.bound < room || it.value() > 0.0)
            .or_else(|| Search::new(self, solver)?.run())
    }

    fn solution(&self, chosen: &[bool], solver: &Solver) -> Option<Solution> {
        let point = self
            .case
            .program
            .variables
            .iter()
            .zip(chosen)
            .map(|(it, &on)| it.range.nearest(on.into()));
        Solution::at(&self.case.program, point.collect(), &solver.search)
    }
}

/// A row, by the places of the variables in the search's order.
struct Row {
    weights: Vec<f64>,
    /// For each depth, the sums of the decided terms that the undecided ones can still bring between the sides.
    viable: Vec<Interval>,
}

struct Search<'a> {
    quadratic: &'a BinaryQuadratic<'a>,
    solver: &'a Solver<'a>,
    /// The variable at each depth.
    order: Vec<usize>,
    weights: Vec<Vec<f64>>,
    /// For each depth, half of each variable's positive products with the variables from that depth on.
    future_gains: Vec<Vec<f64>>,
    rows: Vec<Row>,
    /// What rounding may have taken off a bound.
    noise: f64,
    chosen: Vec<bool>,
    answer: Answer,
}

impl<'a> Search<'a> {
    fn new(quadratic: &'a BinaryQuadratic<'a>, solver: &'a Solver<'a>) -> Option<Self> {
        let (program, count) = (&quadratic.case.program, quadratic.linear.len());
        (count <= MAX_VARIABLES && program.rows.len() <= MAX_ROWS).then_some(())?;
        let mut matrix = vec![vec![0.0; count]; count];
        quadratic
            .products
            .iter()
            .for_each(|&([a, b], weight)| (matrix[a][b], matrix[b][a]) = (weight, weight));
        let mut order =
            Vec::from_iter((0..count).filter(|&at| program.variables[at].range.width() > 0.0));
        let gain = |at: usize| matrix[at].iter().map(|weight| weight.max(0.0)).sum::<f64>();
        order.sort_by(|&a, &b| gain(b).total_cmp(&gain(a)));
        let weights = Vec::from_iter(
            order.iter().map(|&a| Vec::from_iter(order.iter().map(|&b| matrix[a][b]))),
        );
        let future_gain = |depth: usize| {
            weights
                .iter()
                .map(|row| row[depth..].iter().map(|it| it.max(0.0) / 2.0).sum())
                .collect()
        };
        // A nonlinear row is left out, and the search gives up at the first point that violates one.
        let rows = program.rows.iter().filter(|row| program.graph.is_affine_node(row.node));
        let rows = rows.map(|row| {
            let linear = program.graph.linear(row.node);
            row.condition.is_none().then(|| Row::new(&linear, row.sides, &order))
        });
        let size = quadratic
            .products
            .iter()
            .map(|it| it.1)
            .chain(quadratic.linear.iter().copied())
            .map(f64::abs)
            .sum::<f64>();
        Some(Self {
            quadratic,
            solver,
            rows: rows.collect::<Option<_>>()?,
            future_gains: (0..=order.len()).map(future_gain).collect(),
            noise: CANCELLATION * (size + quadratic.constant.abs()),
            chosen: vec![false; count],
            answer: Answer {
                structure: Some("each step is a small quadratic in binaries"),
                ..Answer::with_bound(0.0)
            },
            order,
            weights,
        })
    }

    fn run(mut self) -> Option<Answer> {
        let mut gains = vec![0.0; self.order.len() * (self.order.len() + 1)];
        gains.iter_mut().zip(&self.order).for_each(|(gain, &at)| *gain = self.quadratic.linear[at]);
        let is_complete =
            self.visit(0, self.quadratic.constant, [0.0; MAX_ROWS], &mut gains).is_some();
        self.answer.bound = if is_complete {
            self.answer.bound.max(self.answer.value()) + self.noise
        } else {
            f64::INFINITY
        };
        (is_complete || self.answer.value() > 0.0 || self.solver.limits().expired())
            .then_some(self.answer)
    }

    /// Searches the points that agree with `chosen` before this depth, unless a limit stops it. The first of `gains` are what
    /// each variable would add to `value` now, and the rest are room for the depths below.
    fn visit(
        &mut self,
        first: usize,
        value: f64,
        sums: [f64; MAX_ROWS],
        gains: &mut [f64],
    ) -> Option<()> {
        let (count, (own, below)) = (self.order.len(), gains.split_at_mut(self.order.len()));
        for depth in first..=count {
            self.answer.nodes += 1;
            if self.answer.nodes.is_multiple_of(1 << 14)
                && (self.answer.nodes >= MAX_NODES
                    || self.solver.limits().reached(self.answer.nodes))
            {
                return None;
            }
            let most = own[depth..]
                .iter()
                .zip(&self.future_gains[depth][depth..])
                .map(|(gain, future_gain)| (gain + future_gain).max(0.0));
            let is_viable =
                self.rows.iter().zip(sums).all(|(row, sum)| row.viable[depth].contains(sum));
            if !is_viable || value + most.sum::<f64>() <= self.answer.value().max(0.0) {
                break;
            }
            if depth == count {
                self.answer.bound = self.answer.bound.max(value);
                let solution = self.quadratic.solution(&self.chosen, self.solver);
                let has_all_rows = self.rows.len() == self.quadratic.case.program.rows.len();
                (solution.is_some() || has_all_rows).then_some(())?;
                self.answer.offer(solution);
                break;
            }
            for ((next, gain), weight) in
                below[depth..count].iter_mut().zip(&own[depth..]).zip(&self.weights[depth][depth..])
            {
                *next = gain + weight;
            }
            let sums = std::array::from_fn(|at| {
                sums[at] + self.rows.get(at).map_or(0.0, |row| row.weights[depth])
            });
            self.chosen[self.order[depth]] = true;
            self.visit(depth + 1, value + own[depth], sums, below)?;
            self.chosen[self.order[depth]] = false;
        }
        Some(())
    }
}

impl Row {
    fn new(linear: &Linear, sides: Interval, order: &[usize]) -> Self {
        let weights = Vec::from_iter(order.iter().map(|&at| linear.coefficient(at)));
        let noise = ROW * weights.iter().map(|weight| weight.abs()).sum::<f64>();
        let mut viable = vec![sides + Interval::new(-noise, noise); order.len() + 1];
        (0..order.len()).rev().for_each(|depth| {
            viable[depth] = viable[depth + 1] - Interval::new(0.0, 1.0) * weights[depth]
        });
        Self { weights, viable }
    }
}
