//! Each operator's value, derivatives, intervals and planes, against sampled points.

use fracopt_expr::{Growth, Monotony, Operator, Plane, Ranges, Side};
use fracopt_model::{Expr, Var};
use fracopt_numerics::{Interval, Sum};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each operator and its number of arguments.
fn operators() -> impl Iterator<Item = (Operator, usize)> {
    let powers = [2.0, 3.0, 4.0, 7.0, 11.0, -1.0, -2.0, -3.0, 0.5, 0.3, 1.7, -0.5, -2.5]
        .map(Operator::Power);
    let unary = powers
        .into_iter()
        .chain([Operator::Exp, Operator::Log, Operator::XLogX, Operator::Abs])
        .map(|it| (it, 1));
    unary.chain([
        (Operator::Product, 2),
        (Operator::Ratio, 2),
        (Operator::Max, 2),
        (Operator::Max, 3),
    ])
}

/// A range of any scale, which may be narrow, end at zero or be unbounded.
fn range(random: &mut ChaCha8Rng) -> Interval {
    let scale = 10_f64.powi(random.random_range(-5..3));
    let [a, b] = [(); 2].map(|()| scale * random.random_range(-4.0..4.0));
    let range = match random.random_range(0..9) {
        0 => Interval::at_least(a),
        1 => Interval::new(0.0, a.abs()),
        2 => Interval::new(a, a + 1e-9 * scale),
        3 => [Interval::ALL, Interval::NONNEGATIVE, Interval::point(a)][random.random_range(0..3)],
        _ => Interval::new(a.min(b), a.max(b)),
    };
    if random.random_bool(0.3) { -range } else { range }
}

fn member(random: &mut ChaCha8Rng, range: Interval) -> f64 {
    let reach = range.nearest(0.0).abs() + 10_f64.powi(random.random_range(-3..3));
    let Interval { lower, upper } = if range.is_bounded() {
        range
    } else {
        range.intersection(Interval::new(-2.0 * reach, 2.0 * reach))
    };
    range.nearest(
        [lower, upper, 0.0]
            .get(random.random_range(0..9))
            .copied()
            .unwrap_or_else(|| random.random_range(lower..=upper)),
    )
}

/// Runs a check on each operator, with ranges for its arguments and some points in them at which it has a value.
fn sample(check: impl Fn(Operator, &[Interval], &[Vec<f64>])) {
    for (operator, count) in operators() {
        let (random, mut checked) = (&mut ChaCha8Rng::seed_from_u64(15), 0);
        for _ in 0..600 {
            let mut ranges = Vec::from_iter((0..count).map(|_| range(random)));
            if let Some(domain) = operator.domain() {
                ranges[domain.argument] = ranges[domain.argument].intersection(domain.guard.range);
            }
            if ranges.iter().all(|range| !range.is_empty()) {
                let points = (0..16)
                    .map(|_| Vec::from_iter(ranges.iter().map(|&range| member(random, range))));
                let points =
                    Vec::from_iter(points.filter(|point| operator.value(point).abs() < 1e200));
                checked += points.len();
                check(operator, &ranges, &points);
            }
        }
        assert!(checked > 3000, "{operator:?} was checked at {checked} points");
    }
}

fn exact(operator: Operator, point: &[f64]) -> Interval {
    operator.range(&Vec::from_iter(point.iter().map(|&it| Interval::point(it))))
}

/// The most by which a plane can hold at a point.
fn room(plane: &Plane, operator: Operator, point: &[f64]) -> f64 {
    let mut sum = Sum::from(-plane.lower);
    plane.arguments.iter().zip(point).for_each(|(&weight, &value)| sum.add_product(weight, value));
    (sum.enclosure() + exact(operator, point) * plane.value).upper
}

#[test]
fn values_are_those_of_the_models_own_formulas() {
    sample(|operator, ranges, points| {
        let formula = operator.write((0..ranges.len()).map(|at| Expr::from(Var::at(at))).collect());
        for point in points {
            let (value, written) = (operator.value(point), formula.evaluate(point).unwrap());
            assert!((value - written).abs() <= 1e-14 * value.abs(), "{operator:?} at {point:?}");
        }
    });
}

#[test]
fn derivatives_match_differences() {
    sample(|operator, _, points| {
        let has_kink = |point: &[f64]| {
            point.iter().any(|a| a.abs() < 1e-3)
                || matches!(operator, Operator::Max)
                    && (0..point.len()).any(|a| (0..a).any(|b| (point[a] - point[b]).abs() < 1e-2))
        };
        for (point, by) in points
            .iter()
            .filter(|it| !has_kink(it))
            .flat_map(|it| (0..it.len()).map(move |by| (it, by)))
        {
            let step = 1e-6 * point[by].abs().min(1.0);
            let agrees = |function: &dyn Fn(&[f64]) -> f64, slope: f64| {
                let [before, after] = [-step, step].map(|step| {
                    function(&Vec::from_iter(
                        point.iter().enumerate().map(|(at, it)| it + step * f64::from(at == by)),
                    ))
                });
                ((after - before) / (2.0 * step) - slope).abs()
                    <= 1e-5 * slope.abs() + 1e-14 * after.abs() / step + 1e-300
            };
            assert!(
                agrees(&|at| operator.value(at), operator.derivative(point, by)),
                "{operator:?} at {point:?}"
            );
            for first in by..point.len() {
                let second = operator.second_derivative(point, first, by);
                assert!(
                    agrees(&|at| operator.derivative(at, first), second),
                    "{operator:?} twice at {point:?}"
                );
            }
        }
    });
}

#[test]
fn ranges_and_preimages_lose_no_point() {
    sample(|operator, arguments, points| {
        for (point, other) in points.iter().zip(points.iter().rev()) {
            let value = exact(operator, point);
            assert!(
                value.width() <= 1e-14 * value.magnitude() + 1e-300,
                "{operator:?} at {point:?}: {value:?}"
            );
            assert!(
                operator.range(arguments).contains(operator.value(point)),
                "{operator:?} on {arguments:?} at {point:?}"
            );
            for value in [
                value,
                value.hull(exact(operator, other)),
                Interval::at_least(value.lower),
                Interval::at_most(value.upper),
            ] {
                for (place, &argument) in point.iter().enumerate() {
                    let preimage = operator.preimage(Ranges { value, arguments }, place);
                    assert!(
                        preimage.contains(argument),
                        "{operator:?} on {arguments:?} at {point:?}: {value:?} gives {preimage:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn slopes_and_monotony_hold_between_points() {
    sample(|operator, arguments, points| {
        for (point, other, place) in points
            .iter()
            .zip(points.iter().rev())
            .flat_map(|(a, b)| (0..a.len()).map(move |at| (a, b, at)))
        {
            let mut moved = point.clone();
            moved[place] = other[place].max(point[place]);
            let (before, after) = (exact(operator, point), exact(operator, &moved));
            let holds = match operator.monotony(arguments, place) {
                Monotony::Rising => after.upper >= before.lower,
                Monotony::Falling => after.lower <= before.upper,
                Monotony::Neither => true,
            };
            let change = operator.slope_range(arguments, place)
                * (Interval::point(moved[place]) - Interval::point(point[place]));
            let holds = holds && !change.intersection(after - before).is_empty();
            assert!(holds, "{operator:?} on {arguments:?} from {point:?} to {moved:?}");
        }
    });
}

#[test]
fn planes_cut_off_no_point() {
    sample(|operator, arguments, points| {
        let ranges = Ranges { value: operator.range(arguments), arguments };
        for side in [Side::Below, Side::Above] {
            let tangents = points.iter().map(|at| operator.tangent(ranges, side, at));
            for plane in tangents.chain(operator.envelope(ranges, side)).flatten() {
                for point in points {
                    assert!(
                        room(&plane, operator, point) >= 0.0,
                        "{operator:?} on {arguments:?}: {plane:?} at {point:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn planes_touch_a_convex_side_and_close_in_on_the_other() {
    sample(|operator, arguments, points| {
        for (point, side) in points
            .iter()
            .filter(|it| it.iter().all(|it| (1e-3..20.0).contains(&it.abs())))
            .flat_map(|it| [(it, Side::Below), (it, Side::Above)])
        {
            let near = Vec::from_iter(point.iter().map(|&it| Interval::new(it - 1e-9, it + 2e-9)));
            let arguments = if operator.is_convex_on(arguments, side)
                && arguments.iter().all(|it| it.width() > 0.0)
            {
                arguments
            } else {
                &near
            };
            let ranges = Ranges { value: operator.range(arguments), arguments };
            let planes = operator
                .envelope(ranges, side)
                .into_iter()
                .chain([operator.tangent(ranges, side, point)])
                .flatten();
            let distance = planes
                .map(|plane| room(&plane, operator, point) / plane.value.abs())
                .fold(f64::INFINITY, f64::min);
            assert!(
                distance <= 1e-8 * operator.value(point).abs().max(1.0),
                "{operator:?} {side:?} on {arguments:?} at {point:?}: {distance}"
            );
        }
    });
}

#[test]
fn growth_is_that_of_far_points() {
    let (random, far) = (&mut ChaCha8Rng::seed_from_u64(15), 1e20_f64);
    for (operator, count) in operators() {
        let mut checked = 0;
        for _ in 0..200 {
            let terms =
                Vec::from_iter((0..count).map(|_| {
                    (random.random_range(-3.0..3.0), f64::from(random.random_range(-1..=1)))
                }));
            let value = operator.value(&Vec::from_iter(
                terms.iter().map(|&(factor, order)| factor * far.powf(order)),
            ));
            let Some(growth) =
                operator.growth(&Vec::from_iter(terms.iter().map(|it| Growth::term(it.0, it.1))))
            else {
                continue;
            };
            let expected =
                growth.coefficient.lower * far.powf(growth.order) * far.ln().powf(growth.log_order);
            assert!(
                value == expected
                    || (value - expected).abs() <= 0.2 * expected.abs()
                    || growth.sign().is_none(),
                "{operator:?} of {terms:?}: {growth:?}"
            );
            checked += 1;
        }
        assert!(checked > 50, "{operator:?}");
    }
}
