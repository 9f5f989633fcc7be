//! Feasibility-based bound tightening: forward propagation narrows each node's range from its operands' ranges, and
//! backward propagation narrows the operands' from the node's.
//!
//! All arithmetic is rounded outward, so no feasible point is lost. The model's own numbers were rounded when they
//! were read, and so ranges that miss each other by no more than that are taken to touch.

use std::collections::VecDeque;

use fracopt_expr::{Id, Linear, Node, Operator, Program, Ranges};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, INFEASIBILITY_MARGIN, NOISE};

/// A range must shrink by this share for its neighbours to be queued again.
const PROGRESS: f64 = 0.05;
/// How often one node is looked at in one call. Some cycles of rows narrow a range for ever.
const MAX_VISITS: u8 = 12;
/// How often an unbounded variable is pushed away from zero in one call. Under `exp(x) <= 3 x` it would soon overflow, and
/// an LP could then no longer show that the tail is empty.
const MAX_PUSHES: u8 = 2;

/// Why some ranges hold no feasible point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Empty {
    /// Two ranges of one node do not meet.
    Disjoint,
    /// A node would have to be infinite, or at a zero that its guard excludes.
    OpenEnd,
}

/// A program, prepared for propagation.
pub struct Propagator<'a> {
    program: &'a Program,
    live: Vec<Id>,
    /// The live nodes that each node is an operand of.
    users: Vec<Vec<Id>>,
    is_whole: Vec<bool>,
    excludes_zero: Vec<bool>,
}

impl<'a> Propagator<'a> {
    /// Prepares a program.
    pub fn new(program: &'a Program) -> Self {
        let (live, count) = (program.live_nodes(), program.graph.nodes().len());
        let (mut users, mut excludes_zero) = (vec![Vec::new(); count], vec![false; count]);
        for &node in &live {
            program.graph[node].operands().for_each(|operand| users[operand].push(node));
        }
        program.guards.iter().for_each(|(&node, guard)| excludes_zero[node] = guard.excludes_zero);
        Self { program, live, users, is_whole: program.whole_nodes(), excludes_zero }
    }

    /// Whether a node is a whole number at every point.
    pub fn is_whole(&self, node: Id) -> bool {
        self.is_whole[node]
    }

    /// The ranges that follow from the bounds, the rows and the guards.
    pub fn root(&self) -> Result<Vec<Interval>, Empty> {
        let (program, mut ranges) = (self.program, self.program.ranges());
        let rows = program.unconditional_rows();
        let guards = program.guards.iter().map(|(&node, guard)| (node, guard.range));
        if self.live.iter().any(|&node| ranges[node].is_empty()) {
            return Err(Empty::Disjoint);
        }
        let mut pass = Pass::new(self, &mut ranges);
        self.live.iter().rev().for_each(|&node| pass.enqueue(node));
        pass.run(guards.chain(rows.map(|row| (row.node, row.sides))))?;
        Ok(ranges)
    }

    /// Narrows some nodes, and then all that follows.
    pub fn narrow(
        &self,
        ranges: &mut [Interval],
        changes: impl IntoIterator<Item = (Id, Interval)>,
    ) -> Result<(), Empty> {
        Pass::new(self, ranges).run(changes)
    }
}

/// The activity bounds of some terms. For each end, `sizes` has the magnitude of the numbers added up, which bounds the
/// model's own rounding.
#[derive(Clone, Copy)]
struct Activity {
    range: Interval,
    sizes: [f64; 2],
}

impl Activity {
    fn of(range: Interval) -> Self {
        Self { range, sizes: [range.lower.abs(), range.upper.abs()] }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            range: self.range + other.range,
            sizes: [0, 1].map(|end| self.sizes[end] + other.sizes[end]),
        }
    }

    fn negated(self) -> Self {
        Self { range: -self.range, sizes: [self.sizes[1], self.sizes[0]] }
    }

    fn over(self, divisor: f64) -> Self {
        let Self { range, sizes } = if divisor < 0.0 { self.negated() } else { self };
        let range =
            if divisor.abs() == 1.0 { range } else { range / Interval::point(divisor.abs()) };
        Self { range, sizes: sizes.map(|size| size / divisor.abs()) }
    }
}

struct Pass<'a> {
    propagator: &'a Propagator<'a>,
    ranges: &'a mut [Interval],
    queue: VecDeque<Id>,
    is_queued: Vec<bool>,
    visits: Vec<u8>,
    /// How often each variable has been pushed outward.
    pushes: Vec<u8>,
    /// Whether the current node has narrowed an integer-valued operand.
    has_rounded: bool,
    /// The activities of the suffixes of the current sum.
    suffixes: Vec<Activity>,
}

impl<'a> Pass<'a> {
    fn new(propagator: &'a Propagator<'a>, ranges: &'a mut [Interval]) -> Self {
        let (is_queued, visits) = (vec![false; ranges.len()], vec![0; ranges.len()]);
        Self {
            propagator,
            ranges,
            queue: VecDeque::new(),
            is_queued,
            visits,
            pushes: vec![0; propagator.program.variables.len()],
            has_rounded: false,
            suffixes: Vec::new(),
        }
    }

    fn enqueue(&mut self, node: Id) {
        if !self.is_queued[node] && self.visits[node] < MAX_VISITS {
            (self.is_queued[node], self.visits[node]) = (true, self.visits[node] + 1);
            self.queue.push_back(node);
        }
    }

    fn wake(&mut self, node: Id) {
        self.enqueue(node);
        self.propagator.users[node].iter().for_each(|&user| self.enqueue(user));
    }

    fn run(&mut self, changes: impl IntoIterator<Item = (Id, Interval)>) -> Result<(), Empty> {
        for (node, range) in changes {
            self.impose(node, range)?;
        }
        loop {
            self.conditional_rows()?;
            if self.queue.is_empty() {
                return Ok(());
            }
            while let Some(node) = self.queue.pop_front() {
                match &self.propagator.program.graph[node] {
                    Node::Variable => self.tighten(node, Activity::of(self.ranges[node]))?,
                    Node::Sum(sum) => self.sum(node, sum)?,
                    Node::Apply(operator, arguments) => {
                        self.operation(node, *operator, arguments)?
                    }
                }
                self.is_queued[node] = false;
                // Rounding an integer operand inward may have narrowed it further than this node implied, so the node
                // goes again.
                if std::mem::take(&mut self.has_rounded) {
                    self.enqueue(node);
                }
            }
        }
    }

    /// Narrows a node by a side or a branch, however little that changes.
    fn impose(&mut self, node: Id, range: Interval) -> Result<(), Empty> {
        if !range.encloses(self.ranges[node]) {
            self.wake(node);
        }
        let is_missed = self.ranges[node].intersection(range).is_empty();
        self.ranges[node] = self.intersect(
            node,
            if is_missed { self.with_term_sizes(node, range) } else { Activity::of(range) },
        )?;
        Ok(())
    }

    fn conditional_rows(&mut self) -> Result<(), Empty> {
        for row in &self.propagator.program.rows {
            let Some((switch, on)) = row.condition else { continue };
            if self.ranges[switch] == Interval::point(on.into()) {
                self.impose(row.node, row.sides)?;
            } else if self.ranges[switch].width() > 0.0
                && self.intersect(row.node, self.with_term_sizes(row.node, row.sides)).is_err()
            {
                self.impose(switch, Interval::point((!on).into()))?;
            }
        }
        Ok(())
    }

    /// A range to impose on a node, with a tolerance that also counts the magnitude of the node's terms.
    fn with_term_sizes(&self, node: Id, range: Interval) -> Activity {
        let Linear { terms, constant } = self.propagator.program.graph.linear(node);
        let terms = terms.iter().map(|&(term, weight)| Activity::of(self.ranges[term] * -weight));
        let sizes = terms.fold(Activity::of(Interval::point(constant)), Activity::plus).sizes;
        Activity::of(range).plus(Activity {
            range: Interval::point(0.0),
            sizes: sizes.map(|size| if size.is_finite() { size } else { 0.0 }),
        })
    }

    fn sum(&mut self, node: Id, sum: &Linear) -> Result<(), Empty> {
        self.suffixes.clear();
        let mut total = Activity::of(Interval::point(sum.constant));
        for &(term, weight) in sum.terms.iter().rev() {
            self.suffixes.push(total);
            total = total.plus(Activity::of(self.ranges[term] * weight));
        }
        self.tighten(node, total)?;
        if self.propagator.excludes_zero[node] && is_zero(sum, self.ranges[node], self.ranges) {
            return Err(Empty::OpenEnd);
        }
        let Interval { lower, upper } = self.ranges[node];
        let binding = Interval::new(
            if lower > total.range.lower { lower } else { f64::NEG_INFINITY },
            if upper < total.range.upper { upper } else { f64::INFINITY },
        );
        if binding == Interval::ALL {
            return Ok(());
        }
        // What the sum's range leaves for a term is that range less the terms before it and those after it.
        let mut room = Activity::of(binding);
        for (at, &(term, weight)) in sum.terms.iter().enumerate() {
            let suffix = self.suffixes[sum.terms.len() - 1 - at];
            self.tighten(term, room.plus(suffix.negated()).over(weight))?;
            room = room.plus(Activity::of(self.ranges[term] * -weight));
        }
        Ok(())
    }

    fn operation(&mut self, node: Id, operator: Operator, arguments: &[Id]) -> Result<(), Empty> {
        let mut ranges = Vec::from_iter(arguments.iter().map(|&argument| self.ranges[argument]));
        let image = operator.range(&ranges);
        self.tighten(node, Activity::of(image))?;
        if !self.ranges[node].encloses(image) {
            for (place, &argument) in arguments.iter().enumerate() {
                let preimage = operator
                    .preimage(Ranges { value: self.ranges[node], arguments: &ranges }, place);
                self.tighten(argument, Activity::of(preimage))?;
                ranges[place] = self.ranges[argument];
            }
        }
        Ok(())
    }

    /// The part of a node's range that is inside another, but for rounding.
    fn intersect(
        &self,
        node: Id,
        Activity { range: Interval { mut lower, mut upper }, sizes }: Activity,
    ) -> Result<Interval, Empty> {
        if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Err(Empty::OpenEnd);
        }
        let (old, noise) = (self.ranges[node], sizes.map(|size| CANCELLATION * size.min(f64::MAX)));
        lower = if lower <= noise[0] { lower.min(0.0) } else { lower };
        upper = if upper >= -noise[1] { upper.max(0.0) } else { upper };
        let mut margins = sizes.map(|size| INFEASIBILITY_MARGIN * size);
        if self.propagator.is_whole[node] {
            (lower, upper) =
                ((lower - NOISE - noise[0]).ceil() + 0.0, (upper + NOISE + noise[1]).floor());
            margins = [0.0; 2];
            if self.propagator.excludes_zero[node] {
                lower = if lower.max(old.lower) == 0.0 { 1.0 } else { lower };
                upper = if upper.min(old.upper) == 0.0 { -1.0 } else { upper };
            }
        }
        if lower > upper || lower - margins[0] > old.upper || upper + margins[1] < old.lower {
            return Err(Empty::Disjoint);
        }
        let met = Interval::new(lower, upper).within(old);
        if self.propagator.excludes_zero[node] && met == Interval::point(0.0) {
            Err(Empty::OpenEnd)
        } else {
            Ok(met)
        }
    }

    fn tighten(&mut self, node: Id, implied: Activity) -> Result<(), Empty> {
        let (old, new) = (self.ranges[node], self.intersect(node, implied)?);
        if node < self.pushes.len()
            && new.nearest(0.0).abs() > (1.0 + PROGRESS) * old.nearest(0.0).abs()
            && !new.is_bounded()
        {
            if self.pushes[node] == MAX_PUSHES {
                return Ok(());
            }
            self.pushes[node] += 1;
        }
        self.ranges[node] = new;
        if new != old && is_progress(old, new) {
            self.has_rounded |= self.propagator.is_whole[node] && !self.is_queued[node];
            self.wake(node);
        }
        Ok(())
    }
}

/// Whether a sum with this range is zero at every point, but for rounding.
fn is_zero(sum: &Linear, range: Interval, ranges: &[Interval]) -> bool {
    let least = sum.terms.iter().map(|&(term, weight)| (weight * ranges[term].nearest(0.0)).abs());
    range.magnitude() <= CANCELLATION * (sum.constant.abs() + least.sum::<f64>())
}

fn is_progress(old: Interval, new: Interval) -> bool {
    let has_moved = |old_end: f64, new_end: f64| {
        let length = if old.is_bounded() { old.width() } else { old_end.abs() };
        old_end != new_end
            && (old_end * new_end <= 0.0 || (new_end - old_end).abs() >= PROGRESS * length)
    };
    has_moved(old.lower, new.lower) || has_moved(old.upper, new.upper)
}
