//! The tree of spatial branch and bound, as in Belotti and others (2009), and what its threads share.
//!
//! A node is a box. Its relaxation contains every feasible point in the box, so no solution is pruned, and converges to
//! the model as the box shrinks. `bounding` bounds a node, `heuristics` looks for incumbents in it, and `branching`
//! splits it. A node that can be neither pruned nor split keeps its bound in the global dual bound.

mod bounding;
mod branching;
mod exhaustive;
mod heuristics;
mod mean_value;
mod node;
mod reciprocal_lp;
mod reliability;
mod root;
mod schedule;
mod splitting;

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use fracopt_expr::{Id, Program, Pull};
use fracopt_milp::Error;
use fracopt_nlp::Local;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::slack;
use fracopt_tree::{Gap, Incumbent};

use self::bounding::Worker;
use self::node::Node;
pub use self::root::{CONVEX, is_convex, local_optimum, maximize};
use crate::relaxation::Layout;
use crate::{Answer, Limit, Propagator, Settings, Solution};

/// The share of the gap that the search uses. The rest is left for rounding when the solution is mapped back to the
/// model.
const GAP_SHARE: f64 = 0.9;
/// With at most this many variables, and this many operations for each, the mean value form bounds a box faster than an
/// LP.
const FEW_VARIABLES: usize = 4;
const MANY_OPERATIONS: usize = 4;
/// Arguments count as long sums if there are this many nonlinear variables for each operation.
const LONG: usize = 3;

/// A node that could be neither pruned nor split.
#[derive(Clone)]
struct Impasse {
    bound: f64,
    /// The node count and the incumbent's value at the time.
    nodes: u64,
    value: f64,
    cause: String,
}

/// What the threads learn besides the incumbent.
#[derive(Default)]
struct Shared {
    /// The values of all nodes at the incumbent, where each LP takes its first tangents.
    reference: Option<Arc<[f64]>>,
    /// The impasse with the highest bound.
    impasse: Option<Impasse>,
    /// The path along which the objective is unbounded.
    unbounded: Option<Limit>,
}

struct Search<'a> {
    /// The program before presolve, in which solutions are valued.
    original: &'a Program,
    layout: &'a Layout<'a>,
    /// The layout of a larger and tighter LP, if there is one.
    reciprocal_lp: Option<&'a Layout<'a>>,
    propagator: &'a Propagator<'a>,
    /// The ranges before the root's LPs.
    ranges: &'a [Interval],
    settings: &'a Settings<'a>,
    incumbent: Incumbent<Vec<f64>>,
    shared: Mutex<Shared>,
    /// The nodes visited that had no finite bound.
    unbounded_nodes: AtomicU64,
    /// For each node, whether it has a continuous variable under it.
    is_continuous: Vec<bool>,
    /// The variables that are inside operations.
    nonlinear_variables: Vec<Id>,
    /// The number of nodes whose ranges shape nonconvex envelopes.
    dimensions: usize,
    /// Whether there are many more nonlinear variables than operations.
    has_long_arguments: bool,
    /// See [`mean_value::is_smooth_on_a_box`].
    is_smooth_on_a_box: bool,
    /// The sizes and the pulls of the original program's nodes, for local solves.
    original_nodes: OnceLock<(Vec<f64>, Vec<Pull>)>,
}

impl<'a> Search<'a> {
    fn new(
        original: &'a Program,
        layout: &'a Layout<'a>,
        propagator: &'a Propagator<'a>,
        ranges: &'a [Interval],
        settings: &'a Settings<'a>,
        start: Option<Solution>,
    ) -> Self {
        let (program, is_nonlinear) = (layout.program, layout.program.nonlinear_nodes());
        let reference = start.as_ref().map(|it| program.graph.values(&it.point).into());
        let nonlinear_variables =
            Vec::from_iter((0..program.variables.len()).filter(|&it| is_nonlinear[it]));
        Self {
            original,
            layout,
            reciprocal_lp: None,
            propagator,
            ranges,
            settings,
            incumbent: Incumbent::new(
                Gap::Relative(GAP_SHARE * settings.gap),
                start.map(|it| (it.value, it.point)),
            ),
            shared: Mutex::new(Shared { reference, ..Shared::default() }),
            unbounded_nodes: 0.into(),
            is_continuous: program.graph.depends_on(|node| {
                program
                    .variables
                    .get(node)
                    .is_some_and(|it| !it.integer && ranges[node].width() > 0.0)
            }),
            has_long_arguments: nonlinear_variables.len() >= LONG * layout.operations.len(),
            nonlinear_variables,
            dimensions: branching::envelope_dimensions(layout, ranges).len(),
            is_smooth_on_a_box: mean_value::is_smooth_on_a_box(program),
            original_nodes: OnceLock::new(),
        }
    }

    /// The answer, and whether the incumbent has improved since an impasse.
    fn run(self) -> Result<(Answer, bool), Error> {
        let Settings { limits, threads, progress, .. } = self.settings.clone();
        let root = Node::root(self.ranges[self.layout.program.objective].upper);
        let settings = fracopt_tree::Settings { limits, threads, progress };
        let bound = fracopt_tree::search(root, &self.incumbent, &settings, || Worker::new(&self))?;

        let Shared { impasse, unbounded, .. } = std::mem::take(&mut *self.shared());
        let value = self.incumbent.value();
        let impasse =
            impasse.filter(|it| it.bound >= self.incumbent.target() && unbounded.is_none());
        let should_restart =
            impasse.as_ref().is_some_and(|it| value - it.value > slack(self.settings.gap, value));
        let bound = if unbounded.is_some() { f64::INFINITY } else { bound };
        let mut answer = Answer::of_tree(self.incumbent, bound);
        (answer.limit, answer.obstacle) = (unbounded, impasse.map(|it| it.cause));
        Ok((answer, should_restart))
    }

    fn has_lps(&self) -> bool {
        let (variables, operations) =
            (self.nonlinear_variables.len(), self.layout.operations.len());
        !(self.is_smooth_on_a_box
            && variables <= FEW_VARIABLES
            && operations >= MANY_OPERATIONS * variables)
    }

    /// A local solve with the variables in some ranges. It works on the original program, since sums of squares are
    /// denser than the quadratics that they come from.
    fn local_solve(&self, ranges: &[Interval], start: &[f64]) -> Local {
        let program = self.original;
        let (sizes, pulls) =
            self.original_nodes.get_or_init(|| root::sizes_and_pulls(program, self.ranges));
        let context = fracopt_nlp::Context { program, sizes, pulls };
        let unmoved = || Local {
            reached: start.to_vec(),
            solution: fracopt_nlp::polish(program, sizes, start),
        };
        fracopt_nlp::solve(context, ranges, start, &self.settings.limits).unwrap_or_else(unmoved)
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The objective cutoff, which lies between the incumbent's value and the top of its gap, and is never below the
    /// floor. With no incumbent it is the floor.
    fn cutoff(&self) -> f64 {
        let value = self.incumbent.value();
        self.settings.floor.max(if value.is_finite() {
            value.midpoint(self.incumbent.target())
        } else {
            value
        })
    }

    /// Keeps a point if it is feasible and better, and tells whether it was.
    fn offer(&self, point: &[f64]) -> bool {
        let at = self.original.evaluate(point);
        let is_kept = at.objective() > self.incumbent.value()
            && at.is_feasible()
            && (self.settings.passes_check)(point)
            && self.incumbent.offer(at.objective(), point.to_vec());
        if is_kept {
            self.shared().reference = Some(self.layout.program.graph.values(point).into());
        }
        is_kept
    }

    fn note_impasse(&self, bound: f64, cause: impl FnOnce() -> String) {
        let known = &mut self.shared().impasse;
        let target = self.incumbent.target();
        if known.as_ref().is_none_or(|known| bound > known.bound) {
            let usable = known.as_ref().filter(|known| known.bound >= target);
            let (nodes, value) = usable
                .map_or((self.incumbent.nodes(), self.incumbent.value()), |it| {
                    (it.nodes, it.value)
                });
            *known = Some(Impasse { bound, nodes, value, cause: cause() });
        }
    }
}
