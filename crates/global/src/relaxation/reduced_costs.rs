//! Reduced-cost bound tightening: a column that moves far from its best bound takes the LP below the cutoff.

use fracopt_expr::Id;
use fracopt_numerics::Interval;

use super::Relaxation;

impl Relaxation<'_> {
    /// Ranges that hold every point of the last LP whose objective is at least `cutoff`. They are worked out afresh from its
    /// duals, with outward rounding.
    pub fn ranges_by_reduced_costs(&self, cutoff: f64) -> Vec<(Id, Interval)> {
        let (mut costs, mut total) =
            (vec![Interval::point(0.0); self.frame.columns.len()], Interval::point(0.0));
        self.objective
            .entries
            .iter()
            .for_each(|&(column, cost)| costs[column] = Interval::point(cost));
        for ((row, _), &dual) in self.rows.iter().zip(&self.duals).filter(|it| *it.1 != 0.0) {
            let side = if dual > 0.0 { row.upper } else { row.lower };
            if side.is_finite() && dual.is_finite() {
                total = total + Interval::point(side) * dual;
                row.entries.iter().for_each(|&(column, value)| {
                    costs[column] = costs[column] - Interval::point(value) * dual
                });
            }
        }
        let columns = || self.frame.columns.iter().zip(&costs);
        let total = columns().fold(total, |total, (&(_, range), &cost)| total + cost * range);
        let constant = self.objective.constant.unwrap_or(Interval::ALL);
        let room = (Interval::point(total.upper)
            + (constant - Interval::point(cutoff)) * self.objective.unit.recip())
        .upper;
        let narrowed =
            columns().filter(|_| room.is_finite()).filter_map(|(&(node, range), cost)| {
                let least_cost = Some(cost.nearest(0.0)).filter(|&it| it != 0.0)?;
                let reach = Interval::new(0.0, room.max(0.0)) / Interval::point(least_cost);
                let best =
                    Interval::point(if cost.lower > 0.0 { range.upper } else { range.lower });
                let axis = self.frame.axes[node];
                (reach.width() < range.width())
                    .then(|| (node, (best - reach) * axis.unit + Interval::point(axis.origin)))
            });
        narrowed.filter(|it| !self.layout.reciprocals.ids().contains(&it.0)).collect()
    }
}
