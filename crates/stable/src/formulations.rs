//! The formulations, as mathematics. In each, variable `v` is the `x` of vertex `v`.

use fracopt_graph::Graph;
use fracopt_model::{Expr, Model, Var};

fn with_vertices(graph: &Graph) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = graph.vertices().map(|v| model.binary(format!("x{}", v + 1))).collect();
    (model, x)
}

fn denominator(graph: &Graph, x: &[Var], vertex: usize) -> Expr {
    1.0 + graph.neighbors(vertex).map(|v| x[v]).sum::<Expr>()
}

/// Problem MIS (2.1): choose the most vertices, at most one from each edge.
pub fn integer_program(graph: &Graph) -> Model {
    packing(graph, graph.edges().map(|(u, v)| [u, v]))
}

/// Choose the most vertices, at most one from each clique given.
pub fn packing<C: AsRef<[usize]>>(graph: &Graph, cliques: impl IntoIterator<Item = C>) -> Model {
    let (mut model, x) = with_vertices(graph);
    for (clique, number) in cliques.into_iter().zip(1..) {
        let chosen: Expr = clique.as_ref().iter().map(|&v| x[v]).sum();
        model.at_most(format!("clique{number}"), chosen, 1.0);
    }
    model.maximize(x.into_iter().sum::<Expr>());
    model
}

/// Problem FP (2.9), over the 0-1 points where Theorem 3 puts its maxima.
pub fn fractional_program(graph: &Graph) -> Model {
    let (mut model, x) = with_vertices(graph);
    model.maximize(graph.vertices().map(|v| x[v] / denominator(graph, &x, v)).sum::<Expr>());
    model
}

/// Problem FP-2 (2.16): FP with a variable `y` for each denominator and `z` for each ratio. Among
/// `n` vertices, those of vertex `v` are variables `n + v` and `2n + v`.
///
/// Compiling it gives Problem RFP (2.17). That is a relaxation, though the thesis calls it
/// equivalent: the envelope of `y z` does not force `x = y z` at whole `x` and `y`.
pub fn bilinear_program(graph: &Graph) -> Model {
    let (mut model, x) = with_vertices(graph);
    let y: Vec<Var> = graph
        .vertices()
        .map(|v| model.integer(format!("y{}", v + 1), 1.0, 1.0 + graph.degree(v) as f64))
        .collect();
    let z: Vec<Var> =
        graph.vertices().map(|v| model.continuous(format!("z{}", v + 1), 0.0, 1.0)).collect();
    for v in graph.vertices() {
        model.equal(format!("denominator{}", v + 1), y[v], denominator(graph, &x, v));
        model.equal(format!("ratio{}", v + 1), x[v], y[v] * z[v]);
    }
    model.maximize(z.into_iter().sum::<Expr>());
    model
}
