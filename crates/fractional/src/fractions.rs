//! Expressions as sums of ratios, and objectives as the least of some ratios.

use fracopt_expr::{Graph, Id, Linear, Node, Operator};
use fracopt_numerics::Interval;

/// A numerator over a denominator that is positive at every feasible point. Neither holds a ratio.
#[derive(Clone, Debug)]
pub struct Ratio {
    pub numerator: Linear,
    pub denominator: Linear,
    /// The denominator's range, which may reach down to zero.
    pub range: Interval,
    /// Whether the user wrote this ratio, as opposed to its being made by multiplying ratios out or by dividing by 1.
    pub is_written: bool,
}

/// A sum of `ratios`, no two over one denominator, plus a `rest` that holds no ratio.
#[derive(Clone, Debug, Default)]
pub struct Fractions {
    pub rest: Linear,
    pub ratios: Vec<Ratio>,
}

/// The numerator and the denominator of a node that is a ratio or a reciprocal. A reciprocal has no numerator.
pub fn as_ratio(node: &Node) -> Option<(Option<Id>, Id)> {
    match node {
        Node::Apply(Operator::Ratio, arguments) => Some((Some(arguments[0]), arguments[1])),
        Node::Apply(Operator::Power(-1.0), base) => Some((None, base[0])),
        _ => None,
    }
}

/// Each finite side of a row, with the range that the row less that side must be in. An equation has one.
pub fn sides_at_zero(sides: Interval) -> impl Iterator<Item = (f64, Interval)> {
    let Interval { lower, upper } = sides;
    let both = [(lower, Interval::NONNEGATIVE), (upper, Interval::at_most(0.0))]
        .into_iter()
        .filter(move |_| lower != upper);
    both.chain((lower == upper).then_some((lower, Interval::point(0.0))))
        .filter(|side| side.0.is_finite())
}

/// Reads fractions off a graph, and adds to it the products that they need.
pub struct Reader<'a> {
    graph: &'a mut Graph,
    ranges: &'a [Interval],
    has_ratio: Vec<bool>,
}

impl<'a> Reader<'a> {
    pub fn new(graph: &'a mut Graph, ranges: &'a [Interval]) -> Self {
        Self { has_ratio: graph.depends_on(|node| as_ratio(&graph[node]).is_some()), graph, ranges }
    }

    /// A node as a sum of ratios. This fails on a denominator of unknown sign, on a ratio inside a function or a
    /// denominator, and on a sum of ratios that is multiplied by another ratio.
    pub fn fractions(&mut self, node: Id) -> Option<Fractions> {
        if !self.has_ratio[node] {
            return Some(Fractions { rest: self.graph.linear(node), ratios: Vec::new() });
        }
        if let Some((numerator, denominator)) = as_ratio(&self.graph[node]) {
            let range = Some(self.ranges[denominator])
                .filter(|it| !it.has_both_signs() && !self.has_ratio[denominator])?;
            let sign = if range.lower >= 0.0 { 1.0 } else { -1.0 };
            let denominator = self.graph.linear(denominator) * sign;
            let reciprocal = Ratio {
                numerator: sign.into(),
                denominator,
                range: range * sign,
                is_written: true,
            };
            let numerator = numerator
                .map_or(Some(Fractions { rest: 1.0.into(), ratios: Vec::new() }), |it| {
                    self.fractions(it)
                })?;
            return self.product(numerator, reciprocal.into());
        }
        match self.graph[node].clone() {
            Node::Sum(sum) => self.sum(sum),
            Node::Apply(Operator::Product, factors) => {
                let [left, right] = [self.fractions(factors[0])?, self.fractions(factors[1])?];
                self.product(left, right)
            }
            Node::Apply(Operator::Power(exponent @ 2.0..=64.0), base)
                if exponent.fract() == 0.0 =>
            {
                let base = self.fractions(base[0])?;
                (1..exponent as usize)
                    .try_fold(base.clone(), |power, _| self.product(power, base.clone()))
            }
            _ => None,
        }
    }

    fn sum(&mut self, sum: Linear) -> Option<Fractions> {
        let (fractional, plain): (Vec<_>, Vec<_>) =
            sum.terms.into_iter().partition(|term| self.has_ratio[term.0]);
        let (mut wholes, mut ratios) = (vec![Linear { terms: plain, ..sum }], Vec::<Ratio>::new());
        let mut places = std::collections::HashMap::new();
        for (term, weight) in fractional {
            let part = self.fractions(term)?;
            wholes.push(part.rest * weight);
            for ratio in part.ratios {
                let place = *places
                    .entry(self.graph.node(ratio.denominator.clone()))
                    .or_insert(ratios.len());
                let numerator = ratio.numerator * weight;
                match ratios.get_mut(place) {
                    Some(known) => known.numerator = known.numerator.clone() + numerator,
                    None => ratios.push(Ratio { numerator, ..ratio }),
                }
            }
        }
        Some(Fractions { rest: wholes.into_iter().sum(), ratios })
    }

    fn product(&mut self, left: Fractions, right: Fractions) -> Option<Fractions> {
        if left.ratios.is_empty() || right.ratios.is_empty() {
            let (plain, mut other) =
                if left.ratios.is_empty() { (left.rest, right) } else { (right.rest, left) };
            for part in other.ratios.iter_mut().map(|it| &mut it.numerator).chain([&mut other.rest])
            {
                *part = self.graph.product([plain.clone(), part.clone()]);
            }
            return Some(other);
        }
        let [left, right] = [self.over_one_denominator(left)?, self.over_one_denominator(right)?];
        let numerator = self.graph.product([left.numerator, right.numerator]);
        let denominator = self.graph.product([left.denominator, right.denominator]);
        Some(
            Ratio { numerator, denominator, range: left.range * right.range, is_written: false }
                .into(),
        )
    }

    fn over_one_denominator(&mut self, Fractions { rest, ratios }: Fractions) -> Option<Ratio> {
        let [ratio] = <[Ratio; 1]>::try_from(ratios).ok()?;
        Some(Ratio {
            numerator: ratio.numerator + self.graph.product([rest, ratio.denominator.clone()]),
            ..ratio
        })
    }

    /// The ratios whose minimum equals a node. The list is empty unless the node has that form and holds a ratio.
    pub fn min_of(&mut self, node: Id) -> Vec<Ratio> {
        let mut ratios = Vec::new();
        let has_form =
            self.has_ratio[node] && self.add_least(node, 1.0, 0.0, &mut ratios).is_some();
        if has_form { ratios } else { Vec::new() }
    }

    /// Adds the ratios whose least is `scale * node + shift`.
    fn add_least(
        &mut self,
        node: Id,
        scale: f64,
        shift: f64,
        ratios: &mut Vec<Ratio>,
    ) -> Option<()> {
        match self.graph[node].clone() {
            Node::Sum(Linear { terms, constant }) if terms.len() == 1 => {
                self.add_least(terms[0].0, scale * terms[0].1, shift + scale * constant, ratios)
            }
            Node::Apply(Operator::Max, values) if scale < 0.0 => {
                values.iter().try_for_each(|&it| self.add_least(it, scale, shift, ratios))
            }
            Node::Apply(Operator::Abs, value) if scale < 0.0 => [scale, -scale]
                .into_iter()
                .try_for_each(|scale| self.add_one(value[0], scale, shift, ratios)),
            _ => self.add_one(node, scale, shift, ratios),
        }
    }

    fn add_one(&mut self, node: Id, scale: f64, shift: f64, ratios: &mut Vec<Ratio>) -> Option<()> {
        let ratio = match self.fractions(node)? {
            Fractions { rest, ratios } if ratios.is_empty() => Ratio::over_one(rest),
            // A ratio plus a variable is a sum of ratios, which multiplying out would only make worse.
            fractions => {
                fractions.rest.as_constant().and(self.over_one_denominator(fractions.clone()))?
            }
        };
        ratios.push(Ratio {
            numerator: ratio.numerator * scale + ratio.denominator.clone() * shift,
            ..ratio
        });
        Some(())
    }
}

impl Ratio {
    pub fn over_one(numerator: Linear) -> Self {
        Self { numerator, denominator: 1.0.into(), range: Interval::point(1.0), is_written: true }
    }

    pub fn is_affine(&self, graph: &Graph) -> bool {
        graph.is_affine(&self.numerator) && graph.is_affine(&self.denominator)
    }
}

impl From<Ratio> for Fractions {
    fn from(ratio: Ratio) -> Self {
        Self { rest: Linear::default(), ratios: vec![ratio] }
    }
}
