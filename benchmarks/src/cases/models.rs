//! Indexes of models, with their statuses and best values.

use std::path::Path;

use anyhow::ensure;
use serde::Deserialize;
use serde_json::Value;

use super::{Check, Verdict, exceeds, result};

#[derive(Deserialize)]
pub struct Case {
    file: String,
    sense: Sense,
    status: String,
    value: Option<f64>,
    certainty: Option<Certainty>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Sense {
    Min,
    Max,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Certainty {
    Proved,
    /// A better value may exist.
    BestKnown,
}

impl Case {
    pub fn check(self, folder: &Path) -> Check {
        Check::new(vec!["solve".into()], folder, &self.file.clone(), move |output| {
            self.judge(&result(output)?)
        })
    }

    fn judge(&self, result: &Value) -> Verdict {
        let (status, sign) = (
            result["status"].as_str().unwrap_or_default(),
            if self.sense == Sense::Max { 1.0 } else { -1.0 },
        );
        let [objective, bound] =
            ["objective", "bound"].map(|key| result[key].as_f64().map(|value| sign * value));
        let state = format!("{status}, best {}, bound {}", result["objective"], result["bound"]);
        let stopped = matches!(status, "feasible" | "unknown");
        let is_wrong = match self.value.map(|value| sign * value) {
            Some(value) => {
                let is_proved = self.certainty != Some(Certainty::BestKnown);
                let reached = if stopped { objective } else { objective.or(bound) };
                bound.is_some_and(|bound| exceeds(value, bound))
                    || reached.is_some_and(|found| {
                        is_proved && exceeds(found, value) || !stopped && exceeds(value, found)
                    })
            }
            None if self.status == "infeasible" => objective.is_some(),
            None => bound.is_some(),
        };
        let listed = self.value.map(|value| format!(" at {value}")).unwrap_or_default();
        ensure!(
            !is_wrong && (stopped || status == self.status),
            "it gives {state}, and the index says {}{listed}",
            self.status
        );
        Ok(stopped.then_some(state))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_wrong_status_value_or_bound_fails() {
        let case = Case {
            file: String::new(),
            sense: Sense::Min,
            status: "optimal".into(),
            value: Some(2.0),
            certainty: None,
        };
        let judge = |status, objective: f64, bound: f64| {
            case.judge(&json!({ "status": status, "objective": objective, "bound": bound }))
        };
        assert_eq!(judge("optimal", 2.000_001, 2.0).unwrap(), None);
        assert!(judge("feasible", 3.0, 1.0).unwrap().is_some());
        for (status, objective, bound) in [
            ("optimal", 3.0, 1.0),
            ("feasible", 1.9, 1.0),
            ("feasible", 3.0, 2.1),
            ("not-attained", 2.0, 2.0),
        ] {
            assert!(judge(status, objective, bound).is_err(), "{status} {objective} {bound}");
        }
    }
}
