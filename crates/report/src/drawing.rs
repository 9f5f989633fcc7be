//! Drawings of small graphs, side by side.

use std::f64::consts::TAU;
use std::fmt::{self, Display, Formatter};

use crate::{PALETTE, escape, layout};

const PANEL: (f64, f64) = (260.0, 260.0);
const MARGIN: f64 = 36.0;
const CAPTION: f64 = 50.0;
const RADIUS: f64 = 14.0;
const PER_ROW: usize = 4;

/// How one vertex is shown. It is labelled with its number from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// The part of its disc that is shaded, from 0 to 1.
    pub share: f64,
    /// Which colour shades it.
    pub colour: usize,
    /// Whether it has a heavy outline.
    pub marked: bool,
}

/// One graph with a caption.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    /// The lines of the caption.
    pub caption: Vec<String>,
    /// The vertices.
    pub nodes: Vec<Node>,
    /// The edges. Drawings with the same edges get the same layout.
    pub edges: Vec<(usize, usize)>,
}

/// The drawings as the panels (a), (b), ... of one SVG image.
pub fn panels(drawings: &[Drawing]) -> String {
    Panels(drawings).to_string()
}

struct Panels<'a>(&'a [Drawing]);

impl Display for Panels<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = PANEL.0 * self.0.len().min(PER_ROW) as f64;
        let height = PANEL.1 * self.0.len().div_ceil(PER_ROW) as f64;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" text-anchor="middle">"#
        )?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for ((at, drawing), letter) in self.0.iter().enumerate().zip('a'..) {
            let (x, y) = (PANEL.0 * (at % PER_ROW) as f64, PANEL.1 * (at / PER_ROW) as f64);
            writeln!(f, r#"<g transform="translate({x} {y})">"#)?;
            draw(drawing, letter, f)?;
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</svg>")
    }
}

fn draw(drawing: &Drawing, letter: char, f: &mut Formatter<'_>) -> fmt::Result {
    let (width, height) = (PANEL.0 - 2.0 * MARGIN, PANEL.1 - CAPTION - 1.5 * MARGIN);
    let to_panel =
        |(x, y): layout::Point| ((MARGIN + x * width).round(), (MARGIN * 0.7 + y * height).round());
    let points: Vec<_> =
        layout::place(drawing.nodes.len(), &drawing.edges).into_iter().map(to_panel).collect();
    for &(u, v) in &drawing.edges {
        let ((x1, y1), (x2, y2)) = (points[u], points[v]);
        writeln!(f, r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="dimgray" stroke-width="1.3"/>"#)?;
    }
    for ((node, (x, y)), number) in drawing.nodes.iter().zip(points).zip(1..) {
        let disc = format!(r#"cx="{x}" cy="{y}" r="{RADIUS}""#);
        let (red, green, blue) = PALETTE[node.colour % PALETTE.len()];
        let shade = format!(r#"fill="rgb({red},{green},{blue})" fill-opacity="0.5""#);
        writeln!(f, r#"<circle {disc} fill="white"/>"#)?;
        if node.share >= 1.0 {
            writeln!(f, "<circle {disc} {shade}/>")?;
        } else if node.share > 0.0 {
            let (sin, cos) = (TAU * node.share).sin_cos();
            let (end_x, end_y, long) =
                (x + RADIUS * sin, y - RADIUS * cos, u8::from(node.share > 0.5));
            writeln!(
                f,
                r#"<path d="M{x} {y}v-{RADIUS}A{RADIUS} {RADIUS} 0 {long} 1 {end_x:.1} {end_y:.1}z" {shade}/>"#
            )?;
        }
        let outline = if node.marked { 3 } else { 1 };
        writeln!(f, r#"<circle {disc} fill="none" stroke="black" stroke-width="{outline}"/>"#)?;
        writeln!(f, r#"<text x="{x}" y="{}">{number}</text>"#, y + 4.5)?;
    }
    for (at, line) in drawing.caption.iter().enumerate() {
        let prefix = if at == 0 { format!("({letter}) ") } else { String::new() };
        let (x, y) = (PANEL.0 / 2.0, PANEL.1 - CAPTION + 10.0 + 17.0 * at as f64);
        writeln!(f, r#"<text x="{x}" y="{y}">{prefix}{}</text>"#, escape(line))?;
    }
    Ok(())
}
