//! Line plots.

use std::error::Error;

use plotters::prelude::*;

use crate::PALETTE;

/// One line.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Its name in the legend.
    pub name: String,
    /// Its points, from left to right.
    pub points: Vec<(f64, f64)>,
}

/// Lines over axes that start at zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    /// What the horizontal axis shows.
    pub x_label: String,
    /// What the vertical axis shows.
    pub y_label: String,
    /// The lines.
    pub series: Vec<Series>,
    /// Whether both axes show counts. The lines then rise, and the legend goes under them.
    pub counts: bool,
}

impl Plot {
    /// The plot as an SVG image.
    pub fn to_svg(&self) -> Result<String, Box<dyn Error + Send + Sync>> {
        const FONT: (&str, u32) = ("sans-serif", 17);
        let points = self.series.iter().flat_map(|series| &series.points);
        let least: f64 = if self.counts { 1.0 } else { 1e-9 };
        let (right, top) = points.fold((least, least), |(r, t), &(x, y)| (r.max(x), t.max(y)));
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, (720, 420)).into_drawing_area();
            area.fill(&WHITE)?;
            let mut chart = ChartBuilder::on(&area)
                .margin(14)
                .x_label_area_size(46)
                .y_label_area_size(54)
                .build_cartesian_2d(0.0..right * 1.025, 0.0..top * 1.1)?;
            let whole = |value: &f64| {
                if value.fract().abs() < 1e-6 { format!("{value:.0}") } else { String::new() }
            };
            let mut mesh = chart.configure_mesh();
            if self.counts {
                mesh.x_labels((right as usize + 2).min(12))
                    .x_label_formatter(&whole)
                    .y_label_formatter(&whole);
            }
            mesh.max_light_lines(0)
                .bold_line_style(BLACK.mix(0.08))
                .label_style(FONT)
                .x_desc(&self.x_label)
                .y_desc(&self.y_label)
                .draw()?;
            for (series, &(red, green, blue)) in self.series.iter().zip(PALETTE.iter().cycle()) {
                let style = RGBColor(red, green, blue).filled().stroke_width(2);
                chart
                    .draw_series(LineSeries::new(series.points.clone(), style).point_size(3))?
                    .label(&series.name)
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
            }
            chart
                .configure_series_labels()
                .position(if self.counts {
                    SeriesLabelPosition::LowerRight
                } else {
                    SeriesLabelPosition::MiddleRight
                })
                .label_font(FONT)
                .draw()?;
            area.present()?;
        }
        Ok(svg)
    }
}
