//! Places the vertices of a small graph in the unit square.

use std::f64::consts::TAU;

pub type Point = (f64, f64);

/// The clearest of several layouts in which distances follow those of the graph.
pub fn place(count: usize, edges: &[(usize, usize)]) -> Vec<Point> {
    let hops = hop_counts(count, edges);
    let candidates = (1..=24).map(|turn| {
        // Each irrational step around a circle gives the vertices another starting order.
        let angle = |v: usize| TAU * v as f64 * (turn as f64 + 0.5).sqrt();
        let mut points: Vec<Point> = (0..count).map(|v| (angle(v).cos(), angle(v).sin())).collect();
        (0..200).for_each(|_| relax(&mut points, &hops));
        normalized(points)
    });
    candidates
        .max_by(|a, b| clearance(a, edges).total_cmp(&clearance(b, edges)))
        .unwrap_or_default()
}

fn hop_counts(count: usize, edges: &[(usize, usize)]) -> Vec<Vec<f64>> {
    let mut hops = vec![vec![count as f64; count]; count];
    (0..count).for_each(|v| hops[v][v] = 0.0);
    for _ in 0..count {
        for row in &mut hops {
            for &(u, v) in edges {
                (row[u], row[v]) = (row[u].min(row[v] + 1.0), row[v].min(row[u] + 1.0));
            }
        }
    }
    hops
}

/// One sweep of stress majorization.
fn relax(points: &mut [Point], hops: &[Vec<f64>]) {
    for u in 0..points.len() {
        let (mut x, mut y, mut total) = (0.0, 0.0, 0.0);
        for v in (0..points.len()).filter(|&v| v != u) {
            let (dx, dy) = (points[u].0 - points[v].0, points[u].1 - points[v].1);
            let (stretch, weight) = (hops[u][v] / dx.hypot(dy).max(1e-9), hops[u][v].powi(-2));
            x += weight * (points[v].0 + stretch * dx);
            y += weight * (points[v].1 + stretch * dy);
            total += weight;
        }
        if total > 0.0 {
            points[u] = (x / total, y / total);
        }
    }
}

fn normalized(points: Vec<Point>) -> Vec<Point> {
    let scale = |values: Vec<f64>| {
        let (low, high) =
            values.iter().fold((f64::MAX, f64::MIN), |(l, h), &v| (l.min(v), h.max(v)));
        values
            .into_iter()
            .map(move |value| if high - low > 1e-3 { (value - low) / (high - low) } else { 0.5 })
    };
    let (xs, ys) = points.into_iter().unzip();
    scale(xs).zip(scale(ys)).collect()
}

/// The least distance from a vertex to an edge that it is not on.
fn clearance(points: &[Point], edges: &[(usize, usize)]) -> f64 {
    let distance = |(x, y): Point, (ax, ay): Point, (bx, by): Point| {
        let (dx, dy) = (bx - ax, by - ay);
        let along =
            (((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
        (x - ax - along * dx).hypot(y - ay - along * dy)
    };
    let pairs = edges.iter().flat_map(|&edge| (0..points.len()).map(move |w| (w, edge)));
    let apart = pairs.filter(|&(w, (u, v))| w != u && w != v);
    apart.map(|(w, (u, v))| distance(points[w], points[u], points[v])).fold(1.0, f64::min)
}
