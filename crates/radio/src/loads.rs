//! The SINR conditions for fixed antennas, in terms of the load on each receiver.
//!
//! With `I_k` the sum of `T_ki S_i` over admitted users, (3.5) for user `i` reads
//! `S_i >= a_i . I + b_i`. Users then affect each other only through the few entries of `I`.
//! Femtocells, co-located antennas and the printed readings only change `a`, `b` and `T`.

use crate::{Cell, Connection, Invalid, Plan, Problem, Reading};

/// A user who misses the target by this share of it, at full power, still counts as within reach.
const ROOM: f64 = 1e-9;
/// How far rounding may carry a least power past the maximum.
const ROUNDING: f64 = 1e-11;
/// A pivot below this means that powers would grow without end.
const SINGULAR: f64 = 1e-13;

/// The users who could be served alone, as *members*, and how they load and need the receivers.
#[derive(Clone, Debug)]
pub struct Loads {
    /// The open candidates.
    pub antennas: Vec<usize>,
    /// The number of loads.
    pub count: usize,
    /// The first loads are the macrocell's. Among them, `adds[j] * needs[k]` is symmetric.
    pub combined: usize,
    /// Each member's index among the survey's users, rising.
    pub users: Vec<usize>,
    /// Each member's index in `cells`.
    pub homes: Vec<usize>,
    /// The most connections that each member can get.
    pub demands: Vec<usize>,
    /// The macrocell and the femtocells, each with the most connections that it can hold.
    pub cells: Vec<(Cell, usize)>,
    /// The least power.
    pub min_power: f64,
    /// The greatest power.
    pub max_power: f64,
    adds: Vec<f64>,
    needs: Vec<f64>,
}

impl Loads {
    /// The conditions of a valid problem on the given candidates.
    pub fn new(problem: &Problem, antennas: &[usize]) -> Self {
        let (link, survey, gains) = (problem.link, &problem.survey, problem.open_gains(antennas));
        let (users, printed_array) = (survey.users().len(), problem.uses_printed_array());
        let combined = if printed_array { 1 } else { gains.ncols() };
        // As printed, macrocell users disturb a femtocell by their summed power: one more load.
        let by_power = problem.reading == Reading::Printed && !problem.femtocells.is_empty();
        let count = combined + problem.femtocells.len() + usize::from(by_power);
        let mut loads = Self {
            antennas: antennas.to_vec(),
            count,
            combined,
            users: Vec::with_capacity(users),
            homes: Vec::with_capacity(users),
            demands: Vec::with_capacity(users),
            cells: cells(problem, combined),
            min_power: link.min_power,
            max_power: link.max_power,
            adds: Vec::with_capacity(users * count),
            needs: Vec::with_capacity(users * (count + 1)),
        };
        let (mut adds, mut needs) = (vec![0.0; count], vec![0.0; count + 1]);
        for (user, row) in gains.outer_iter().enumerate() {
            let (sum, squares) = (row.sum(), row.iter().map(|gain| gain * gain).sum::<f64>());
            let tolerated = problem.link_of(user).tolerated();
            let cell = problem.cell_of(user, sum);
            let home = loads.cells.iter().position(|known| known.0 == cell).unwrap_or(0);
            adds.fill(0.0);
            needs.fill(0.0);
            if printed_array {
                adds[0] = squares;
            } else {
                adds.iter_mut().zip(row).for_each(|(add, gain)| *add = *gain);
            }
            if by_power && cell == Cell::Macro {
                adds[count - 1] = 1.0;
            } else {
                for (add, femtocell) in adds[combined..].iter_mut().zip(&problem.femtocells) {
                    *add = survey.gain(user, femtocell.receiver);
                }
            }
            let alone = match cell {
                Cell::Femto(receiver) => {
                    let gain = survey.gain(user, receiver);
                    needs[count] = 1.0 / ((tolerated + 1.0) * gain);
                    needs[combined + home - 1] = needs[count];
                    if by_power {
                        needs[count - 1] = 1.0 / (tolerated + 1.0);
                    }
                    1.0 / (tolerated * gain)
                }
                Cell::Macro if printed_array => {
                    needs[0] = 1.0 / ((tolerated + 1.0) * squares);
                    needs[count] = sum * needs[0];
                    sum / (tolerated * squares)
                }
                Cell::Macro => {
                    let scale = 1.0 / (tolerated * sum * sum + squares);
                    needs.iter_mut().zip(row).for_each(|(need, gain)| *need = gain * scale);
                    needs[count] = sum * scale;
                    1.0 / (tolerated * sum)
                }
            };
            // No gain at all makes `alone` infinite or NaN.
            if alone <= loads.power_limit() {
                loads.users.push(user);
                loads.homes.push(home);
                loads.demands.push(survey.users()[user].demand.min(loads.cells[home].1));
                loads.adds.extend(&adds);
                loads.needs.extend(&needs);
            }
        }
        loads
    }

    /// No plan of a valid problem has more connections, whatever its antennas.
    pub fn ceiling(problem: &Problem) -> usize {
        let combined = if problem.uses_printed_array() { 1 } else { problem.antennas + 1 };
        let room = cells(problem, combined).into_iter().map(|(_, room)| room);
        let wanted = Self::within_reach(problem).map(|user| problem.survey.users()[user].demand);
        room.fold(0, usize::saturating_add).min(wanted.sum())
    }

    /// The users who could be served alone, each on the antennas that suit it best.
    pub fn within_reach(problem: &Problem) -> impl Iterator<Item = usize> {
        let (gains, mut sorted) = (problem.open_gains(&problem.candidates()), Vec::new());
        (0..gains.nrows()).filter(move |&user| {
            let (link, row) = (problem.link_of(user), gains.row(user));
            let reaches = |gain: f64| gain * link.tolerated() * link.max_power >= 1.0 - ROOM;
            let mut best = || {
                sorted.clear();
                sorted.extend(row.iter().skip(1).copied());
                sorted.sort_unstable_by(|a: &f64, b| b.total_cmp(a));
                row[0] + sorted.iter().take(problem.antennas).sum::<f64>()
            };
            row.iter().any(|&gain| reaches(gain))
                || reaches(best())
                || problem.nearest_femtocell(user).is_some_and(|(_, gain)| reaches(gain))
        })
    }

    /// The number of members.
    #[inline]
    pub fn members(&self) -> usize {
        self.users.len()
    }

    /// What a member adds to each load at power 1.
    #[inline]
    pub fn adds(&self, member: usize) -> &[f64] {
        &self.adds[member * self.count..][..self.count]
    }

    /// The power that a member needs for each unit of each load, and last for the noise.
    #[inline]
    pub fn needs(&self, member: usize) -> &[f64] {
        &self.needs[member * (self.count + 1)..][..=self.count]
    }

    /// The greatest power, with room for rounding.
    #[inline]
    pub fn power_limit(&self) -> f64 {
        self.max_power * (1.0 + ROUNDING)
    }

    /// The power at which a member meets its SINR under `loads`, which include its own signal.
    #[inline]
    pub fn needed_power(&self, member: usize, loads: &[f64]) -> f64 {
        let needs = self.needs(member);
        needs.iter().zip(loads).fold(needs[self.count], |sum, (need, load)| sum + need * load)
    }

    /// The demand of each cell's members.
    pub fn wanted(&self) -> Vec<usize> {
        let mut wanted = vec![0; self.cells.len()];
        self.homes.iter().zip(&self.demands).for_each(|(&home, demand)| wanted[home] += demand);
        wanted
    }

    /// No plan on these antennas has more connections.
    pub fn capacity(&self) -> usize {
        self.wanted().into_iter().zip(&self.cells).map(|(wanted, cell)| wanted.min(cell.1)).sum()
    }

    /// The loads at the least powers that serve each `(member, connections)`, if any powers do and
    /// every cell has room.
    ///
    /// The powers are the least fixed point of a convex, rising, piecewise-linear map. Newton's
    /// method reaches it from below: it solves for the members known to be above the minimum power,
    /// then takes in those whom the new loads lift above it.
    pub fn least_loads(&self, counts: &[(usize, usize)]) -> Option<Vec<f64>> {
        let (size, mut room) = (self.count, self.cells.clone());
        // The augmented matrix of `I = sum of T S`.
        let mut system = vec![0.0; size * (size + 1)];
        system.iter_mut().step_by(size + 2).for_each(|diagonal| *diagonal = 1.0);
        let mut lifted = vec![false; counts.len()];
        let mut loads = vec![0.0; size];
        for &(member, count) in counts {
            let room = &mut room[self.homes[member]].1;
            *room = room.checked_sub(count)?;
        }
        for round in 0.. {
            let mut settled = round > 0;
            // Summed afresh, since taking a loud member's minimum back out would lose the others.
            system.iter_mut().skip(size).step_by(size + 1).for_each(|side| *side = 0.0);
            for (&(member, count), lifted) in counts.iter().zip(&mut lifted) {
                let (power, needs) = (self.needed_power(member, &loads), self.needs(member));
                if power > self.power_limit() && count > 0 {
                    return None;
                }
                let lifts = !*lifted && power > self.min_power;
                (*lifted, settled) = (*lifted || lifts, settled && !lifts);
                let constant = if *lifted { needs[size] } else { self.min_power };
                for (row, add) in system.chunks_exact_mut(size + 1).zip(self.adds(member)) {
                    let add = add * count as f64;
                    row[size] += add * constant;
                    if lifts {
                        row[..size].iter_mut().zip(needs).for_each(|(x, need)| *x -= add * need);
                    }
                }
            }
            if settled {
                break;
            }
            solve_m_matrix(&mut system.clone(), &mut loads)?;
        }
        Some(loads)
    }

    /// The connections of each member among `users`, unless one is out of reach or over its demand.
    pub fn counts(&self, users: &[usize]) -> Option<Vec<(usize, usize)>> {
        let mut users = users.to_vec();
        users.sort_unstable();
        let count = |run: &[usize]| {
            let member = self.users.binary_search(&run[0]).ok()?;
            (run.len() <= self.demands[member]).then_some((member, run.len()))
        };
        users.chunk_by(|a, b| a == b).map(count).collect()
    }

    /// The plan that serves each `(member, connections)` with the least powers, if there is one.
    pub fn plan(&self, counts: &[(usize, usize)]) -> Option<Plan> {
        let loads = self.least_loads(counts)?;
        let connections = counts.iter().flat_map(|&(member, count)| {
            let power = self.needed_power(member, &loads).clamp(self.min_power, self.max_power);
            let cell = self.cells[self.homes[member]].0;
            std::iter::repeat_n(Connection::new(self.users[member], cell, power), count)
        });
        let mut plan = Plan { antennas: self.antennas.clone(), connections: connections.collect() };
        plan.connections.sort_by_key(|connection| connection.user);
        Some(plan)
    }
}

/// The cells, each with the most connections that it can hold. On `d` combined antennas they are
/// fewer than the pole capacity, `d (K' + 1)`, of the service with the greatest `K'`.
fn cells(problem: &Problem, combined: usize) -> Vec<(Cell, usize)> {
    let users = 0..problem.survey.users().len();
    let tolerated = users.map(|user| problem.link_of(user).tolerated()).fold(0.0, f64::max);
    let pole = |antennas: usize| (antennas as f64 * (tolerated + 1.0)).ceil() as usize - 1;
    let femtocells = problem.femtocells.iter().map(|femtocell| {
        (Cell::Femto(femtocell.receiver), pole(1).min(femtocell.cap.unwrap_or(usize::MAX)))
    });
    std::iter::once((Cell::Macro, pole(combined))).chain(femtocells).collect()
}

/// Gaussian elimination on an augmented matrix with no positive entry off its diagonal. Such a
/// system has a positive solution exactly when every pivot is positive, and needs no row swaps.
pub fn solve_m_matrix(system: &mut [f64], solution: &mut [f64]) -> Option<()> {
    let size = solution.len();
    for at in 0..size {
        let (pivot, below) = system[at * (size + 1)..].split_at_mut(size + 1);
        if pivot[at] <= SINGULAR {
            return None;
        }
        for row in below.chunks_exact_mut(size + 1) {
            let factor = row[at] / pivot[at];
            row[at..].iter_mut().zip(&pivot[at..]).for_each(|(x, above)| *x -= factor * above);
        }
    }
    for (at, row) in system.chunks_exact(size + 1).enumerate().rev() {
        let known: f64 = (at + 1..size).map(|later| row[later] * solution[later]).sum();
        solution[at] = (row[size] - known) / row[at];
    }
    solution.iter().all(|load| load.is_finite()).then_some(())
}

/// The plan that serves `users` on `antennas` with the least powers, if any powers will do and no
/// demand or cap is passed. A user is listed once for each connection.
pub fn least_powers(
    problem: &Problem,
    antennas: &[usize],
    users: &[usize],
) -> Result<Option<Plan>, Invalid> {
    problem.validate()?;
    let connections = users.iter().map(|&user| Connection::new(user, Cell::Macro, 0.0)).collect();
    Plan { antennas: antennas.to_vec(), connections }.validate(&problem.survey)?;
    let loads = Loads::new(problem, antennas);
    Ok(loads.counts(users).and_then(|counts| loads.plan(&counts)))
}
