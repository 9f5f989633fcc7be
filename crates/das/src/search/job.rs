//! What the threads of one search share, and what each keeps for itself.

use fracopt_core::Shard;
use rand_chacha::ChaCha8Rng;

use super::brancher::Brancher;
use super::instance::Snapshot;
use super::screen::Screen;
use crate::Settings;
use crate::antenna_sets::AntennaSets;
use crate::ranking::Ranking;

/// What the threads of one search share.
pub struct Job<'a> {
    pub snapshots: &'a [Snapshot<'a>],
    pub sets: &'a AntennaSets,
    pub ranking: &'a Ranking,
    /// A bound for any set of antennas.
    pub ceiling: f64,
    pub shard: Shard,
    pub settings: &'a Settings,
}

/// What one thread keeps from task to task.
pub struct Workspace {
    pub families: super::family_bound::Workspace,
    pub screen: Screen,
    pub brancher: Brancher,
    pub random: ChaCha8Rng,
    /// The multiplications so far, roughly.
    pub work: u64,
}
