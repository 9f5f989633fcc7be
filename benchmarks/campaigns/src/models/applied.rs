//! Ratios from finance, radio, networks and vision, written as their users write them.

use itertools::join;
use rand::RngExt;

use super::{Draw, sum};

/// The most variables of a family that has a term for each pair.
const MAX_DENSE: usize = 2000;

impl Draw {
    /// The model of a family and its sizes, if there is one.
    pub(super) fn applied(&mut self, family: &str, sizes: &[usize]) -> Option<String> {
        let (all, count) = (sum(&vec![1.0; self.count]), self.count);
        let each = |line: &dyn Fn(usize) -> String| join((0..count).map(line), "\n");
        let (binary, unit_box) = (
            each(&|at| format!("binary x{at}")),
            format!("bounds\n{}", each(&|at| format!(" x{at} <= 1"))),
        );
        Some(match (family, sizes) {
            ("sharpe", &[..=MAX_DENSE]) => format!("{}\nsubject to\n {all} = 1\n", self.sharpe()),
            ("sharpe", &[..=MAX_DENSE, most]) => format!(
                "{}\nsubject to\n {all} = 1\n {} <= {most}\n{}\n{}\n",
                self.sharpe(),
                all.replace('x', "held"),
                each(&|at| format!(" x{at} <= held{at}")),
                each(&|at| format!("binary held{at}"))
            ),
            ("omega", &[..=MAX_DENSE, scenarios]) => {
                format!("{}\nsubject to\n {all} = 1\n", self.omega(scenarios))
            }
            ("bits", [_]) => {
                let rates = self
                    .weights(1.0, 50.0)
                    .into_iter()
                    .enumerate()
                    .map(|(at, gain)| format!("log2(1 + {gain:.3} x{at})"));
                format!(
                    "maximize ({}) / ({} + {all})\nsubject to\n {all} <= {count}\n",
                    join(rates, " + "),
                    count as f64 / 10.0
                )
            }
            ("delay", [_]) => {
                let speeds = self.weights(1.0, 9.0);
                let (delays, demand) = (
                    (0..count).map(|at| format!("x{at} / ({:.3} - x{at})", speeds[at])),
                    0.7 * speeds.iter().sum::<f64>(),
                );
                let bounds = each(&|at| format!(" x{at} <= {:.3}", 0.99 * speeds[at]));
                format!(
                    "minimize {}\nsubject to\n {all} = {demand:.3}\nbounds\n{bounds}\n",
                    join(delays, " + ")
                )
            }
            ("rayleigh", &[..=MAX_DENSE]) => format!(
                "maximize ({}) / ({})\nsubject to\n {} >= 0.25\nbounds\n{}\n",
                self.covariance(),
                self.covariance(),
                join((0..count).map(|at| format!("x{at}^2")), " + "),
                each(&|at| format!(" -1 <= x{at} <= 1"))
            ),
            ("rates", &[..=MAX_DENSE]) => format!("maximize {}\n{unit_box}\n", self.rates()),
            ("densest", &[_, edges]) => {
                let ends = (0..edges).map(|_| [(); 2].map(|()| self.random.random_range(0..count)));
                let products = join(ends.map(|[a, b]| format!("x{a} * x{b}")), " + ");
                format!("maximize ({products}) / ({all})\nsubject to\n {all} >= 1\n{binary}\n")
            }
            ("dispersion", &[2..=MAX_DENSE]) => {
                let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
                let products = join(
                    pairs.map(|(a, b)| {
                        format!("{:+.2} x{a} * x{b}", self.random.random_range(-10.0..10.0))
                    }),
                    " ",
                );
                format!("maximize ({products}) / ({all})\nsubject to\n {all} >= 2\n{binary}\n")
            }
            ("cameras", [_]) => self.cameras(),
            _ => return None,
        })
    }

    /// The variance of a portfolio, under three common factors and a risk of each asset's own.
    fn covariance(&mut self) -> String {
        let (own, loads) = (
            self.weights(0.02, 0.1),
            [(0.05, 0.3), (-0.15, 0.15), (-0.1, 0.1)].map(|it| self.weights(it.0, it.1)),
        );
        let entry = |(a, b): (usize, usize)| {
            let common: f64 = loads.iter().map(|load| load[a] * load[b]).sum();
            format!("{:+.5e} x{a} * x{b}", if a == b { common + own[a] } else { 2.0 * common })
        };
        join((0..self.count).flat_map(|a| (0..=a).map(move |b| (a, b))).map(entry), " ")
    }

    fn sharpe(&mut self) -> String {
        format!("maximize ({}) / sqrt({})", sum(&self.weights(0.0, 0.15)), self.covariance())
    }

    /// Gains over losses, in some scenarios of returns.
    fn omega(&mut self, scenarios: usize) -> String {
        let scenario = |_| {
            let market = self.random.random_range(-0.03..0.04);
            sum(&self.weights(market - 0.04, market + 0.04))
        };
        let returns = Vec::from_iter((0..scenarios).map(scenario));
        let [gains, losses] = ["", "-"]
            .map(|sign| join(returns.iter().map(|it| format!("max({sign}({it}), 0)")), " + "));
        format!("maximize ({gains}) / ({losses})")
    }

    /// The sum of the rates of links that interfere, with their ends in a square.
    fn rates(&mut self) -> String {
        let (xs, ys) = (self.weights(0.0, 3.0), self.weights(0.0, 3.0));
        let link = |own: usize| {
            let gain = |at: usize| {
                f64::from(at != own) / (0.1 + (xs[at] - xs[own]).hypot(ys[at] - ys[own]).powi(3))
            };
            format!(
                "log(1 + {:.3} x{own} / (1 + {}))",
                self.random.random_range(5.0..30.0),
                sum(&Vec::from_iter((0..xs.len()).map(gain)))
            )
        };
        join((0..xs.len()).map(link), " + ")
    }

    /// The point in space whose images are nearest to those that some cameras saw.
    fn cameras(&mut self) -> String {
        let cameras = std::mem::replace(&mut self.count, 3);
        let point = self.weights(-1.0, 1.0);
        let camera = |_| {
            let depth = sum(&self.weights(-0.55, 0.55));
            let errors = [(); 2].map(|()| {
                let axis = self.weights(-500.0, 500.0);
                let seen = axis.iter().zip(&point).map(|(a, b)| a * b).sum::<f64>()
                    + self.random.random_range(-20.0..20.0);
                format!("(({} - {seen:.3}) / (6 + {depth}))^2", sum(&axis))
            });
            errors.join(" + ")
        };
        let bounds = join((0..3).map(|at| format!(" -3 <= x{at} <= 3")), "\n");
        format!("minimize {}\nbounds\n{bounds}\n", join((0..cameras).map(camera), " + "))
    }
}
