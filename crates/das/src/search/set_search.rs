//! The search on one set of antennas, with a tree for each snapshot.
//!
//! The set's bound is the goal's sum or minimum of the snapshots' bounds. Each step lowers one of them, and a
//! snapshot is searched only for plans that would lift the set to the target beside the others' bounds. So
//! most sets are closed while no snapshot is solved.

use std::ops::RangeInclusive;

use fracopt_radio::Goal;
use fracopt_tree::Open;

use super::anneal::Annealer;
use super::greedy;
use super::incumbent::Incumbent;
use super::instance::Instance;
use super::job::{Job, Workspace};
use super::node::Node;
use crate::ranking::Served;

// These steer the search and cannot change its result. They were chosen on seeded scenarios.

/// The nodes that a tree visits depth first before it turns to its best bound again.
const DIVE: u64 = 16;
/// Past this many bytes in all snapshots, the trees go on depth first.
const MAX_BYTES: usize = 32 << 20;
/// The work that a promising set gets before it waits like the others.
const EAGER_WORK: u64 = 30_000_000;

/// With more users than this a screen gets fewer splits, since most sets then hold a plan at the pole capacity.
const MANY_USERS: f64 = 300.0;

/// The splits of the first and the last screen. Many snapshots close a set together, each with a rough bound.
fn splits(job: &Job, at: usize) -> RangeInclusive<usize> {
    let (first, last) = if job.snapshots.len() == 1 { (512.0, 8192.0) } else { (8.0, 512.0) };
    let share = (MANY_USERS / job.snapshots[at].worths.len() as f64).min(1.0).powi(2);
    (first * share).ceil() as usize..=(last * share).ceil() as usize
}

pub struct SetSearch {
    antennas: Vec<usize>,
    served: Vec<Served>,
    trees: Vec<Tree>,
    /// It holds for the plans that would enter the ranking.
    pub bound: f64,
}

/// The search on one snapshot.
struct Tree {
    bound: f64,
    /// The multiplications so far, roughly.
    work: u64,
    stage: Stage,
}

enum Stage {
    /// The next step is a screen of this many splits. A screen starts afresh, so that a set that waits takes
    /// no memory.
    Boxes(usize),
    /// The open nodes, and the work at which to anneal again.
    Zones(Vec<Node>, u64),
}

impl Tree {
    /// Whether it is one node of a set's tree, whose others are searched apart.
    fn is_shared(&self) -> bool {
        matches!(self.stage, Stage::Zones(_, u64::MAX))
    }
}

impl SetSearch {
    /// A set whose snapshots have these bounds.
    pub fn new(antennas: Vec<usize>, bounds: &[f64], job: &Job) -> Self {
        let first = |at| Stage::Boxes(*splits(job, at).start());
        Self {
            antennas,
            served: vec![Served::default(); bounds.len()],
            trees: bounds
                .iter()
                .enumerate()
                .map(|(at, &bound)| Tree { bound, work: 0, stage: first(at) })
                .collect(),
            bound: job.ranking.bound_of(bounds.iter().copied()),
        }
    }

    /// Takes a step, and leaves the rest of the search in `open`, if there is any. A set that promises a much
    /// better plan takes more, since that plan makes every other set cheaper to refute.
    pub fn run(mut self, job: &Job, space: &mut Workspace, open: &mut impl Extend<Self>) {
        while self.step(job, space) {
            let is_promising = matches!(&self.trees[..], [tree] if tree.work < EAGER_WORK && !tree.is_shared())
                && self.bound >= job.ranking.target() + job.snapshots[0].mean_worth;
            if !is_promising || job.settings.limits.reached(job.ranking.best.nodes()) {
                return self.share_out(open);
            }
        }
    }

    /// Works on one snapshot, and tells whether anything is left to search.
    fn step(&mut self, job: &Job, space: &mut Workspace) -> bool {
        let (ranking, scale) = (job.ranking, job.ranking.scale);
        if ranking.threshold() < 0.0 {
            ranking.offer(&self.antennas, &self.served);
        }
        let threshold = ranking.recall(&self.antennas, &mut self.served);
        self.bound = ranking.bound_of(self.bounds());
        let Some(at) = self.choose(job).filter(|_| self.bound >= scale.above(threshold)) else {
            return false;
        };
        let needed = ranking.needed(scale.above(threshold), self.bounds(), at);
        // With one snapshot, a plan that does not enter the ranking is of no use.
        let known = self.served[at].worth.max(if self.trees.len() == 1 { threshold } else { 0.0 });
        let (mut best, before) = (Incumbent::new(scale, known, needed), space.work);
        self.advance(at, job, space, &mut best);
        self.trees[at].work += space.work - before;
        if best.found.plan.is_some() {
            self.served[at] = best.found;
            ranking.offer(&self.antennas, &self.served);
        }
        self.bound = ranking.bound_of(self.bounds());
        self.bound >= scale.above(threshold.max(ranking.value_of(&self.served)))
    }

    fn bounds(&self) -> impl Iterator<Item = f64> + Clone {
        self.trees.iter().zip(&self.served).map(|(tree, served)| tree.bound.max(served.worth))
    }

    /// The unsolved snapshot that has had the least work. For the worst case, a low bound counts too, and a
    /// snapshot is done when it meets the set's bound.
    fn choose(&self, job: &Job) -> Option<usize> {
        let (scale, is_worst) = (job.ranking.scale, job.ranking.goal == Goal::Worst);
        let limit = |at: usize| if is_worst { self.bound } else { self.trees[at].bound };
        let delay = |at: usize| {
            let lead = (self.trees[at].bound - limit(at)) / job.snapshots[at].mean_worth;
            (self.trees[at].work + 1) as f64 * (1.0 + lead).powi(2)
        };
        let unsolved =
            (0..self.trees.len()).filter(|&at| scale.above(self.served[at].worth) <= limit(at));
        unsolved.min_by(|&a, &b| delay(a).total_cmp(&delay(b)))
    }

    fn advance(&mut self, at: usize, job: &Job, space: &mut Workspace, best: &mut Incumbent) {
        let (instance, room) = (job.snapshots[at].on(&self.antennas), MAX_BYTES / self.trees.len());
        let last = *splits(job, at).end();
        let tree = &mut self.trees[at];
        match &mut tree.stage {
            Stage::Boxes(splits) => {
                // A plan raises the target of the last screen, and so narrows the zone that it leaves.
                if *splits >= last {
                    best.offer(&instance, &greedy::construct(&instance));
                    space.work += greedy::work(&instance) * greedy::LEVELS as u64;
                }
                let screened = space.screen.run(&instance, best.target(), *splits);
                space.work += space.screen.take_work(&instance);
                job.ranking.best.count(1);
                tree.bound = tree.bound.min(screened.bound).min(instance.capacity());
                if screened.is_cut_short && *splits < last {
                    *splits *= 4;
                } else if tree.bound >= best.target() {
                    let mut root = Node::root(&instance);
                    root.bound = tree.bound;
                    let root = space.screen.narrow(&mut root.zone).then_some(root);
                    tree.stage = Stage::Zones(root.into_iter().collect(), 0);
                }
            }
            Stage::Zones(nodes, next_annealing) => {
                let instance = instance.grouped();
                if tree.work >= *next_annealing {
                    anneal(&instance, &self.served[at], tree.work / 5, job, space, best);
                    *next_annealing = 2 * tree.work;
                }
                dive(&instance, nodes, room, job, space, best);
                tree.bound = nodes.iter().map(|node| node.bound).fold(0.0, f64::max);
            }
        }
    }

    /// With one snapshot each node is a search of its own, so that threads share one hard set.
    fn share_out(mut self, open: &mut impl Extend<Self>) {
        match &mut self.trees[..] {
            [Tree { stage: Stage::Zones(nodes, 1..), .. }] => {
                open.extend(nodes.drain(..).map(|node| Self {
                    antennas: self.antennas.clone(),
                    served: vec![Served::default()],
                    bound: node.bound,
                    trees: vec![Tree {
                        bound: node.bound,
                        work: 0,
                        stage: Stage::Zones(vec![node], u64::MAX),
                    }],
                }));
            }
            _ => open.extend([self]),
        }
    }

    pub fn bytes(&self) -> usize {
        let nodes = |tree: &Tree| match &tree.stage {
            Stage::Boxes(_) => 0,
            Stage::Zones(nodes, _) => nodes.len() * nodes.first().map_or(0, Node::bytes),
        };
        let plans = self.served.iter().filter_map(|served| served.plan.as_ref());
        let plans: usize = plans.map(|plan| size_of_val(&*plan.connections)).sum();
        size_of_val(&*self.served)
            + size_of_val(&*self.trees)
            + plans
            + self.trees.iter().map(nodes).sum::<usize>()
    }
}

/// Searches under the node with the best bound for a few nodes.
fn dive(
    instance: &Instance,
    nodes: &mut Vec<Node>,
    room: usize,
    job: &Job,
    space: &mut Workspace,
    best: &mut Incumbent,
) {
    nodes.retain(|node| node.bound >= best.target());
    let Some(last) = nodes.len().checked_sub(1) else { return };
    if last * nodes[0].bytes() < room {
        let top = (0..=last).max_by(|&a, &b| nodes[a].bound.total_cmp(&nodes[b].bound));
        nodes[top.unwrap_or(last)..].rotate_left(1);
    }
    let (before, mut visited) = (job.ranking.best.nodes(), 0);
    while visited < DIVE
        && nodes.len() > last
        && !job.settings.limits.reached(before + visited)
        && let Some(node) = nodes.pop()
    {
        space.work += (8 * (node.ranges.len() + 20) * (instance.loads.count + 2).pow(2)) as u64;
        space.brancher.expand(instance, node, best, nodes);
        visited += 1;
    }
    job.ranking.best.count(visited);
}

/// Anneals for about `work`, from the best plan or else a greedy one.
fn anneal(
    instance: &Instance,
    served: &Served,
    work: u64,
    job: &Job,
    space: &mut Workspace,
    best: &mut Incumbent,
) {
    let users = served.plan.iter().flat_map(|plan| &plan.connections).map(|it| it.user);
    let counts = instance.loads.counts(&users.collect::<Vec<_>>()).filter(|it| !it.is_empty());
    let counts = counts.unwrap_or_else(|| greedy::construct(instance));
    best.offer(instance, &counts);
    if let Some(mut annealer) = Annealer::new(instance, &counts) {
        let moves = work / (2 * annealer.work);
        annealer.run(
            moves.clamp(100, 100_000) as u32,
            best,
            &job.settings.limits,
            &mut space.random,
        );
        space.work += annealer.work;
    }
}
