//! Models on which solvers report wrong statuses, each with its answer by hand.

use fracopt::model::{Method, Settings, solve};
use fracopt::{Error, Limits, Outcome};

use crate::{is_near, parse, solves};

/// Each model, its status, and its best value.
const KNOWN: &[(&str, &str, f64)] = &[
    // One linear ratio.
    ("max x/(x+1)", "not-attained", 1.0),
    ("max x/(x+1); st; x <= 1e7", "optimal", 1.0 - 1e-7),
    ("max x/(x+1); st; y >= x; bounds; x <= 1e15", "optimal", 1.0),
    ("max (1e6 x + 999999)/(x+1)", "not-attained", 1e6),
    ("min 1/x", "not-attained", 0.0),
    ("max (x+1)/x; bounds; x <= 1", "unbounded", 0.0),
    ("min (x+1)/x; bounds; x <= 1", "optimal", 2.0),
    ("max (2x+2)/(x+1)", "optimal", 2.0),
    ("max x/(x+y); bounds; x <= 1; y <= 1", "optimal", 1.0),
    ("max x/y; st; x <= 2y", "optimal", 2.0),
    (
        "max (9a + 4b)/(3c + d); st; (9a + 4b)/(3c + d) <= 1; (7a + 6b)/(c + 2d) <= 1",
        "optimal",
        1.0,
    ),
    ("max 1/y; st; 4x - y >= 2; 2x + 3y <= 1", "infeasible", 0.0),
    ("max x/y; st; x - y <= 1; y >= 1", "optimal", 2.0),
    ("max (x+y)/(y+1)", "unbounded", 0.0),
    ("max (x+2)/(-x-1); bounds; x <= 3", "optimal", -1.25),
    ("max 1/x; bounds; -1 <= x <= 1", "unbounded", 0.0),
    ("max (x+1)/(x-y); st; x - y >= 1; bounds; x <= 4", "optimal", 5.0),
    ("max 1/(x-y); st; x = y", "infeasible", 0.0),
    ("max x/(y+1); st; y - x >= 1; x - y >= 1", "infeasible", 0.0),
    ("max 1/0 + x", "infeasible", 0.0),
    ("min 3 - 2 (1e-7 x + 1e-7)/(1e-7 x + 2e-7); bounds; x <= 2", "optimal", 1.5),
    ("max (1e6 x + 1)/(x + 1e6); bounds; x <= 1e6", "optimal", 500_000.0),
    // With integers.
    ("max x/(x+1); general x", "not-attained", 1.0),
    ("max (x+1)/x; general x", "optimal", 2.0),
    ("max (x+3y)/(x+y+1); st; y <= 4; general x y", "optimal", 2.4),
    ("max 1/(2x-3); bounds; -5 <= x <= 5; general x", "optimal", 1.0),
    ("min 1/(x-2); bounds; x <= 5; general x", "optimal", -1.0),
    ("max 1/(0.8 - 0.1a - 0.7b); binary a b", "optimal", 10.0),
    ("max (1+b)/(x+b); bounds; x <= 1; binary b", "unbounded", 0.0),
    ("max 1/x; st; x <= b; x >= 0.5 b; binary b", "optimal", 2.0),
    ("max x/(y+1); st; 2x = 2z + 1; bounds; x <= 9; general x z", "infeasible", 0.0),
    (
        "max (1-4x-3y-4n)/(4x+y); st; 3x+3y+2n >= 4; 3y-x-n >= -2; n <= 2; general n",
        "optimal",
        -0.8125,
    ),
    // Ratios in rows.
    ("min x; st; x/(x+y) >= 0.2; y = 80", "optimal", 20.0),
    ("min x + y; st; x/(x+y) >= 0.2", "not-attained", 0.0),
    ("min x; st; x/(x+y) <= 0.5; y <= 1", "optimal", 0.0),
    ("max x; st; 1/x >= 2; bounds; -4 <= x <= 4", "optimal", 0.5),
    ("max x; st; 1/x <= -1; bounds; -4 <= x <= 4", "not-attained", 0.0),
    ("min 5b + x; st; x/y >= 1; y <= b; binary b", "not-attained", 5.0),
    ("max x/(y+1); st; x/z <= 1; z + y <= 1; y/z >= 0", "optimal", 1.0),
    ("max x + y; st; x/(y+1) + y/(x+1) <= 1; bounds; x <= 3; y <= 3", "optimal", 2.0),
    // Wrapped objectives, and the worst of ratios.
    ("max t; st; t = x/(x+1); bounds; t free", "not-attained", 1.0),
    ("max t; st; t = x/(x+1); bounds; t <= 0.75", "optimal", 0.75),
    ("min 2t + 1; st; (x+1)/(y+1) - t <= 0; (y+2)/(x+1) <= t; x + y <= 3", "optimal", 3.4),
    ("max min(x/(y+1), y/(x+1)); st; x + y <= 4", "optimal", 2.0 / 3.0),
    ("max min(x/(y+1), 2); bounds; x <= 9", "optimal", 2.0),
    // Sums of ratios, and products.
    ("min x + 1/x", "optimal", 2.0),
    ("max 1/x + 1/y; bounds; x <= 1; y <= 1", "unbounded", 0.0),
    ("min 1/x + 4/y; st; x + y <= 3", "optimal", 3.0),
    ("max x/(x^2+1)", "optimal", 0.5),
    ("min x^2 - 2x + y^2 + x*y; bounds; x free; y free", "optimal", -4.0 / 3.0),
    ("max x*y; st; x + 2y <= 4", "optimal", 2.0),
    ("min x + y; st; x*y >= 4", "optimal", 4.0),
    ("max x + y; st; x^2 + y^2 = 2; bounds; x free; y free", "optimal", 2.0),
    ("max z; st; x*y >= 1; bounds; x <= 2; y <= 2", "unbounded", 0.0),
    ("max z; st; x*y >= 5; bounds; x <= 2; y <= 2", "infeasible", 0.0),
    ("min x^4 - 3x^2 + x; bounds; -2 <= x <= 2", "optimal", -3.513_905),
    ("max 1/(1 + 1/x); bounds; 1 <= x <= 3", "optimal", 0.75),
    ("max x + y; st; 0.2 <= x/(x+y) <= 0.8; x + y <= 4; x*y <= 3; bounds; x >= -1", "optimal", 4.0),
    (
        "max 9x + 15y - 6a - 16b; st; a + b = x + y; y <= 200; x <= 100; (3a+b)/(a+b) * (x+y) <= 2.5x + 1.5y",
        "optimal",
        350.0,
    ),
    // Numbers far apart.
    ("max (3a+b)/(1+a+b); st; 3000a + 2000b >= 5000; bounds; a <= 1; b <= 1", "optimal", 4.0 / 3.0),
    (
        "max (6x+7)/(8e5 x + 9e-4) - 3x/(1 + abs(6x + 8e4)); st; 7x - 2 <= -2; 8 max(0.007x + 3 - 2x*x, 6x - 1e5) <= 24",
        "optimal",
        7.0 / 9e-4,
    ),
    (
        "max (-6x - 0.1 - 7n*b)/(0.1x + n + 900b + 0.7); st; max((9 - 8b - 7000x + 2n + 8x*n)/(8 - 2000n - 2x), (0.9n*n - 700b)/(8x + 60b + 4n + 5)) <= 1; \
         3b + 7x + 2n <= -4; x + b + n >= -2; bounds; x <= 2; -2 <= n <= 0; general n; binary b",
        "optimal",
        1.0 / 13.0,
    ),
    ("max 1/(1+x); st; 3000x = 3000", "optimal", 0.5),
    (
        "max (9271a + 37b)/(88c + 606853d); st; (9271a + 37b)/(88c + 606853d) <= 1; (30984a + 80b)/(156c + 766589d) <= 1",
        "optimal",
        0.819_886_4,
    ),
    ("min x; st; 5e6 x - 0.001 x^2 >= 6e6; bounds; x <= 3", "optimal", 1.2),
    ("max 3/(0.0002 - 400000a + 60000b); binary a b", "optimal", 15_000.0),
    ("max b + (a*c - 5)/(0.09b + 7000c); binary a b c", "optimal", 1.0 - 4.0 / 7000.09),
    ("max 1/(2 - (3+a)/(1+n)); bounds; n <= 3; general n; binary a", "optimal", 2.0),
    // Maxima, conditions and big-Ms.
    ("min abs(x - 3) + max(y, 1 - y); bounds; x free; y free", "optimal", 0.5),
    ("max abs(x - 3); bounds; x <= 5", "optimal", 3.0),
    ("max x - 2b; st; b = 0 -> x <= 1; x + y <= 4; binary b", "optimal", 2.0),
    ("max x - 0.5b; st; x <= 1e7 b; bounds; x <= 0.4; binary b", "optimal", 0.0),
    ("min 9b + 9c + x + y; st; x <= 1e9 b; y <= 1e9 c; x + y >= 2; binary b c", "optimal", 11.0),
    ("max x; bounds; 0.2 <= x <= 0.8; general x", "infeasible", 0.0),
    ("min 0", "optimal", 0.0),
    // Variables with no bounds.
    ("max x*y", "unbounded", 0.0),
    ("max x*y; st; x - y <= 1", "unbounded", 0.0),
    ("max x^2 - 3x; general x", "unbounded", 0.0),
    ("min x^3 + y^2; bounds; x free; y free", "unbounded", 0.0),
    ("min x^4 - 3x^2 + x; bounds; x free", "optimal", -3.513_905),
    ("max x/(x+1) + y/(y+1)", "not-attained", 2.0),
    ("max min(x/(x+1), y/(y+1))", "not-attained", 1.0),
    ("min x*x/x + y*y; bounds; x <= 1; y <= 1", "not-attained", 0.0),
    ("min (x-1)^2 + (y-1)^2; st; x*y = 0", "optimal", 1.0),
    ("max x + y; st; x*y = 0; x + 2y <= 1e-3", "optimal", 1e-3),
    (
        "max 9x + 15y - 6a - 16b - 10c - 10d; st; a + b = p + q; x = p + c; y = q + d; s*(p + q) = 3a + b; \
         s*p + 2c <= 2.5x; s*q + 2d <= 1.5y; bounds; x <= 100; y <= 200",
        "optimal",
        400.0,
    ),
    // Denominators of either sign.
    ("min 1/x^2 + x^2; bounds; x free", "optimal", 2.0),
    ("max 1/x + 1/y; bounds; -1 <= x <= 1; 1 <= y <= 2", "unbounded", 0.0),
    ("max 1/x + 2/y; st; x^2 >= 1; y^2 >= 4; bounds; x free; y free", "optimal", 2.0),
    ("max 1/(x*y); st; x + y <= 1", "unbounded", 0.0),
    // Functions and their domains.
    ("max sqrt(x) - x", "optimal", 0.25),
    ("max log(x) - x", "optimal", -1.0),
    ("max log(x)", "unbounded", 0.0),
    ("min log10(x); bounds; x <= 5", "unbounded", 0.0),
    ("max exp(x) - x^2", "unbounded", 0.0),
    ("min exp(x) - 2x; bounds; x free", "optimal", 0.613_705_6),
    ("min exp(-x)", "not-attained", 0.0),
    ("min x * log(x)", "optimal", -0.367_879_4),
    ("min x^x", "optimal", 0.692_200_6),
    ("max log2(1 + x) / (1 + x)", "optimal", 0.530_737_8),
    ("min x; st; sqrt(x - 2) <= 5; bounds; x free", "optimal", 2.0),
    ("min x + 0 log(x - 2)", "not-attained", 2.0),
    ("min n; st; log(n) <= 5; general n", "optimal", 1.0),
    ("max sqrt(-x - 1)", "infeasible", 0.0),
    ("max log(x - y); st; x <= y", "infeasible", 0.0),
    ("max x + log(0)", "infeasible", 0.0),
    ("min x; st; sqrt(x^2) <= x; bounds; x free", "optimal", 0.0),
    ("max sqrt(-x)", "optimal", 0.0),
    ("max x^0.3 * y^0.7; st; x + y <= 10", "optimal", 5.428_814),
    ("min x^1.5 + x^-0.5", "optimal", 1.754_765),
    ("min 2^x - 3x; general x", "optimal", -2.0),
    ("min sqrt((x-1)^2 + (y-2)^2) + 0.5x; bounds; x free; y free", "optimal", 0.5),
    ("max x + sqrt(1 - x^2); bounds; x free", "optimal", std::f64::consts::SQRT_2),
    (
        "max x; st; b = 1 -> exp(x) <= 2; b = 0 -> sqrt(x) <= 0.5; binary b",
        "optimal",
        std::f64::consts::LN_2,
    ),
];

#[test]
fn known_statuses_and_values_are_found() {
    let mut faults = Vec::new();
    for &(text, status, value) in KNOWN {
        for (backend, report) in solves(&parse(text), None) {
            let outcome =
                report.unwrap_or_else(|error| panic!("{text} on {backend}: {error}")).outcome;
            let is_right = outcome
                .objective()
                .into_iter()
                .chain(outcome.bound())
                .all(|found| is_near(found, value));
            faults.extend(
                (outcome.status() != status || !is_right)
                    .then(|| format!("{text} on {backend}: {outcome:?}")),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_method_follows_from_the_form() {
    for (text, method) in [
        ("max 3 (x+1)/(y+2) + 1; bounds; x <= 1", Method::CharnesCooper),
        ("min t; st; 2t = (x+1) * (y+2)^-1; x + y = 1", Method::CharnesCooper),
        ("max (a+1)/(b+2); binary a b", Method::Dinkelbach),
        ("min t; st; t >= x/(y+1); t >= y/(x+1); x + y = 1", Method::GeneralizedDinkelbach),
        ("max a/(b+1) + b/(a+2); binary a b", Method::Search),
        ("max a/(b+1) + b/(3-a); binary a b", Method::LiWuConditional),
        ("max a/(1e9 b+1) + b/(a+2); binary a b", Method::Search),
        ("max a*b - b*c*a; binary a b c", Method::Elimination),
        ("max n*x; st; n + x <= 5; general n", Method::Milp),
        ("max x/(y+1) + y/(x+2); st; x + y <= 1", Method::Spatial),
    ] {
        assert_eq!(
            solve(&parse(text), &Settings::default()).unwrap().method,
            Some(method),
            "{text}"
        );
    }
}

#[test]
fn the_reason_uses_the_users_names() {
    for (text, status, words) in [
        ("max price*sold", "unbounded", "grows"),
        ("max 1/rate + 1/y; bounds; 1 <= y <= 2", "unbounded", "as `rate` nears zero"),
        ("max staff/(staff+1)", "not-attained", "as `staff` grows"),
        (
            "max log(size + 2) - log(size + 1) - exp(size) + exp(size - 1e-30 y^2); bounds; y <= 1",
            "feasible",
            "`size` is unbounded; give it an upper bound",
        ),
    ] {
        for (backend, report) in solves(&parse(text), None) {
            let report = report.unwrap();
            assert!(
                report.outcome.status() == status && report.reason.contains(words),
                "{text} on {backend}: {report:?}"
            );
        }
    }
}

#[test]
fn a_method_that_does_not_fit_is_refused() {
    for (text, method, words) in [
        (
            "max a/(b+1); binary a b",
            Method::CharnesCooper,
            ["variables continuous", "suits dinkelbach"],
        ),
        ("max log(x); bounds; x <= 2", Method::Milp, ["no term is a function", "suits spatial"]),
    ] {
        for (backend, report) in solves(&parse(text), Some(method)) {
            let is_named = matches!(&report, Err(Error::Input(message)) if words.iter().all(|words| message.contains(words)));
            assert!(is_named, "{text} on {backend}: {report:?}");
        }
    }
}

#[test]
fn a_stopped_solve_claims_nothing_false() {
    for &(text, status, value) in KNOWN {
        for limits in [
            Limits::default().with_time(std::time::Duration::ZERO),
            Limits::default().with_nodes(1),
        ] {
            let (model, mut settings) = (parse(text), Settings::default());
            settings.limits = limits;
            let outcome = solve(&model, &settings)
                .unwrap_or_else(|error| panic!("{text} stopped: {error}"))
                .outcome;
            let beats = |a: f64, b: f64| model.sense().sign() * (b - a) > 0.0 && !is_near(a, b);
            let is_valid = match status {
                "unbounded" => outcome.bound().is_none(),
                "infeasible" => outcome.objective().is_none(),
                _ => {
                    !outcome.bound().is_some_and(|bound| beats(value, bound))
                        && !outcome.objective().is_some_and(|found| beats(found, value))
                }
            };
            let is_stopped = matches!(outcome, Outcome::Feasible { .. } | Outcome::Unknown { .. });
            assert!(
                is_valid && (is_stopped || outcome.status() == status),
                "{text} stopped: {outcome:?}"
            );
        }
    }
}
