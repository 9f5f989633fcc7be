//! Special ordered sets, semi-continuous variables and `if`, from their files and against enumeration.

use fracopt::model::{Format, ModelFile, read};
use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{is_near, solves};

/// Solves a file, and compares the optimum and the value at the solution with `value`, which is none where a point is not feasible.
fn assert_optimum(
    file: &ModelFile,
    points: &[Vec<f64>],
    value: impl Fn(&[f64]) -> Option<f64>,
    text: &str,
) {
    let best = points.iter().filter_map(|point| value(point)).fold(f64::NEG_INFINITY, f64::max);
    for (name, report) in solves(&file.model, None) {
        let outcome = report.unwrap_or_else(|error| panic!("{name}: {error}\n{text}")).outcome;
        assert!(
            outcome.is_optimal() && is_near(outcome.objective().unwrap(), best),
            "{name}: {outcome:?} for {best}\n{text}"
        );
        assert!(
            is_near(value(&outcome.solution().unwrap()[..file.own_variables]).unwrap(), best),
            "{name}\n{text}"
        );
    }
}

/// An `.nl` file that maximises an expression of variables with these bounds. The last `integers` are whole.
fn nl(bounds: &[(i32, i32)], integers: usize, before: &str, objective: &str) -> String {
    let (count, bounds) =
        (bounds.len(), bounds.iter().map(|(lower, upper)| format!("0 {lower} {upper}\n")).join(""));
    format!(
        "g3 1 1 0\n {count} 0 1 0 0\n 0 1\n 0 0\n 0 {count} 0\n 0 0 0 1\n 0 0 0 0 {integers}\n 0 0\n 0 0\n 0 0 0 0 0\n\
         {before}O0 1\n{}\nb\n{bounds}",
        objective.replace(' ', "\n")
    )
}

#[test]
fn ordered_sets_and_semi_continuous_variables_agree_with_enumeration() {
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (order, mut members) = (random.random_range(1..=2), [0, 1, 2, 3, 4]);
        members.shuffle(random);
        let members = &members[..random.random_range(1..=5)];
        let costs = [(); 5].map(|()| random.random_range(-9..=9));
        let (semi, lower) = (random.random_range(0..5), random.random_range(1..=2));
        let value = |has_semi: bool, point: &[f64]| {
            let used = members.iter().positions(|&at| point[at] != 0.0).collect_vec();
            let is_in_set = used.last().is_none_or(|last| last - used[0] < order);
            let is_on_or_off = !has_semi
                || point[semi] == 0.0
                || point[semi] >= f64::from(lower) && point[semi] <= 2.0;
            (is_in_set && is_on_or_off)
                .then(|| point.iter().zip(costs).map(|(x, cost)| x * f64::from(cost)).sum())
        };
        let points = (0..5).map(|_| [-1.0, 0.0, 1.0, 2.0]).multi_cartesian_product().collect_vec();
        let each = |line: &dyn Fn(usize) -> String| (0..5).map(line).join("");
        let least = |at| if at == semi { lower } else { -1 };
        let set = |line: &dyn Fn(usize, usize) -> String| {
            members.iter().enumerate().rev().map(|(place, &at)| line(at, place)).join("")
        };
        let lp = format!(
            "max\n{}\nbounds\n{}semi-continuous\n x{semi}\nsos\n s: S{order}::{}\nend",
            each(&|at| format!(" {:+} x{at}", costs[at])),
            each(&|at| format!(" {} <= x{at} <= 2\n", least(at))),
            set(&|at, place| format!(" x{at}:{}", place as i32 - 2)),
        );
        let mps = format!(
            "OBJSENSE MAX\nROWS\n N c\nCOLUMNS\n{}BOUNDS\n{}SOS\n S{order} SOS s 1\n{}ENDATA",
            each(&|at| format!(" x{at} c {}\n", costs[at])),
            each(&|at| format!(
                " LO b x{at} {}\n {} b x{at} 2\n",
                least(at),
                if at == semi { "SC" } else { "UP" }
            )),
            set(&|at, place| format!(" x{at} {place}\n")),
        );
        let suffixes = format!(
            "S0 {count} sosno\n{}S4 {count} ref\n{}",
            set(&|at, _| format!("{at} {}\n", if order == 1 { 7 } else { -7 })),
            set(&|at, place| format!("{at} {place}.5\n")),
            count = members.len(),
        );
        let sum = format!("o54 5{}", each(&|at| format!(" o2 n{} v{at}", costs[at])));
        for (text, format) in [
            (lp, Format::Lp),
            (mps, Format::Mps),
            (nl(&[(-1, 2); 5], 0, &suffixes, &sum), Format::Nl),
        ] {
            let file = read(text.as_bytes(), Some(format)).unwrap();
            assert_optimum(&file, &points, |point| value(format != Format::Nl, point), &text);
        }
    }
}

#[test]
fn an_ordered_set_needs_no_bounds() {
    let text = "min a + 2 b + 4 c\nst\n a + c >= 1\n b + c >= 1\nsos\n S1:: a:1 b:2 c:3";
    for (name, report) in solves(&read(text.as_bytes(), None).unwrap().model, None) {
        assert!(is_near(report.unwrap().outcome.objective().unwrap(), 4.0), "{name}");
    }
}

/// A random expression in the prefix form of `.nl` files, with a function for its value.
type Drawn = (String, Box<dyn Fn(&[f64]) -> Option<f64>>);

fn number(random: &mut ChaCha8Rng, depth: usize) -> Drawn {
    let (at, constant) = (random.random_range(0..2), f64::from(random.random_range(-3..=3)));
    match random.random_range(0..if depth > 0 { 7 } else { 4 }) {
        0 => (format!("o0 v{at} n{constant}"), Box::new(move |x| Some(x[at] + constant))),
        1 => (format!("o2 n{constant} o2 v0 v1"), Box::new(move |x| Some(constant * x[0] * x[1]))),
        2 => (
            format!("o35 v{at} o3 n6 v{at} n1"),
            Box::new(move |x| Some(if x[at] == 0.0 { 1.0 } else { 6.0 / x[at] })),
        ),
        3 => (
            format!("o35 o29 v{at} n0 o43 v{at} n-1"),
            Box::new(move |x| Some(if x[at] > 0.0 { x[at].ln() } else { -1.0 })),
        ),
        _ => {
            let (test, then, otherwise) =
                (truth(random, depth - 1), number(random, depth - 1), number(random, depth - 1));
            let text = format!("o35 {} {} {}", test.0, then.0, otherwise.0);
            (text, Box::new(move |x| if test.1(x)? != 0.0 { then.1(x) } else { otherwise.1(x) }))
        }
    }
}

fn truth(random: &mut ChaCha8Rng, depth: usize) -> Drawn {
    type Test = fn(f64, f64) -> bool;
    let operators: [(usize, Test); 8] = [
        (22, |a, b| a < b),
        (23, |a, b| a <= b),
        (24, |a, b| a == b),
        (28, |a, b| a >= b),
        (29, |a, b| a > b),
        (30, |a, b| a != b),
        (20, |a, b| a + b > 0.0),
        (21, |a, b| a * b > 0.0),
    ];
    let ((code, holds), is_negated) =
        (operators[random.random_range(0..if depth > 0 { 8 } else { 6 })], random.random_bool(0.2));
    let constant = f64::from(random.random_range(-4..=4)) / 2.0;
    let (left, right) = match code {
        20 | 21 => (truth(random, 0), truth(random, 0)),
        _ => (
            number(random, 0),
            (format!("n{constant}"), Box::new(move |_: &[f64]| Some(constant)) as _),
        ),
    };
    let text = format!("{}o{code} {} {}", if is_negated { "o34 " } else { "" }, left.0, right.0);
    (text, Box::new(move |x| Some(f64::from(holds(left.1(x)?, right.1(x)?) != is_negated))))
}

#[test]
fn conditions_on_integers_agree_with_enumeration_and_every_start_is_feasible() {
    let points = (0..2).map(|_| (-2..=3).map(f64::from)).multi_cartesian_product().collect_vec();
    for seed in 0..60 {
        let (expression, value) = number(&mut ChaCha8Rng::seed_from_u64(seed), 2);
        for point in &points {
            let text =
                nl(&[(-2, 3); 2], 2, &format!("x2\n0 {}\n1 {}\n", point[0], point[1]), &expression);
            let file = read(text.as_bytes(), None).unwrap();
            assert!(
                is_near(file.model.check(&file.start.unwrap()).unwrap(), value(point).unwrap()),
                "{text}"
            );
        }
        let text = nl(&[(-2, 3); 2], 2, "", &expression);
        assert_optimum(&read(text.as_bytes(), None).unwrap(), &points, value, &text);
    }
}

#[test]
fn a_solution_at_a_jump_is_on_the_side_that_it_claims() {
    // The value is `x + y` up to the jump at 1.5, and -9 past it. With `<`, 1.5 is only approached.
    for (code, is_below) in [(23, f64::le as fn(&f64, &f64) -> bool), (22, f64::lt)] {
        let text =
            nl(&[(0, 3); 2], 0, "", &format!("o35 o{code} o0 v0 o2 n3 v1 n1.5 o0 v0 v1 n-9"));
        let value =
            |x: &[f64]| Some(if is_below(&(x[0] + 3.0 * x[1]), &1.5) { x[0] + x[1] } else { -9.0 });
        assert_optimum(
            &read(text.as_bytes(), None).unwrap(),
            &[vec![1.5 - 1e-9, 0.0]],
            value,
            &text,
        );
    }
}
