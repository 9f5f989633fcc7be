//! A family of sets of antennas: so many sites from each of some [`Clusters`].

use super::clusters::Clusters;

/// Some antennas that are all in one cluster.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub cluster: usize,
    pub count: usize,
}

/// The sets that have the required sites, and the antennas of each part. No two parts share a site.
#[derive(Clone, Debug, Default)]
pub struct Family {
    pub parts: Vec<Part>,
    /// For each snapshot in turn, a price for each antenna: the base, the required sites, and the parts'.
    pub prices: Vec<f64>,
    /// For each snapshot, no plan on any of the sets is worth more.
    pub bounds: Vec<f64>,
}

impl Family {
    /// Its optional sites, if it is one set.
    pub fn only_set(&self, clusters: &Clusters) -> Option<Vec<usize>> {
        let sites = |part: &Part| clusters.list[part.cluster].sites.clone();
        let is_one = self.parts.iter().all(|part| sites(part).len() == 1);
        is_one.then(|| self.parts.iter().map(|part| clusters.sites[sites(part).start]).collect())
    }

    /// About how many sets it has.
    pub fn sets(&self, clusters: &Clusters) -> f64 {
        let ways = |part: &Part| {
            crate::antenna_sets::ways(clusters.list[part.cluster].sites.len(), part.count)
        };
        self.parts.iter().map(ways).product()
    }

    /// Halves the cluster whose sites are most unlike, and makes a family for each way to share its
    /// antennas between the halves. The most even ones come last.
    pub fn split(&self, clusters: &Clusters) -> impl Iterator<Item = Self> {
        let halved = self.parts.iter().enumerate().filter_map(|(at, part)| {
            let cluster = &clusters.list[part.cluster];
            Some((at, cluster.halves?, cluster.spread * part.count as f64))
        });
        let (at, halves, _) = halved.max_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or_default();
        let (count, sizes) =
            (self.parts[at].count, halves.map(|half| clusters.list[half].sites.len()));
        let mut shares: Vec<usize> =
            (count.saturating_sub(sizes[1])..=count.min(sizes[0])).collect();
        shares.sort_by_key(|share| std::cmp::Reverse((2 * share).abs_diff(count)));
        shares.into_iter().map(move |share| {
            let parts =
                halves.into_iter().zip([share, count - share]).filter(|(_, count)| *count > 0);
            let mut child = self.clone();
            child.parts.splice(at..=at, parts.map(|(cluster, count)| Part { cluster, count }));
            child
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.parts) + size_of_val(&*self.prices) + size_of_val(&*self.bounds)
    }
}
