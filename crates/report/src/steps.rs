//! Step plots over a logarithmic axis, as for performance profiles.

use std::error::Error;

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::{PALETTE, Series};

/// Lines that start at zero and step up at each of their points.
#[derive(Clone, Debug, PartialEq)]
pub struct Steps {
    /// What the horizontal axis shows.
    pub x_label: String,
    /// What the vertical axis shows.
    pub y_label: String,
    /// The ends of the horizontal axis, both positive.
    pub x_range: (f64, f64),
    /// The top of the vertical axis, a whole number.
    pub top: f64,
    /// The lines.
    pub series: Vec<Series>,
}

impl Steps {
    /// The plot as an SVG image, with its legend on the right.
    pub fn to_svg(&self) -> Result<String, Box<dyn Error + Send + Sync>> {
        const FONT: (&str, u32) = ("sans-serif", 17);
        let ((left, right), mut svg) = (self.x_range, String::new());
        let longest =
            self.series.iter().map(|series| series.name.chars().count()).max().unwrap_or(0);
        let size = (720 + 8 * longest as u32, 400.max(40 + 22 * self.series.len() as u32));
        {
            let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            area.fill(&WHITE)?;
            let (area, legend) = area.split_horizontally(660);
            let mut chart = ChartBuilder::on(&area)
                .margin(14)
                .x_label_area_size(46)
                .y_label_area_size(54)
                .build_cartesian_2d((left..right).log_scale(), 0.0..self.top * 1.04)?;
            chart
                .configure_mesh()
                .x_label_formatter(&|value| format!("{}", *value as f32))
                .y_label_formatter(&|value| {
                    if value.fract() == 0.0 { format!("{value}") } else { String::new() }
                })
                .y_labels((self.top as usize + 2).min(11))
                .max_light_lines(0)
                .bold_line_style(BLACK.mix(0.08))
                .label_style(FONT)
                .x_desc(&self.x_label)
                .y_desc(&self.y_label)
                .draw()?;
            for (at, series) in self.series.iter().enumerate() {
                let mut corners = vec![(left, 0.0)];
                for &(x, y) in &series.points {
                    let x = x.clamp(left, right);
                    corners.extend([(x, corners[corners.len() - 1].1), (x, y)]);
                }
                corners.push((right, corners[corners.len() - 1].1));
                let (red, green, blue) = PALETTE[at % PALETTE.len()];
                let (style, y) = (RGBColor(red, green, blue).stroke_width(2), 24 + 22 * at as i32);
                // Once the colours run out, dashes tell lines apart.
                let (dash, gap) = [(10_000, 0), (8, 4), (2, 3)][at / PALETTE.len() % 3];
                chart.draw_series([DashedPathElement::new(corners, dash, gap, style)])?;
                legend.draw(&DashedPathElement::new([(4, y), (34, y)], dash, gap, style))?;
                legend.draw(&Text::new(series.name.as_str(), (42, y - 6), FONT))?;
            }
            area.present()?;
        }
        Ok(svg)
    }
}
