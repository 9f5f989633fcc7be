//! Every enclosure against the same calculation in exact fractions.

use fracopt_numerics::equations::{Equation, enclose_solution};
use fracopt_numerics::scaling::{equilibrate, normalizer};
use fracopt_numerics::{Interval, Sum};
use num_rational::BigRational;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const INF: f64 = f64::INFINITY;

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

fn holds(interval: Interval, value: &BigRational) -> bool {
    (interval.lower == -INF || exact(interval.lower) <= *value)
        && (interval.upper == INF || *value <= exact(interval.upper))
}

/// Small whole numbers, ordinary ones, and ones whose products overflow or underflow.
fn number(rng: &mut ChaCha8Rng) -> f64 {
    match rng.random_range(0..4) {
        0 => f64::from(rng.random_range(-3..=3)),
        1 => rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-320..=308)),
        _ => rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-8..=8)),
    }
}

#[test]
fn each_operation_holds_the_exact_result_of_any_members() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..4000 {
        let [(a, x), (b, y)] = [(); 2].map(|()| {
            let mut three = [number(rng), number(rng), number(rng)];
            three.sort_by(f64::total_cmp);
            let member = three[rng.random_range(0..3)];
            let lower = [three[0], three[0], member, -INF][rng.random_range(0..4)];
            let upper = [three[2], three[2], member, INF][rng.random_range(0..4)];
            (Interval::new(lower, upper), exact(member))
        });
        let exponent = rng.random_range(0..5);
        assert!(holds(a + b, &(&x + &y)) && holds(a - b, &(&x - &y)), "{a:?} {b:?}");
        assert!(holds(a * b, &(&x * &y)), "{a:?} * {b:?}");
        assert!(y == exact(0.0) || holds(a / b, &(&x / &y)), "{a:?} / {b:?}");
        assert!(holds(a.power(exponent), &x.pow(exponent as i32)), "{a:?} ^ {exponent}");
    }
}

#[test]
fn only_inexact_results_are_widened() {
    let of = Interval::new;
    assert_eq!(of(1.0, 2.0) * of(-3.0, 0.5) + of(0.25, 0.25), of(-5.75, 1.25));
    assert_eq!(of(1.0, 1.0) / of(3.0, 3.0), of(1.0 / 3.0, (1.0_f64 / 3.0).next_up()));
    assert_eq!(of(1.0, 2.0) / of(-4.0, 0.0), of(-INF, -0.25));
    assert_eq!(of(0.0, 0.0) * Interval::ALL, of(0.0, 0.0));
    assert_eq!(of(-2.0, 3.0).power(2), of(0.0, 9.0));
}

#[test]
fn emptiness_is_passed_on() {
    let (some, none) =
        (Interval::new(1.0, 2.0), Interval::new(1.0, 2.0).intersection(-Interval::new(1.0, 2.0)));
    let results = [none + some, some - none, none * some, some / none, none.power(2)];
    assert!(results.into_iter().chain([some / Interval::point(0.0)]).all(Interval::is_empty));
}

#[test]
fn a_sum_holds_its_exact_value_through_cancellation() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for _ in 0..1000 {
        let mut terms =
            Vec::from_iter((0..rng.random_range(1..8)).map(|_| [(); 2].map(|()| number(rng))));
        terms.extend(terms.clone().iter().skip(rng.random_range(0..2)).map(|&[a, b]| [-b, a]));
        let mut sum = Sum::default();
        terms.iter().for_each(|&[a, b]| sum.add_product(a, b));
        let value = terms.iter().map(|&[a, b]| exact(a) * exact(b)).sum();
        assert!(holds(sum.enclosure(), &value), "{terms:?}");
    }
    let mut sum = Sum::default();
    [1e16, 0.1, -1e16].into_iter().for_each(|term| sum.add(term));
    assert!(sum.enclosure().lower > 0.1 - 1e-15 && sum.enclosure().upper < 0.1 + 1e-15);
}

/// The equations have the solution `whole / 3`, which no floating-point number meets.
#[test]
fn a_solution_is_enclosed_if_there_is_one() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for size in (1..12).chain([60]) {
        let whole = Vec::from_iter((0..size).map(|_| f64::from(rng.random_range(-50..50))));
        let mut equation = |_| {
            let row = Vec::from_iter((0..size).map(|_| f64::from(rng.random_range(1..1000))));
            let side = row.iter().zip(&whole).map(|(a, x)| a * x).sum();
            Equation { entries: row.iter().map(|a| 3.0 * a).enumerate().collect(), side }
        };
        let mut equations: Vec<_> = (0..size).map(&mut equation).collect();
        let (guess, movable) =
            (Vec::from_iter(whole.iter().map(|x| x / 3.0 + 1e-13)), vec![true; size]);
        let is_enclosed = |equations: &[Equation], effort| {
            let Some(found) = enclose_solution(equations, &guess, &movable, effort) else {
                return false;
            };
            for (found, &whole) in found.iter().zip(&whole) {
                assert!(
                    holds(*found, &(exact(whole) / exact(3.0)))
                        && found.upper - found.lower < 1e-11
                );
            }
            true
        };
        assert!(is_enclosed(&equations, 1 << 20) && !is_enclosed(&equations, 1));
        let opposite = equations[0].entries.iter().map(|&(at, value)| (at, -4.0 * value)).collect();
        equations.push(Equation { entries: opposite, side: -4.0 * equations[0].side });
        assert!(is_enclosed(&equations, 1 << 20), "an equation that stands twice");
        equations[size].side *= 2.0;
        assert!(equations[0].side == 0.0 || !is_enclosed(&equations, 1 << 20));
        equations.pop();
        if size < 12 {
            equations.push(equation(0));
            assert!(is_enclosed(&equations, 1 << 30), "a dependent equation");
            equations[size].side = equations[size].side.next_up();
            assert!(!is_enclosed(&equations, 1 << 30), "an equation that is off by one bit");
        }
    }
}

#[test]
fn unknowns_that_may_not_move_stay() {
    let equation = [Equation { entries: vec![(0, 5.0), (1, 1.0)], side: 6.0 }];
    let solve = |movable: [bool; 2]| enclose_solution(&equation, &[1.0, 0.5], &movable, 1 << 20);
    let found = solve([false, true]).unwrap();
    assert!(found[0] == Interval::point(1.0) && found[1].contains(1.0));
    assert_eq!(solve([false, false]), None);
}

#[test]
fn scaling_undoes_a_change_of_units() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for pinned in [[false; 4], [true, false, false, false]] {
        let mut unit = |_| 10_f64.powi(rng.random_range(-7..=7));
        let (of_row, mut of_column): ([f64; 3], [f64; 4]) =
            (std::array::from_fn(&mut unit), std::array::from_fn(&mut unit));
        of_column[0] = 1.0;
        let rows =
            of_row.map(|row| Vec::from_iter(of_column.iter().map(|it| row * it).enumerate()));
        let sizes = of_row.map(|row| [-INF, row]).into_iter().chain([[0.0, INF]; 4]);
        let factors =
            equilibrate(&rows.each_ref().map(|it| &it[..]), &pinned, &Vec::from_iter(sizes));
        let is_near_one = |value: f64| (1.0 / 128.0..=128.0).contains(&value);
        for (row, (factor, side)) in rows.iter().zip(factors.rows.iter().zip(of_row)) {
            assert!(
                row.iter().all(|&(at, value)| is_near_one(factor * value * factors.columns[at]))
            );
            assert!(is_near_one(factor * side) && factor.log2().fract() == 0.0);
        }
        assert!(!pinned[0] || factors.columns[0] == 1.0);
    }
    assert_eq!([[1.0, 5.0], [0.0, 1024.0]].map(normalizer), [1.0, 1.0 / 1024.0]);
}
