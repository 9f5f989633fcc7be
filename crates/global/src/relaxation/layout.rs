//! What every LP of one program shares: which nodes have columns, and the rows that no range changes.

use std::collections::{BTreeMap, HashMap};

use fracopt_expr::{Id, Node, Operator, Program, Pull};
use fracopt_numerics::Interval;

use super::cut::Cut;
use super::norm::Norm;
use super::reciprocals::Reciprocals;
use super::rlt;
use crate::switches::Switch;

/// The most RLT rows for each column.
const RLT_ROWS_PER_COLUMN: usize = 2;

/// A program with what is known of it before the search.
pub struct Layout<'a> {
    pub program: &'a Program,
    pub sizes: Vec<f64>,
    pub pulls: Vec<Pull>,
    /// The sides on which each node gets planes. They include the sides in `pulls`.
    pub planes: Vec<Pull>,
    /// The variables, the operations, and the sums that are arguments or have guards. Other sums are written out.
    pub columns: Vec<Id>,
    pub operations: Vec<(Id, Operator, &'a [Id])>,
    /// The rows with no condition, and the definitions of the sums that have columns.
    pub rows: Vec<Cut>,
    /// The operations that are Euclidean norms and need underestimators.
    pub norms: BTreeMap<Id, Norm>,
    /// The arguments that a binary switches off. Only a search looks for them.
    pub switches: HashMap<Id, Switch>,
    /// The columns that are not nodes. Only a search adds any.
    pub reciprocals: Reciprocals,
}

impl<'a> Layout<'a> {
    pub fn new(program: &'a Program, ranges: &[Interval]) -> Self {
        let (operations, pulls) = (Vec::from_iter(program.operations()), program.pulls(ranges));
        let mut has_column =
            Vec::from_iter(program.graph.nodes().iter().map(|it| !matches!(it, Node::Sum(_))));
        let arguments = operations.iter().flat_map(|operation| operation.2);
        arguments.chain(program.guards.keys()).for_each(|&node| has_column[node] = true);
        let columns =
            Vec::from_iter(program.live_nodes().into_iter().filter(|&node| has_column[node]));

        let stated = program.unconditional_rows().filter(|row| !has_column[row.node]);
        let mut rows = Vec::from_iter(
            stated.map(|row| Cut::of_linear(program.graph.linear(row.node), row.sides)),
        );
        for &node in &columns {
            if let Node::Sum(sum) = &program.graph[node] {
                rows.push(Cut::of_linear(sum.clone(), Interval::point(0.0)));
                rows.last_mut().into_iter().for_each(|row| row.entries.push((node, -1.0)));
            }
        }
        let norms = operations
            .iter()
            .filter(|it| pulls[it.0].down)
            .filter_map(|it| Some((it.0, Norm::at(&program.graph, it.0)?)))
            .collect();
        Self {
            program,
            sizes: program.sizes(ranges),
            planes: pulls.clone(),
            pulls,
            columns,
            operations,
            rows,
            norms,
            switches: HashMap::new(),
            reciprocals: Reciprocals::default(),
        }
    }

    /// Adds the RLT rows that need no new products. The products in them then need planes on both sides.
    pub fn add_rlt_rows(&mut self, ranges: &[Interval]) {
        let most = RLT_ROWS_PER_COLUMN * self.columns.len();
        for (row, products) in rlt::rows(self.program, ranges).into_iter().take(most) {
            self.rows.push(row);
            products.into_iter().for_each(|product| self.planes[product] = Pull::BOTH);
        }
    }

    /// The layout with the linear rows multiplied by the reciprocals of linear denominators, if there are many of those.
    pub fn with_reciprocals(&self, ranges: &[Interval]) -> Option<Self> {
        let (mut reciprocals, mut layout) =
            (Reciprocals::of(self.program, ranges)?, Self::new(self.program, ranges));
        layout.rows.append(&mut reciprocals.equations);
        layout.columns.extend(reciprocals.ids());
        reciprocals.extend_sizes(&mut layout.sizes);
        Some(Self { reciprocals, ..layout })
    }

    /// The ranges of the nodes, and after them those of the columns that are not nodes.
    pub fn column_ranges(&self, ranges: &[Interval]) -> Vec<Interval> {
        let mut ranges = ranges.to_vec();
        self.reciprocals.extend_ranges(&mut ranges);
        ranges
    }

    /// The two big-M rows of a row with a condition, as far as its node's range gives them.
    pub fn conditional_cuts(
        &self,
        row: &fracopt_expr::Row,
        ranges: &[Interval],
    ) -> [Option<Cut>; 2] {
        let linear = self.program.graph.linear(row.node);
        let reach = linear.range(ranges);
        [(-1.0, row.sides.lower, reach.lower), (1.0, row.sides.upper, reach.upper)].map(
            |(sign, side, end)| {
                let (switch, on) = row.condition.filter(|_| side.is_finite())?;
                let is_on = ranges[switch] == Interval::point(on.into());
                let big = if is_on {
                    0.0
                } else {
                    (Interval::point(sign * end) - Interval::point(sign * side)).upper
                };
                (big.is_finite() && big >= 0.0).then_some(())?;
                let most =
                    Interval::point(sign * side) + Interval::point(if on { big } else { 0.0 });
                let mut cut = Cut::of_linear(linear.clone() * sign, Interval::at_most(most.upper));
                cut.entries.push((switch, if on { big } else { -big }));
                Some(cut)
            },
        )
    }
}
