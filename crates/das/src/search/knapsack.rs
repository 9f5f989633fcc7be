//! The LP of a knapsack with a few rows, in which a typical item is worth 1.
//!
//! Where a whole number of items is all that the rows on counts allow, many solutions tie, and most
//! of them fill some load to the brim. So the LP has one more item, a *margin* on all loads, worth
//! less than any two solutions differ by. It picks the safest of those solutions, and hides no better one.
//!
//! This is a dense dual simplex with long steps. Slacks have bounds like the items, so any basis is
//! a valid start. Its bound is computed from the duals alone, so an inexact solve only weakens it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fracopt_core::dense::{add_scaled, dot, refill};

/// The least pivot element, and the least infeasibility that is worth a pivot.
const TINY: f64 = 1e-9;
/// The worth of leaving every load empty, as a part of the least difference between two solutions.
const MARGIN: f64 = 0.25;
/// Items of equal worth would make the method cycle.
const PERTURBATION: f64 = 1e-9;
/// What rounding may take off the bound, relative to its terms.
const ROUNDING: f64 = 1e-12;
/// How far the duals go along a ray that proves the LP infeasible.
const FAR: f64 = 1e6;

/// An LP and its workspace, kept from one solve to the next.
#[derive(Default)]
pub struct Knapsack {
    /// The number of items, the last of which is the margin.
    items: usize,
    worths: Vec<f64>,
    /// The rows, one after another. Each has the items' weights and then its part of the slacks.
    matrix: Vec<f64>,
    /// The upper bound of each item, and then of each row's slack.
    upper: Vec<f64>,
    room: Vec<f64>,
    /// The column that is basic in each row.
    basis: Vec<usize>,
    inverse: Vec<f64>,
    reduced: Vec<f64>,
    /// The values of the columns, with zero for basic ones until the solve ends.
    values: Vec<f64>,
    duals: Vec<f64>,
    /// The room that the nonbasic columns leave.
    residual: Vec<f64>,
    pivot_row: Vec<f64>,
    pivot_column: Vec<f64>,
    breakpoints: Vec<Reverse<(u64, u32)>>,
}

impl Knapsack {
    /// Starts an LP with a row for each of `loads` and then of `counts`, on items with the given
    /// worths and upper bounds. The worths of two solutions differ by `step` at least.
    pub fn reset(
        &mut self,
        loads: usize,
        counts: usize,
        items: impl Iterator<Item = (f64, f64)>,
        step: f64,
    ) {
        self.worths.clear();
        self.upper.clear();
        for (worth, upper) in items.chain([(MARGIN * step, 1.0)]) {
            self.worths.push(worth);
            self.upper.push(upper);
        }
        self.items = self.upper.len();
        let (rows, width) = (loads + counts, self.items + loads + counts);
        self.upper.resize(width, 0.0);
        refill(&mut self.room, rows);
        refill(&mut self.matrix, rows * width);
        (0..loads).for_each(|row| self.matrix[row * width + self.items - 1] = 1.0);
        (0..rows).for_each(|row| self.matrix[row * width + self.items + row] = 1.0);
    }

    /// Sets a row's weights, none negative, whose sum must be from `least` to `room`.
    pub fn set_row(&mut self, row: usize, least: f64, weights: &[f64], room: f64) {
        let (items, width) = (self.items, self.upper.len());
        self.matrix[row * width..][..items - 1].copy_from_slice(weights);
        (self.room[row], self.upper[items + row]) = (room, room - least.max(0.0));
        for (upper, weight) in self.upper.iter_mut().zip(weights) {
            if *upper * weight > room {
                *upper = (room / weight).floor();
            }
        }
    }

    /// The most of each item that fits alone.
    pub fn upper(&self) -> &[f64] {
        &self.upper[..self.items - 1]
    }

    /// The items' values.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.items - 1]
    }

    /// The part of every load that is left empty.
    pub fn margin(&self) -> f64 {
        self.values[self.items - 1]
    }

    /// Each item's worth less the price of its weights.
    pub fn reduced(&self) -> &[f64] {
        &self.reduced[..self.items - 1]
    }

    /// The price of each row.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The basic columns: items, then the margin, then slacks.
    pub fn basis(&self) -> &[usize] {
        &self.basis
    }

    /// Solves from a basis with as many of `start` as fit in one, and returns a bound on the worth.
    pub fn solve(&mut self, start: &[usize]) -> f64 {
        let rows = self.upper.len() - self.items;
        self.crash(rows, start);
        for _ in 0..20 * rows {
            let Some((row, excess)) = self.leaving_row() else { break };
            if !self.step(row, excess) {
                break;
            }
        }
        for row in 0..rows {
            self.values[self.basis[row]] =
                self.basic_value(row).clamp(0.0, self.upper[self.basis[row]]);
            self.duals[row] = -self.reduced[self.items + row];
        }
        self.price(0.0);
        let gains = self.reduced.iter().zip(&self.upper).map(|(gain, most)| gain.max(0.0) * most);
        let bound = dot(&self.duals, &self.room) + gains.sum::<f64>();
        let bound = bound
            + ROUNDING
                * self.duals.iter().zip(&self.room).map(|(y, room)| y.abs() * room).sum::<f64>();
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    fn crash(&mut self, rows: usize, start: &[usize]) {
        let (items, width) = (self.items, self.upper.len());
        self.basis.clear();
        self.basis.extend(items..width);
        refill(&mut self.inverse, rows * rows);
        self.inverse.iter_mut().step_by(rows + 1).for_each(|diagonal| *diagonal = 1.0);
        for &item in start.iter().filter(|&&column| column < items) {
            self.express(item);
            let open = (0..rows)
                .filter(|&row| self.basis[row] >= items && !start.contains(&self.basis[row]));
            let size = |row: usize| self.pivot_column[row].abs();
            if let Some(row) =
                open.max_by(|&a, &b| size(a).total_cmp(&size(b))).filter(|&row| size(row) > 1e-6)
            {
                self.pivot(row, item);
            }
        }
        refill(&mut self.duals, rows);
        for (inverse, &column) in
            self.inverse.chunks_exact(rows).zip(&self.basis).filter(|(_, at)| **at < items)
        {
            add_scaled(
                &mut self.duals,
                self.worths[column] + PERTURBATION * scatter(column),
                inverse,
            );
        }
        self.price(PERTURBATION);
        self.values.clear();
        let start = |(gain, upper): (&f64, &f64)| if *gain > 0.0 { *upper } else { 0.0 };
        self.values.extend(self.reduced.iter().zip(&self.upper).map(start));
        self.basis.iter().for_each(|&column| self.values[column] = 0.0);
        self.residual.clear();
        let rooms = self.matrix.chunks_exact(width).zip(&self.room);
        self.residual.extend(rooms.map(|(weights, room)| room - dot(weights, &self.values)));
    }

    /// Sets the reduced costs from the duals, with up to `perturbation` added to each item's worth.
    fn price(&mut self, perturbation: f64) {
        self.reduced.clear();
        let worths = self.worths.iter().enumerate();
        self.reduced.extend(worths.map(|(item, worth)| worth + perturbation * scatter(item)));
        self.reduced.resize(self.upper.len(), 0.0);
        for (weights, dual) in self.matrix.chunks_exact(self.upper.len()).zip(&self.duals) {
            add_scaled(&mut self.reduced, -dual, weights);
        }
    }

    fn basic_value(&self, row: usize) -> f64 {
        dot(&self.inverse[row * self.basis.len()..][..self.basis.len()], &self.residual)
    }

    /// The row on the steepest edge, and how far its column is above its upper bound or below zero.
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let mut best = (0.0, None);
        for (row, inverse) in self.inverse.chunks_exact(self.basis.len()).enumerate() {
            let value = dot(inverse, &self.residual);
            let excess = value - value.clamp(0.0, self.upper[self.basis[row]]);
            let slope = excess * excess / dot(inverse, inverse);
            if excess.abs() > TINY && slope > best.0 {
                best = (slope, Some((row, excess)));
            }
        }
        best.1
    }

    /// A pivot with the bound-flipping ratio test: it moves the duals until the row's excess is
    /// used up, and flips the columns that it passes. If some excess remains, the LP is infeasible.
    fn step(&mut self, row: usize, excess: f64) -> bool {
        let (rows, width, sign) = (self.basis.len(), self.upper.len(), excess.signum());
        refill(&mut self.pivot_row, width);
        for (weights, factor) in self.matrix.chunks_exact(width).zip(&self.inverse[row * rows..]) {
            add_scaled(&mut self.pivot_row, *factor, weights);
        }
        self.basis.iter().for_each(|&column| self.pivot_row[column] = 0.0);
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        breakpoints.clear();
        for (column, &entry) in self.pivot_row.iter().enumerate() {
            let direction = if self.values[column] > 0.0 { -sign } else { sign };
            if direction * entry > TINY && self.upper[column] > 0.0 {
                // Floats that are not negative sort like their bits.
                breakpoints
                    .push(Reverse(((self.reduced[column] / entry).abs().to_bits(), column as u32)));
            }
        }
        let (mut heap, mut left, mut entering) =
            (BinaryHeap::from(breakpoints), excess.abs(), None);
        while let Some(Reverse((_, column))) = heap.pop() {
            let column = column as usize;
            left -= self.pivot_row[column].abs() * self.upper[column];
            if left <= TINY {
                entering = Some(column);
                break;
            }
            self.set_value(column, self.upper[column] - self.values[column]);
        }
        self.breakpoints = heap.into_vec();
        let Some(entering) = entering else {
            self.pivot_row[self.basis[row]] = 1.0;
            add_scaled(&mut self.reduced, sign * FAR, &self.pivot_row);
            return false;
        };
        let (leaving, length) =
            (self.basis[row], self.reduced[entering] / self.pivot_row[entering]);
        add_scaled(&mut self.reduced, -length, &self.pivot_row);
        self.reduced[leaving] = -length;
        self.set_value(entering, 0.0);
        self.set_value(leaving, if sign > 0.0 { self.upper[leaving] } else { 0.0 });
        self.express(entering);
        self.pivot(row, entering);
        true
    }

    fn set_value(&mut self, column: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.values[column], value);
        for (room, weights) in
            self.residual.iter_mut().zip(self.matrix.chunks_exact(self.upper.len()))
        {
            *room -= change * weights[column];
        }
    }

    /// Sets the pivot column to a column in terms of the basis.
    fn express(&mut self, column: usize) {
        let weights = || self.matrix[column..].iter().step_by(self.upper.len());
        let entry =
            |inverse: &[f64]| inverse.iter().zip(weights()).map(|(a, b)| a * b).sum::<f64>();
        self.pivot_column.clear();
        self.pivot_column.extend(self.inverse.chunks_exact(self.basis.len()).map(entry));
    }

    fn pivot(&mut self, row: usize, entering: usize) {
        let rows = self.basis.len();
        let (above, rest) = self.inverse.split_at_mut(row * rows);
        let (pivot, below) = rest.split_at_mut(rows);
        pivot.iter_mut().for_each(|entry| *entry /= self.pivot_column[row]);
        let factors = self.pivot_column[..row].iter().chain(&self.pivot_column[row + 1..]);
        for (other, factor) in
            above.chunks_exact_mut(rows).chain(below.chunks_exact_mut(rows)).zip(factors)
        {
            add_scaled(other, -factor, pivot);
        }
        self.basis[row] = entering;
    }
}

/// A number from 0 to 1 for each item.
fn scatter(item: usize) -> f64 {
    f64::from((item as u16).wrapping_mul(40_503)) / 65_536.0
}
