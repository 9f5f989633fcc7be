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

/// What a plot's axes show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Any numbers, from zero.
    Linear,
    /// Counts, from zero. The lines rise, and the legend goes under them.
    Counts,
    /// Positive numbers, by their logarithms.
    Logarithmic,
}

/// Lines over two axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    /// What the horizontal axis shows.
    pub x_label: String,
    /// What the vertical axis shows.
    pub y_label: String,
    /// The lines.
    pub series: Vec<Series>,
    /// What both axes show.
    pub scale: Scale,
}

impl Plot {
    /// The plot as an SVG image.
    pub fn to_svg(&self) -> Result<String, Box<dyn Error + Send + Sync>> {
        const FONT: (&str, u32) = ("sans-serif", 17);
        let (counts, is_log) = (self.scale == Scale::Counts, self.scale == Scale::Logarithmic);
        let placed = |&(x, y): &(f64, f64)| if is_log { (x.log10(), y.log10()) } else { (x, y) };
        let (xs, ys): (Vec<f64>, Vec<f64>) =
            self.series.iter().flat_map(|series| &series.points).map(placed).unzip();
        let range = |values: &[f64], room: f64| {
            let most = |least| values.iter().copied().fold(least, f64::max);
            if is_log {
                values.iter().copied().fold(most(-9.0), f64::min).floor()..most(-9.0).floor() + 1.02
            } else {
                0.0..most(if counts { 1.0 } else { 1e-9 }) * room
            }
        };
        let (across, up) = (range(&xs, 1.025), range(&ys, 1.1));
        let right = across.end;
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, (720, 420)).into_drawing_area();
            area.fill(&WHITE)?;
            let mut chart = ChartBuilder::on(&area)
                .margin(14)
                .x_label_area_size(46)
                .y_label_area_size(54)
                .build_cartesian_2d(across, up)?;
            let whole = |value: &f64| match value.round() {
                near if (value - near).abs() > 1e-6 => String::new(),
                near if is_log => (10_f64.powf(near) as f32).to_string(),
                near => format!("{near:.0}"),
            };
            let mut mesh = chart.configure_mesh();
            if counts || is_log {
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
                    .draw_series(
                        LineSeries::new(series.points.iter().map(placed), style).point_size(3),
                    )?
                    .label(&series.name)
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
            }
            chart
                .configure_series_labels()
                .position(match self.scale {
                    Scale::Linear => SeriesLabelPosition::MiddleRight,
                    Scale::Counts => SeriesLabelPosition::LowerRight,
                    Scale::Logarithmic => SeriesLabelPosition::UpperRight,
                })
                .label_font(FONT)
                .draw()?;
            area.present()?;
        }
        Ok(svg)
    }
}
