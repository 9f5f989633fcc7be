//! Users who are alike in every way. Searching them as one spares every permutation of them.

use std::collections::HashMap;

use fracopt_radio::{Plan, Problem};

pub struct Twins {
    /// Each user's demand, with that of twins moved to the first of them.
    pub demands: Vec<usize>,
    /// Each user's next twin.
    next: Vec<Option<usize>>,
}

impl Twins {
    pub fn find(problem: &Problem) -> Self {
        let (users, gains) = (problem.survey.users(), problem.open_gains(&problem.candidates()));
        let mut twins = Self { demands: vec![0; users.len()], next: vec![None; users.len()] };
        let mut known = HashMap::new();
        for (user, gains) in gains.outer_iter().enumerate() {
            let femtocells =
                problem.femtocells.iter().map(|cell| problem.survey.gain(user, cell.receiver));
            let service = [problem.link_of(user).tolerated(), users[user].service.weight];
            let bits: Vec<u64> =
                gains.iter().copied().chain(femtocells).chain(service).map(f64::to_bits).collect();
            let key = (bits, problem.nearest_femtocell(user).map(|(receiver, _)| receiver));
            let (first, last) = known.entry(key).or_insert((user, user));
            twins.demands[*first] += users[user].demand;
            twins.next[*last] = (user != *first).then_some(user);
            *last = user;
        }
        twins
    }

    /// Hands the connections of each first twin on to the others, as their own demands allow.
    pub fn share_out(&self, problem: &Problem, mut plan: Plan) -> Plan {
        for run in plan.connections.chunk_by_mut(|a, b| a.user == b.user) {
            let twins = std::iter::successors(Some(run[0].user), |&user| self.next[user]);
            let owners = twins
                .flat_map(|user| std::iter::repeat_n(user, problem.survey.users()[user].demand));
            run.iter_mut().zip(owners).for_each(|(connection, user)| connection.user = user);
        }
        plan.connections.sort_by_key(|connection| connection.user);
        plan
    }
}
