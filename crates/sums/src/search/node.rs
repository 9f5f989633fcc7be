//! A node of the tree.

use fracopt_tree::Open;

/// An affine function of a node's free variables.
#[derive(Clone, Debug, Default)]
pub struct Cut {
    pub constant: f64,
    pub slopes: Vec<f64>,
}

impl Cut {
    pub fn at(&self, point: &[f64]) -> f64 {
        self.slopes.iter().zip(point).fold(self.constant, |sum, (slope, x)| sum + slope * x)
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// Each variable's value, once it is fixed.
    pub values: Vec<Option<bool>>,
    /// The free variables as of the last [`Node::propagate`], rising. Cuts and points go by their places.
    pub free: Vec<usize>,
    /// It holds at every point of the node that reaches the target. At first its constant is infinite.
    pub cut: Cut,
    /// The fractional point at which the parent's bounding ended, and its price of each row.
    pub centre: Vec<f64>,
    pub prices: Vec<f64>,
    /// The weight of the bundle method's proximal term, or 0 before the method has run.
    pub proximity: f64,
    pub bound: f64,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.values.len() + 24 * self.free.capacity() + 8 * self.prices.len()
    }
}

impl Node {
    /// The variables that are fixed at 1.
    pub fn ones(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.values.len()).filter(|&at| self.values[at] == Some(true))
    }

    /// The point with every free variable at 0.
    pub fn chosen(&self) -> Vec<bool> {
        self.values.iter().map(|value| *value == Some(true)).collect()
    }
}
