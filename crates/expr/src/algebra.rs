//! Builds expressions in a normal form, so that the ways of writing one expression give one node.
//!
//! Constant factors move out of products, ratios and powers, factors are sorted, and equal factors become
//! powers. A simplified expression may have a value where the written one has none. The program's guards keep
//! those points out.

use std::collections::BTreeMap;

use crate::{Graph, Id, Linear, Node, Operator};

impl Graph {
    /// An operator applied to its arguments.
    pub fn apply(&mut self, operator: Operator, mut arguments: Vec<Linear>) -> Linear {
        if let Some(constants) =
            arguments.iter().map(Linear::as_constant).collect::<Option<Vec<_>>>()
        {
            // Outside the domain, a guard makes the program infeasible whatever stands here.
            return Some(operator.value(&constants))
                .filter(|it| !it.is_nan())
                .unwrap_or(0.0)
                .into();
        }
        match operator {
            Operator::Product => self.product(arguments),
            Operator::Ratio => {
                let denominator = arguments.remove(1);
                self.ratio(arguments.remove(0), denominator)
            }
            Operator::Power(exponent) => self.power(arguments.remove(0), exponent),
            Operator::Max => self.max(arguments),
            Operator::Abs => {
                let (factor, node) = self.factored(arguments.remove(0), true);
                self.plain(operator, vec![node]) * factor.abs()
            }
            Operator::Log
                if let Some((node, factor)) =
                    arguments[0].as_term().filter(|term| term.1 > 0.0) =>
            {
                self.plain(operator, vec![node]) + operator.value(&[factor]).into()
            }
            _ => {
                let nodes = arguments.into_iter().map(|argument| self.node(argument)).collect();
                self.plain(operator, nodes)
            }
        }
    }

    fn plain(&mut self, operator: Operator, arguments: Vec<Id>) -> Linear {
        Linear::of(self.intern(Node::Apply(operator, arguments)))
    }

    /// A combination as a number times a node. With `fixes_sign`, a sum and its negative share that node.
    fn factored(&mut self, linear: Linear, fixes_sign: bool) -> (f64, Id) {
        match linear.as_term() {
            Some((node, factor)) => (factor, node),
            None if fixes_sign && linear.terms[0].1 < 0.0 => (-1.0, self.node(-linear)),
            None => (1.0, self.node(linear)),
        }
    }

    /// The product of any number of factors.
    pub fn product(&mut self, factors: impl IntoIterator<Item = Linear>) -> Linear {
        let (constants, mut varying): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|it| it.terms.is_empty());
        let mut scale: f64 = constants.iter().map(|it| it.constant).product();
        if varying.len() < 2 {
            return varying.pop().unwrap_or(1.0.into()) * scale;
        }
        let (mut waiting, mut powers) = (Vec::new(), BTreeMap::<Id, f64>::new());
        for factor in varying {
            let (factor, node) = self.factored(factor, true);
            scale *= factor;
            waiting.push(node);
        }
        while let Some(node) = waiting.pop() {
            match &self[node] {
                Node::Apply(Operator::Product, factors) => waiting.extend(factors),
                Node::Apply(Operator::Power(exponent), base) if *exponent > 0.0 => {
                    *powers.entry(base[0]).or_default() += exponent;
                }
                _ => *powers.entry(node).or_default() += 1.0,
            }
        }
        let mut nodes = Vec::new();
        for (base, exponent) in powers {
            let power = self.power_of_node(base, exponent);
            nodes.push(self.node(power));
        }
        let times = |left, right| self.intern(Node::Apply(Operator::Product, vec![left, right]));
        nodes.into_iter().reduce(times).map_or(1.0.into(), |node| self.linear(node)) * scale
    }

    /// A numerator over a denominator.
    pub fn ratio(&mut self, numerator: Linear, denominator: Linear) -> Linear {
        match (numerator.as_constant(), denominator.as_constant()) {
            (_, Some(0.0)) => 0.0.into(),
            (_, Some(divisor)) => {
                let terms = numerator.terms.iter().map(|&(node, weight)| (node, weight / divisor));
                Linear::new(terms, numerator.constant / divisor)
            }
            (Some(constant), _) => self.power(denominator, -1.0) * constant,
            _ => {
                let (multiplier, numerator) = self.factored(numerator, false);
                let (divisor, denominator) = self.factored(denominator, false);
                self.plain(Operator::Ratio, vec![numerator, denominator]) * (multiplier / divisor)
            }
        }
    }

    /// A base that is not constant, to a power.
    pub fn power(&mut self, base: Linear, exponent: f64) -> Linear {
        let (factor, node) = match base.as_term() {
            Some((node, factor)) if factor < 0.0 && exponent.fract() != 0.0 => {
                (-factor, self.node(-Linear::of(node)))
            }
            _ => self.factored(base, exponent > 0.0 && exponent.fract() == 0.0),
        };
        self.power_of_node(node, exponent) * Operator::Power(exponent).value(&[factor])
    }

    fn power_of_node(&mut self, base: Id, exponent: f64) -> Linear {
        match exponent {
            0.0 => 1.0.into(),
            _ if exponent == 1.0 || exponent > 0.0 && self.is_binary.get(base) == Some(&true) => {
                self.linear(base)
            }
            _ => self.plain(Operator::Power(exponent), vec![base]),
        }
    }

    /// The greatest of one or more values.
    pub fn max(&mut self, mut values: Vec<Linear>) -> Linear {
        if let [first, second] = &values[..]
            && *first == -second.clone()
        {
            values.pop();
            return self.apply(Operator::Abs, values);
        }
        let mut nodes = Vec::from_iter(values.into_iter().map(|value| self.node(value)));
        nodes.sort_unstable();
        nodes.dedup();
        if let [only] = nodes[..] { self.linear(only) } else { self.plain(Operator::Max, nodes) }
    }
}
