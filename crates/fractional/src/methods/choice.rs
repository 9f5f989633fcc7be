//! Chooses the method that a sign case's form calls for.

use super::{BinarySum, Elimination, LinearRatio, milp};
use crate::signs::SignCase;
use crate::{Error, Method, Result};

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

    /// What a model must be like.
    fn needs(self) -> &'static str {
        match self {
            Self::CharnesCooper => {
                "the objective is one linear ratio, the constraints are linear and the variables continuous"
            }
            Self::Dinkelbach => "the objective is one ratio",
            Self::GeneralizedDinkelbach => "the objective is the worst of some ratios",
            Self::LiWu | Self::LiWuConditional => {
                "the objective is a sum of linear ratios of binaries, under linear constraints, and no denominator varies by over 100,000 times"
            }
            Self::Search => {
                "the objective is a sum of linear ratios of binaries, under linear constraints, and each denominator is a positive number that the variables only raise"
            }
            Self::Enumeration => {
                "the objective is a sum of linear ratios of binaries, under linear constraints"
            }
            Self::Elimination => {
                "the objective is a polynomial in binaries with few links among its terms, and there are no constraints"
            }
            Self::Milp => {
                "no product has two continuous factors, no denominator a continuous variable, and no term is a function such as `log`"
            }
            Self::Spatial => "no special method suits the model",
        }
    }

    /// Whether the method can solve a case.
    fn fits(self, case: &SignCase) -> bool {
        match self {
            Self::Spatial => true,
            _ if case.unsigned().is_some() => false,
            Self::CharnesCooper => {
                case.min_of.len() == 1 && LinearRatio::of(case).is_some_and(|it| it.is_continuous())
            }
            Self::Dinkelbach => case.min_of.len() == 1,
            Self::GeneralizedDinkelbach => !case.min_of.is_empty(),
            Self::LiWu | Self::LiWuConditional => {
                BinarySum::of(case).is_some_and(|sum| sum.suits_a_milp())
            }
            Self::Search => {
                BinarySum::of(case).is_some_and(|it| fracopt_sums::search::fits(&it.sum))
            }
            Self::Enumeration => BinarySum::of(case).is_some(),
            Self::Milp => milp::is_exact_by_form(&case.program),
            Self::Elimination => Elimination::of(case).is_some(),
        }
    }

    /// Whether the method fits a case, and is also likely to beat spatial branch and bound on it.
    fn suits(self, case: &SignCase) -> bool {
        self.fits(case)
            && match self {
                Self::CharnesCooper | Self::Dinkelbach | Self::GeneralizedDinkelbach => {
                    case.min_of.iter().all(|ratio| ratio.is_written)
                }
                Self::Milp => !milp::divides_by_general_integers(&case.program),
                _ => true,
            }
    }
}

/// The method for a case, and the reason. One that is `asked` for and does not fit is refused.
pub fn choose(case: &SignCase, asked: Option<Method>) -> Result<(Method, String)> {
    let suited =
        || Method::ALL.into_iter().find(|method| method.suits(case)).unwrap_or(Method::Spatial);
    let enumeration =
        |why: &str| (Method::Enumeration, format!("{}, {why}", Method::Enumeration.needs()));
    match asked {
        Some(method) if method.fits(case) => Ok((method, "it was asked for".into())),
        Some(method) if let Some(node) = case.unsigned() => Err(Error::Refused(format!(
            "the method {} needs the sign of each denominator, and `{}` and others change sign in too many combinations; \
             fix their signs with constraints, or use spatial",
            method.name(),
            case.program.show(node)
        ))),
        Some(method) => Err(Error::Refused(format!(
            "the method {} needs a model in which {}; this one suits {}",
            method.name(),
            method.needs(),
            suited().name()
        ))),
        None if !case.min_of.iter().any(|ratio| ratio.is_written)
            && LinearRatio::of(case).is_some() =>
        {
            let cleared = if case.program.guards.is_empty() {
                ""
            } else {
                " once its constraints are multiplied by their denominators"
            };
            Ok((Method::Milp, format!("the model is linear{cleared}")))
        }
        None => Ok(match suited() {
            Method::LiWuConditional | Method::Enumeration
                if BinarySum::of(case).is_some_and(|sum| sum.is_long()) =>
            {
                (Method::Spatial, "the objective is a sum of a few ratios of many binaries".into())
            }
            Method::LiWuConditional
                if BinarySum::of(case).is_some_and(|sum| sum.is_quicker_enumerated()) =>
            {
                enumeration("and it has many ratios and few points")
            }
            Method::Enumeration => enumeration("with numbers too far apart for a MILP"),
            method => (method, method.needs().into()),
        }),
    }
}
