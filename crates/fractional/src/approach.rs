//! A solution near a limit that no point attains.

use fracopt_expr::Program;
use fracopt_global::{Answer, Settings, Solution};
use fracopt_numerics::tolerance::slack;

/// A multiple of every whole number up to 12, so that a step of it along most directions keeps integers whole.
const WHOLE_STEP: f64 = 27_720.0;
/// Each try goes ten times as far.
const TRIES: i32 = 18;

/// The first solution on the way to an answer's limit that is within the gap of it, or else the best that is found.
pub fn near_limit(program: &Program, answer: &Answer, settings: &Settings) -> Option<Vec<f64>> {
    let limit = answer.limit.as_ref().filter(|limit| limit.value.is_finite())?;
    let from = limit.from.as_deref().or(answer.point())?;
    let mut best = Answer::starting_from(answer.incumbent.clone());
    best.offer(Solution::near(program, from, settings));
    let Some((&divisor, end)) = limit.end.split_last() else {
        return best.incumbent.map(|it| it.point);
    };
    let steps = program.variables.iter().zip(end).filter(|(it, step)| it.integer && **step != 0.0);
    let least_step = steps.map(|(_, step)| step.abs()).reduce(f64::min).filter(|_| divisor == 0.0);
    for far in (0..TRIES).map(|tries| 10_f64.powi(tries)) {
        if limit.value - best.value() <= slack(settings.gap, limit.value) {
            break;
        }
        for length in least_step.map_or(vec![far], |step| vec![far / step, far * WHOLE_STEP / step])
        {
            let moved = |(from, end): (&f64, &f64)| {
                if divisor == 0.0 {
                    from + length * end
                } else {
                    end / divisor + (from - end / divisor) / length
                }
            };
            if best.offer(Solution::near(
                program,
                &Vec::from_iter(from.iter().zip(end).map(moved)),
                settings,
            )) {
                break;
            }
        }
    }
    best.incumbent.map(|it| it.point)
}
