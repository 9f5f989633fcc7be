//! A lifted problem as POUNCE sees it: minimised, and scaled so that its columns and gradients are near 1.

use std::cell::RefCell;
use std::rc::Rc;

use fracopt_core::Limits;
use fracopt_numerics::Interval;
use pounce_rs::pounce_algorithm::application::{
    Ma57Config, default_backend_factory, feral_config_from_options,
};
use pounce_rs::pounce_restoration::resto_alg_builder::RestoAlgorithmBuilder;
use pounce_rs::pounce_restoration::resto_inner_solver::{
    InnerBackendFactoryFactory, make_default_restoration_factory_provider,
};
use pounce_rs::{
    BoundsInfo, IndexStyle, IpoptApplication, IpoptCq, IpoptData, IterStats, NlpInfo, Solution,
    SparsityRequest, StartingPoint, TNLP,
};

use crate::function::Function;
use crate::lifted::Lifted;

/// Bounds are not relaxed, since some are the edges of domains. A solve that needs more iterations seldom ends well.
const OPTIONS: &str = "print_level 0\nsb yes\nbound_relax_factor 0\nnlp_scaling_method none\n\
                       mu_strategy adaptive\nbound_push 1e-3\ntol 1e-9\nmax_iter 150\n";
/// POUNCE takes a bound past 1e19 for none.
const FINITE: Interval = Interval::new(-2e19, 2e19);

/// The program's point where the solve ends, whether or not it has converged.
pub fn solve(lifted: Lifted, limits: &Limits) -> Option<Vec<f64>> {
    let problem = Rc::new(RefCell::new(Scaled::new(lifted, limits.clone())));
    // POUNCE warns of things that are routine here, where a failed solve costs nothing but its time.
    let silence = tracing::Dispatch::none();
    let status = tracing::dispatcher::with_default(&silence, || {
        Some(application()?.optimize_tnlp(problem.clone()))
    })?;
    tracing::debug!(
        "a local solve ends with {status:?} after {} iterations",
        problem.borrow().iterations
    );
    problem.borrow_mut().reached.take().filter(|point| point.iter().all(|it| it.is_finite()))
}

/// A solver that prints nothing, reads no file and starts no thread.
fn application() -> Option<IpoptApplication> {
    let mut application = IpoptApplication::new();
    application.initialize_with_options_str(OPTIONS).ok()?;
    let mut config = feral_config_from_options(application.options());
    config.parallel = Some(false);
    let factorization = move || default_backend_factory(config.clone(), Ma57Config::default());
    application.set_linear_backend_factory(factorization());
    let restoration = make_default_restoration_factory_provider(
        RestoAlgorithmBuilder::new(),
        application.algorithm_builder_from_options(),
        move || -> InnerBackendFactoryFactory { Box::new(factorization.clone()) },
    );
    application.set_restoration_factory_provider(restoration);
    Some(application)
}

struct Scaled {
    lifted: Lifted,
    /// What multiplies the objective, and then each row.
    factors: Vec<f64>,
    limits: Limits,
    iterations: u32,
    reached: Option<Vec<f64>>,
}

impl Scaled {
    fn new(lifted: Lifted, limits: Limits) -> Self {
        let mut scaled = Self { lifted, factors: Vec::new(), limits, iterations: 0, reached: None };
        // The solver starts a little inside the bounds, where a root's slope is finite.
        let inside = scaled.lifted.columns.iter().map(|it| {
            Interval::new(it.range.lower + it.scale / 100.0, it.range.upper - it.scale / 100.0)
                .nearest(it.start)
        });
        let inside = Vec::from_iter(inside);
        let factor = |function: &Function| {
            let mut steepest = 0.0_f64;
            function.gradient(&inside, |at, slope| {
                steepest = steepest.max((slope * scaled.lifted.columns[at].scale).abs())
            });
            if steepest.is_normal() { steepest.recip() } else { 1.0 }
        };
        scaled.factors = scaled.functions().map(factor).collect();
        scaled.factors[0] *= -1.0;
        scaled
    }

    fn functions(&self) -> impl Iterator<Item = &Function> {
        std::iter::once(&self.lifted.objective).chain(self.lifted.rows.iter().map(|row| &row.0))
    }

    fn unscaled(&self, x: Option<&[f64]>) -> Vec<f64> {
        let columns = self.lifted.columns.iter().enumerate();
        columns.map(|(at, column)| x.map_or(column.start, |x| x[at] * column.scale)).collect()
    }

    /// Gives each entry of the Jacobian once.
    fn jacobian(&self, x: Option<&[f64]>, entry: &mut impl FnMut([usize; 2], f64)) {
        let (x, mut listed) = (self.unscaled(x), Vec::new());
        let mut sums: Vec<Option<f64>> = vec![None; x.len()];
        for (row, (function, factor)) in self.functions().zip(&self.factors).skip(1).enumerate() {
            function.gradient(&x, |at, slope| {
                *sums[at].get_or_insert_with(|| {
                    listed.push(at);
                    0.0
                }) += slope;
            });
            for at in listed.drain(..) {
                entry(
                    [row, at],
                    factor * sums[at].take().unwrap_or(0.0) * self.lifted.columns[at].scale,
                );
            }
        }
    }

    fn hessian(
        &self,
        x: Option<&[f64]>,
        weights: impl Iterator<Item = f64>,
        entry: &mut impl FnMut([usize; 2], f64),
    ) {
        let (x, scale) = (self.unscaled(x), |at: usize| self.lifted.columns[at].scale);
        for ((function, factor), weight) in self.functions().zip(&self.factors).zip(weights) {
            function.hessian(&x, |[a, b], value| {
                entry([a, b], weight * factor * value * scale(a) * scale(b))
            });
        }
    }
}

/// Writes the entries of a sparse matrix where a request asks for them.
struct Filler<'a> {
    request: SparsityRequest<'a>,
    count: usize,
    is_finite: bool,
}

impl<'a> Filler<'a> {
    fn new(request: SparsityRequest<'a>) -> Self {
        Self { request, count: 0, is_finite: true }
    }

    #[inline]
    fn push(&mut self, [row, column]: [usize; 2], value: f64) {
        match &mut self.request {
            SparsityRequest::Structure { irow, jcol } => {
                (irow[self.count], jcol[self.count]) = (row as i32, column as i32)
            }
            SparsityRequest::Values { values } => {
                (values[self.count], self.is_finite) = (value, self.is_finite && value.is_finite())
            }
        }
        self.count += 1;
    }
}

fn fill_dense(places: &mut [f64], values: impl Iterator<Item = f64>) -> bool {
    places.iter_mut().zip(values).for_each(|(place, value)| *place = value);
    places.iter().all(|value| value.is_finite())
}

impl TNLP for Scaled {
    fn get_nlp_info(&mut self) -> Option<NlpInfo> {
        let (mut jacobian, mut hessian) = (0_usize, 0_usize);
        self.jacobian(None, &mut |_, _| jacobian += 1);
        self.hessian(None, std::iter::repeat(1.0), &mut |_, _| hessian += 1);
        Some(NlpInfo {
            n: self.lifted.columns.len().try_into().ok()?,
            m: self.lifted.rows.len().try_into().ok()?,
            nnz_jac_g: jacobian.try_into().ok()?,
            nnz_h_lag: hessian.try_into().ok()?,
            index_style: IndexStyle::C,
        })
    }

    fn get_bounds_info(&mut self, bounds: BoundsInfo<'_>) -> bool {
        let (columns, rows) =
            (self.lifted.columns.iter(), self.lifted.rows.iter().zip(&self.factors[1..]));
        fill_dense(bounds.x_l, columns.clone().map(|it| FINITE.nearest(it.range.lower / it.scale)))
            && fill_dense(bounds.x_u, columns.map(|it| FINITE.nearest(it.range.upper / it.scale)))
            && fill_dense(
                bounds.g_l,
                rows.clone().map(|(row, factor)| FINITE.nearest(row.1.lower * factor)),
            )
            && fill_dense(
                bounds.g_u,
                rows.map(|(row, factor)| FINITE.nearest(row.1.upper * factor)),
            )
    }

    fn get_starting_point(&mut self, start: StartingPoint<'_>) -> bool {
        fill_dense(start.x, self.lifted.columns.iter().map(|it| it.start / it.scale))
    }

    fn eval_f(&mut self, x: &[f64], _: bool) -> Option<f64> {
        Some(self.factors[0] * self.lifted.objective.value(&self.unscaled(Some(x))))
            .filter(|it| it.is_finite())
    }

    fn eval_grad_f(&mut self, x: &[f64], _: bool, gradient: &mut [f64]) -> bool {
        gradient.fill(0.0);
        self.lifted.objective.gradient(&self.unscaled(Some(x)), |at, slope| {
            gradient[at] += self.factors[0] * slope * self.lifted.columns[at].scale;
        });
        gradient.iter().all(|it| it.is_finite())
    }

    fn eval_g(&mut self, x: &[f64], _: bool, values: &mut [f64]) -> bool {
        let x = self.unscaled(Some(x));
        fill_dense(
            values,
            self.functions().zip(&self.factors).skip(1).map(|(it, factor)| factor * it.value(&x)),
        )
    }

    fn eval_jac_g(&mut self, x: Option<&[f64]>, _: bool, request: SparsityRequest<'_>) -> bool {
        let mut filler = Filler::new(request);
        self.jacobian(x, &mut |place, value| filler.push(place, value));
        filler.is_finite
    }

    fn eval_h(
        &mut self,
        x: Option<&[f64]>,
        _: bool,
        of_objective: f64,
        of_rows: Option<&[f64]>,
        _: bool,
        request: SparsityRequest<'_>,
    ) -> bool {
        let of_rows = of_rows.into_iter().flatten().copied().chain(std::iter::repeat(0.0));
        let mut filler = Filler::new(request);
        self.hessian(x, std::iter::once(of_objective).chain(of_rows), &mut |place, value| {
            filler.push(place, value)
        });
        filler.is_finite
    }

    fn intermediate_callback(&mut self, _: IterStats, _: &IpoptData, _: &IpoptCq) -> bool {
        self.iterations += 1;
        !self.limits.expired()
    }

    fn finalize_solution(&mut self, solution: Solution<'_>, _: &IpoptData, _: &IpoptCq) {
        if solution.x.len() == self.lifted.columns.len() {
            self.reached = Some(self.lifted.point(&self.unscaled(Some(solution.x))));
        }
    }
}
