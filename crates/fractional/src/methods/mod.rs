//! The methods, and which of them a region's form calls for.

mod binary_sum;
pub mod charnes_cooper;
mod dinkelbach;
mod elimination;
mod enumeration;
pub mod listing;
mod poles;

use self::binary_sum::BinarySum;
use self::dinkelbach::Ratios;
use self::elimination::Elimination;
use crate::prepare::{self, Region};
use crate::solver::Solver;
use crate::standing::Standing;
use crate::{Error, Result, global, shape};

/// An exact method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One LP, for one linear ratio of continuous variables under linear rows.
    CharnesCooper,
    /// A few problems without the ratio, for one ratio of polynomials.
    Dinkelbach,
    /// The same, for the least of a maximum of ratios or the greatest of a minimum.
    GeneralizedDinkelbach,
    /// Li and Wu's MILP (1.16), for a sum of linear ratios of binary variables.
    LiWu,
    /// The same, with the denominators' bounds conditional on each variable.
    LiWuConditional,
    /// Branch and bound without LPs, for such a sum with few points, or with numbers too far apart
    /// for a MILP.
    Enumeration,
    /// Dynamic programming, for a polynomial in binaries with no rows and few links among its terms.
    Elimination,
    /// The compiler's MILP, for a model in which no two continuous variables are multiplied or divided.
    Milp,
    /// Spatial branch and bound, for any model.
    Spatial,
    /// Branch and bound on cuts, without LPs and on all cores, for a sum of linear ratios of binary
    /// variables in which no variable lowers a denominator.
    Search,
}

impl Method {
    /// Every method, the most particular first.
    const ALL: [Self; 10] = [
        Self::CharnesCooper,
        Self::Dinkelbach,
        Self::GeneralizedDinkelbach,
        Self::Search,
        Self::LiWuConditional,
        Self::LiWu,
        Self::Enumeration,
        Self::Elimination,
        Self::Milp,
        Self::Spatial,
    ];

    /// The method as the command line and its JSON spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::CharnesCooper => "charnes-cooper",
            Self::Dinkelbach => "dinkelbach",
            Self::GeneralizedDinkelbach => "generalized-dinkelbach",
            Self::Search => "search",
            Self::LiWu => "li-wu",
            Self::LiWuConditional => "li-wu-conditional",
            Self::Enumeration => "enumeration",
            Self::Elimination => "elimination",
            Self::Milp => "milp",
            Self::Spatial => "spatial",
        }
    }

    /// What a model must be like.
    fn needs(self) -> &'static str {
        match self {
            Self::CharnesCooper => {
                "the objective is one linear ratio, the rows are linear and the variables continuous"
            }
            Self::Dinkelbach => "the objective is one ratio",
            Self::GeneralizedDinkelbach => "the objective is the worst of some ratios",
            Self::LiWu | Self::LiWuConditional => {
                "the objective is a sum of linear ratios of binaries, under linear rows, and no denominator varies by over 100,000 times"
            }
            Self::Search => {
                "the objective is a sum of linear ratios of binaries, under linear rows, and each denominator is a positive number that the variables only raise"
            }
            Self::Enumeration => {
                "the objective is a sum of linear ratios of binaries, under linear rows"
            }
            Self::Elimination => {
                "the objective is a polynomial in binaries with few links among its terms, and there are no rows"
            }
            Self::Milp => {
                "no product has two continuous factors, and no denominator a continuous variable"
            }
            Self::Spatial => "the model has products or ratios of continuous variables",
        }
    }

    fn fits(self, region: &Region) -> bool {
        let (model, ratios) =
            (&region.model, || Ratios::of(&region.model).map_or(0, |ratios| ratios.0.len()));
        match self {
            Self::CharnesCooper => {
                charnes_cooper::ratio(region).is_some()
                    && model.variables().iter().all(|it| !it.integer)
            }
            Self::Dinkelbach => ratios() == 1,
            Self::GeneralizedDinkelbach => ratios() >= 1,
            Self::LiWu | Self::LiWuConditional => {
                BinarySum::of(region).is_some_and(|sum| sum.suits_a_milp())
            }
            Self::Search => BinarySum::of(region).is_some_and(|sum| sum.can_be_searched()),
            Self::Enumeration => BinarySum::of(region).is_some(),
            Self::Milp => shape::is_exact_by_form(&global::with_implied_integers(model)),
            Self::Elimination => Elimination::of(region).is_some(),
            Self::Spatial => true,
        }
    }
}

/// The method for a region, and the reason. One that is `asked` for and does not fit is refused.
pub fn choose(region: &Region, asked: Option<Method>) -> Result<(Method, String)> {
    let suited =
        || Method::ALL.into_iter().find(|method| method.fits(region)).unwrap_or(Method::Spatial);
    match asked {
        Some(method) if method.fits(region) => Ok((method, "it was asked for".into())),
        Some(method) => Err(Error::Refused(format!(
            "the method {} needs a model in which {}; this one suits {}",
            method.name(),
            method.needs(),
            suited().name()
        ))),
        None if shape::is_linear(&region.model) => {
            let cleared = if region.watched.is_empty() {
                ""
            } else {
                " once its rows are multiplied by their denominators"
            };
            Ok((Method::Milp, format!("the model is linear{cleared}")))
        }
        None => Ok(match suited() {
            Method::LiWuConditional
                if BinarySum::of(region).is_some_and(|sum| sum.is_quicker_listed()) =>
            {
                (
                    Method::Enumeration,
                    format!(
                        "{}, and it has many ratios and few points",
                        Method::Enumeration.needs()
                    ),
                )
            }
            Method::Enumeration => (
                Method::Enumeration,
                format!("{}, with numbers too far apart for a MILP", Method::Enumeration.needs()),
            ),
            method => (method, method.needs().into()),
        }),
    }
}

/// Solves a region by a method that fits it.
pub fn solve(region: &Region, method: Method, solver: &Solver) -> Result<Standing> {
    if charnes_cooper::ratio(region).is_some()
        && let Some((scaled, scales)) = prepare::scaled(region)
    {
        let mut standing = solve_as_it_is(&scaled, method, solver)?;
        standing
            .best
            .iter_mut()
            .flat_map(|best| best.1.iter_mut().zip(&scales))
            .for_each(|(value, scale)| *value *= scale);
        return Ok(standing);
    }
    solve_as_it_is(region, method, solver)
}

fn solve_as_it_is(region: &Region, method: Method, solver: &Solver) -> Result<Standing> {
    let ratios = || Ratios::of(&region.model);
    match method {
        Method::CharnesCooper | Method::Dinkelbach | Method::GeneralizedDinkelbach
            if let Some(ratios) = ratios() =>
        {
            let direct = (method == Method::CharnesCooper)
                .then(|| charnes_cooper::solve(region, solver))
                .transpose()?;
            direct.flatten().map_or_else(|| dinkelbach::solve(region, &ratios, solver), Ok)
        }
        Method::LiWu | Method::LiWuConditional | Method::Enumeration
            if let Some(sum) = BinarySum::of(region) =>
        {
            let start = sum.local_search(solver).and_then(|point| region.accept(&point));
            match method {
                Method::Enumeration => Ok(sum.enumerate(region, start, solver)),
                _ => global::solve_from(region, Some(method), start, solver),
            }
        }
        Method::Search if let Some(sum) = BinarySum::of(region) => Ok(sum.search(region, solver)),
        Method::Elimination if let Some(order) = Elimination::of(region) => {
            Ok(order.solve(region, solver))
        }
        _ => match global::strict::solve(region, Some(method), solver) {
            Err(Error::Refused(_)) if poles::is_unbounded(region, solver) => {
                Ok(Standing::unbounded())
            }
            solved => Ok(solved?.0),
        },
    }
}
