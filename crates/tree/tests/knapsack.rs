//! The search on seeded knapsack problems, against enumeration.

use std::time::Duration;

use fracopt_core::{Limits, Outcome};
use fracopt_tree::{Brancher, Gap, Incumbent, Open, Settings, search};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ITEMS: usize = 14;
const CAPACITY: f64 = 250.0;

/// Each item's profit and weight.
fn items(seed: u64) -> [[f64; 2]; ITEMS] {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    [(); ITEMS].map(|()| [(); 2].map(|()| f64::from(rng.random_range(10..60))))
}

fn total(items: &[[f64; 2]], chosen: u32, of: usize) -> f64 {
    (0..ITEMS).filter(|at| chosen >> at & 1 == 1).map(|at| items[at][of]).sum()
}

fn optimum(items: &[[f64; 2]]) -> f64 {
    let fitting = (0..1 << ITEMS).filter(|&chosen| total(items, chosen, 1) <= CAPACITY);
    fitting.map(|chosen| total(items, chosen, 0)).fold(0.0, f64::max)
}

struct Node {
    decided: usize,
    chosen: u32,
    bound: f64,
    bytes: usize,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}

struct Knapsack<'a> {
    items: &'a [[f64; 2]],
    incumbent: &'a Incumbent<u32>,
    /// What happens at each node before it is expanded.
    visit: fn(u64) -> Result<(), u64>,
}

impl Brancher for Knapsack<'_> {
    type Node = Node;
    type Error = u64;

    fn expand(&mut self, node: Node, children: &mut Vec<Node>) -> Result<f64, u64> {
        (self.visit)(self.incumbent.nodes())?;
        if total(self.items, node.chosen, 1) <= CAPACITY {
            self.incumbent.offer(total(self.items, node.chosen, 0), node.chosen);
            for taken in (0..2).filter(|_| node.decided < ITEMS) {
                let (chosen, decided) = (node.chosen | taken << node.decided, node.decided + 1);
                let bound = total(self.items, chosen | u32::MAX << decided, 0);
                children.push(Node { decided, chosen, bound, ..node });
            }
        }
        Ok(f64::NEG_INFINITY)
    }
}

/// This gives the other threads cause to start.
fn wait_at_the_root(nodes: u64) -> Result<(), u64> {
    std::thread::sleep(Duration::from_millis(if nodes == 1 { 6 } else { 0 }));
    Ok(())
}

struct Trial {
    gap: Gap,
    settings: Settings,
    bytes: usize,
    visit: fn(u64) -> Result<(), u64>,
}

impl Trial {
    fn on(threads: usize) -> Self {
        let settings = Settings { threads, ..Settings::default() };
        Self { gap: Gap::Whole, settings, bytes: 8, visit: wait_at_the_root }
    }

    fn solve(&self, seed: u64) -> Result<(Outcome<u32>, u64), u64> {
        let (items, incumbent) = (&items(seed), Incumbent::new(self.gap, None));
        let root = Node { decided: 0, chosen: 0, bound: f64::INFINITY, bytes: self.bytes };
        let brancher = || Ok(Knapsack { items, incumbent: &incumbent, visit: self.visit });
        let (bound, nodes) =
            (search(root, &incumbent, &self.settings, brancher)?, incumbent.nodes());
        Ok((incumbent.conclude(bound).0, nodes))
    }
}

#[test]
fn any_number_of_threads_proves_the_optimum_even_with_a_full_pool() {
    for seed in 0..60 {
        let bytes = [8, 10 << 20][seed as usize % 2];
        let (outcome, _) = Trial { bytes, ..Trial::on(1 + seed as usize % 3) }.solve(seed).unwrap();
        let best = Some(optimum(&items(seed)));
        assert_eq!(
            (outcome.status(), outcome.objective(), outcome.bound()),
            ("optimal", best, best)
        );
    }
}

#[test]
fn the_bound_holds_at_every_stop_and_under_a_loose_gap() {
    let mut missed = 0;
    for seed in 0..120 {
        let mut trial = Trial { gap: Gap::Relative(0.2), ..Trial::on(1 + seed as usize % 3) };
        if seed % 2 == 0 {
            trial.settings.limits = Limits::default().with_nodes(1 + seed);
        }
        let ((outcome, _), best) = (trial.solve(seed).unwrap(), optimum(&items(seed)));
        let (value, bound) = (outcome.objective().unwrap(), outcome.bound().unwrap());
        assert!(value <= best && best <= bound, "{seed}: {outcome:?}");
        assert_eq!(outcome.is_optimal(), bound < value + 0.2 * value.max(1.0), "{seed}");
        missed += usize::from(outcome.is_optimal() && value < best);
    }
    assert!(missed > 0, "the gap was never used");
}

#[test]
fn one_thread_repeats_itself() {
    assert_eq!(Trial::on(1).solve(7), Trial::on(1).solve(7));
}

#[test]
fn an_error_or_a_panic_on_any_thread_ends_the_search() {
    let visit = |nodes| if nodes > 100 { Err(7) } else { wait_at_the_root(nodes) };
    assert_eq!(Trial { visit, ..Trial::on(3) }.solve(1), Err(7));
    let visit = |nodes| if nodes > 100 { panic!("as planned") } else { wait_at_the_root(nodes) };
    assert!(std::panic::catch_unwind(|| Trial { visit, ..Trial::on(3) }.solve(1)).is_err());
}
