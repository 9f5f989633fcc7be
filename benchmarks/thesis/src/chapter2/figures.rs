//! Figures 1 to 5 and Table 7: the worked examples.

use anyhow::{Context as _, Result};
use fracopt::Limits;
use fracopt::graph::Graph;
use fracopt_graph::vertex_sets::{refine, vertex_sets};
use fracopt_graph::{exhaustive, formulas, heuristics};
use fracopt_report::{Block, Cell, Drawing, Figure, Node, Table, panels};

use super::examples::{Example, Examples};
use super::small_graphs::edge_list;
use super::{Context, Part, braces, counts, printed};

pub fn part(context: &Context, examples: &Examples) -> Result<Part> {
    let figure = |number: u32, title: &str, drawings: Vec<Drawing>| {
        let (id, title) =
            (format!("figure{number}"), format!("Figure {number}, on a stand-in: {title}"));
        Block::Figure(Figure { id, title, svg: panels(&drawings) })
    };
    let blocks = vec![
        Block::Text(
            "The figures are drawn from stand-in graphs. Those of Figures 1 to 4 fit all the values \
             quoted in the thesis. For Figure 5, a search took the smallest graphs that make its \
             points. A heavy outline marks the independent set, and colours mark its vertex sets. \
             In Figures 1 and 4 a vertex is shaded by what it adds to the objective."
                .into(),
        ),
        figure(1, "two points of the edge LP", lp_points(context, &examples.triangle_and_fork.graph)?),
        figure(2, "Algorithm 5 grows a set from its vertex sets", growth(&examples.growth)),
        figure(3, "Algorithm 6 refines the vertex sets", refinement(&examples.refinement)),
        figure(4, "every optimum of MIS and of FP", all_optima(&examples.triangle_and_fork.graph)?),
        figure(5, "the bounds depend on the set that they start from", choices(examples)?),
        Block::Table(table_7(examples)?),
    ];
    Ok(Part::new("Worked examples", blocks, Vec::new()))
}

fn drawing(graph: &Graph, caption: Vec<String>, node: impl Fn(usize) -> Node) -> Drawing {
    Drawing { caption, nodes: graph.vertices().map(node).collect(), edges: graph.edges().collect() }
}

/// Colours each vertex by the one vertex set that holds it. A vertex common to all is half shaded.
fn coloured(
    graph: &Graph,
    set: &[usize],
    sets: &[Vec<usize>],
    mut caption: Vec<String>,
) -> Drawing {
    caption.push(sets.iter().map(|members| braces(members)).collect::<Vec<_>>().join(" "));
    drawing(graph, caption, |v| {
        let owners: Vec<usize> = (0..sets.len()).filter(|&at| sets[at].contains(&v)).collect();
        let (share, colour) = match owners[..] {
            [] => (0.0, 0),
            [owner] => (1.0, owner),
            _ => (0.5, sets.len() + 1),
        };
        Node { share, colour, marked: set.contains(&v) }
    })
}

fn lp_points(context: &Context, graph: &Graph) -> Result<Vec<Drawing>> {
    let optimum = fracopt_stable::edge_lp(graph, context.backend.as_ref(), &Limits::default())?;
    let points = [
        ("An optimum", optimum.context("the LP was stopped")?.x),
        ("Algorithm 1's point", heuristics::half_point(graph)),
    ];
    let draw = |(name, x): (&str, Vec<f64>)| {
        let caption = vec![format!("{name}: value {:.1}", x.iter().sum::<f64>())];
        drawing(graph, caption, |v| Node { share: (x[v] * 1e6).round() / 1e6, ..Node::default() })
    };
    Ok(points.map(draw).into())
}

fn growth(Example { graph, set }: &Example) -> Vec<Drawing> {
    let steps = [
        ("Start", set.clone(), "The sets meet:"),
        ("End", heuristics::grow(graph, set), "The sets are disjoint:"),
    ];
    let draw = |(name, set, state): (&str, Vec<usize>, &str)| {
        coloured(
            graph,
            &set,
            &vertex_sets(graph, &set),
            vec![format!("{name}: {}", braces(&set)), state.into()],
        )
    };
    steps.map(draw).into()
}

fn refinement(Example { graph, set }: &Example) -> Vec<Drawing> {
    let sets = vertex_sets(graph, set);
    let start = drawing(graph, vec![format!("A maximum set: {}", braces(set))], |v| Node {
        marked: set.contains(&v),
        ..Node::default()
    });
    let step = |sets: &[Vec<usize>], name: &str| coloured(graph, set, sets, vec![name.into()]);
    vec![
        start,
        step(&sets, "Its vertex sets"),
        step(&refine(graph, &sets), "Refined: no edge between sets"),
    ]
}

fn all_optima(graph: &Graph) -> Result<Vec<Drawing>> {
    let mut optima = exhaustive::optima(graph).context("the graph is too large to enumerate")?;
    optima.fractional.sort_by_key(Vec::len);
    let draw = |subset: &Vec<usize>| {
        let x = formulas::indicator(graph, subset);
        let kind = if optima.sets.contains(subset) { "MIS and FP" } else { "FP only" };
        let share = |v: usize| x[v] / (1.0 + graph.neighbors(v).map(|u| x[u]).sum::<f64>());
        drawing(graph, vec![format!("{kind}: {}", braces(subset))], |v| Node {
            share: share(v),
            ..Node::default()
        })
    };
    Ok(optima.fractional.iter().map(draw).collect())
}

fn choices(examples: &Examples) -> Result<Vec<Drawing>> {
    let draw = |(name, Example { graph, set }): (&str, &Example)| {
        let [_, _, bound, _, exact, _] = counts::six_counts(graph, set)?;
        let caption =
            vec![format!("{name}: {}", braces(set)), format!("(2.12a) gives {bound} of {exact}")];
        Ok(coloured(graph, set, &vertex_sets(graph, set), caption))
    };
    let cases = [
        ("A good set", &examples.good_choice),
        ("A poor set", &examples.poor_choice),
        ("No set is good", &examples.no_good_choice),
    ];
    cases.into_iter().map(draw).collect()
}

fn table_7(examples: &Examples) -> Result<Table> {
    const SEARCHED: &str = "A stand-in graph that shows the same effect with other numbers.";
    const TWO_COUNTS: &str = "A stand-in graph. The thesis also prints two different exact counts for what is one graph.";
    let headers = [&["Figure", "Edges", "Set"][..], &counts::HEADERS].concat();
    let mut table = Table::new("table7", "Table 7: numbers of optima of the examples", &headers);
    let rows = [
        ("3", &examples.refinement),
        ("5(a)", &examples.good_choice),
        ("5(b)", &examples.poor_choice),
    ];
    for ((name, Example { graph, set }), printed) in rows.into_iter().zip(printed::TABLE_7) {
        let reasons = [SEARCHED, SEARCHED, SEARCHED, SEARCHED, TWO_COUNTS, TWO_COUNTS];
        let pairs = counts::six_counts(graph, set)?.into_iter().zip(printed).zip(reasons);
        let cells = pairs.map(|((ours, printed), reason)| Cell::beside(ours, printed, reason));
        table.push(
            [format!("Fig. {name}"), edge_list(graph), braces(set)]
                .map(Cell::from)
                .into_iter()
                .chain(cells),
        );
    }
    Ok(table)
}
