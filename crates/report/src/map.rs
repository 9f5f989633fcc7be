//! Maps: marked points over axes in metres, with a legend.

use std::fmt::{self, Display, Formatter};

use crate::escape;

/// The longer side of the mapped area, the margins around it and the legend's width, in pixels.
const SIDE: f64 = 560.0;
const LEFT: f64 = 76.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 50.0;
const LEGEND: f64 = 250.0;

/// The shape of a mark.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Disc,
    Ring,
    Cross,
    Square,
    Triangle,
    OpenTriangle,
    Diamond,
}

pub(crate) struct Point {
    /// Metres east and north.
    pub at: (f64, f64),
    pub name: String,
    /// What pointing at it shows after the name.
    pub note: String,
    /// Its area, where 1 is usual.
    pub weight: f64,
}

/// Points that look alike and share a line of the legend.
pub(crate) struct Layer {
    pub name: String,
    pub shape: Shape,
    pub colour: (u8, u8, u8),
    /// Whether they are drawn large and named on the map.
    pub landmarks: bool,
    pub points: Vec<Point>,
}

/// Layers in the order of the legend. It displays as SVG.
pub(crate) struct Map(pub Vec<Layer>);

/// The mapped area.
struct Frame {
    west: f64,
    north: f64,
    /// Pixels for each metre.
    scale: f64,
    width: f64,
    height: f64,
}

impl Frame {
    fn around(points: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let range = |axis: fn((f64, f64)) -> f64| {
            let ends = points
                .clone()
                .map(axis)
                .fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
            ((ends.0 + ends.1) / 2.0, ends.1 - ends.0)
        };
        let ((x, across), (y, up)) = (range(|at| at.0), range(|at| at.1));
        let longer = across.max(up).max(1e-3);
        let scale = SIDE / (1.1 * longer);
        let [width, height] =
            [across, up].map(|span| (scale * (span + 0.1 * longer)).max(SIDE / 2.0).round());
        Self {
            west: x - width / scale / 2.0,
            north: y + height / scale / 2.0,
            scale,
            width,
            height,
        }
    }

    fn pixel(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (LEFT + (x - self.west) * self.scale, TOP + (self.north - y) * self.scale)
    }

    /// Round values from `start` over `pixels`, with their labels.
    fn ticks(&self, start: f64, pixels: f64) -> impl Iterator<Item = (f64, String)> {
        let least = 70.0 / self.scale;
        let power = 10_f64.powf(least.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|n| n * power >= least).unwrap_or(10.0);
        let (first, decimals) = ((start / step).ceil(), (-step.log10().floor()).max(0.0) as usize);
        let (end, values) = (
            start + pixels / self.scale,
            (0..12).map(move |n| (first + f64::from(n)) * step + 0.0),
        );
        values
            .take_while(move |value| *value <= end)
            .map(move |value| (value, format!("{value:.decimals$}")))
    }

    fn draw(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { width, height, .. } = *self;
        for (value, label) in self.ticks(self.west, width) {
            let (x, y) = (self.pixel((value, 0.0)).0, TOP + height + 18.0);
            writeln!(
                f,
                r##"<path d="M{x:.1} {TOP}v{height}" stroke="#e8ebee"/><text x="{x:.1}" y="{y}" text-anchor="middle">{label}</text>"##
            )?;
        }
        for (value, label) in self.ticks(self.north - height / self.scale, height) {
            let (x, y) = (LEFT - 6.0, self.pixel((0.0, value)).1);
            writeln!(
                f,
                r##"<path d="M{LEFT} {y:.1}h{width}" stroke="#e8ebee"/><text x="{x}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"##
            )?;
        }
        let (x, y, middle) = (LEFT + width / 2.0, TOP + height + 40.0, TOP + height / 2.0);
        writeln!(
            f,
            r#"<rect x="{LEFT}" y="{TOP}" width="{width}" height="{height}" fill="none" stroke="gray"/>"#
        )?;
        writeln!(f, r#"<text x="{x}" y="{y}" text-anchor="middle">Metres east</text>"#)?;
        writeln!(
            f,
            r#"<text transform="translate(13 {middle}) rotate(-90)" text-anchor="middle">Metres north</text>"#
        )
    }
}

impl Layer {
    fn mark(
        &self,
        (x, y): (f64, f64),
        weight: f64,
        title: &str,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        let path = match self.shape {
            Shape::Disc | Shape::Ring => "M-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0z",
            Shape::Cross => "M-.9-.9l1.8 1.8m0-1.8l-1.8 1.8",
            Shape::Square => "M-.85-.85h1.7v1.7h-1.7z",
            Shape::Triangle | Shape::OpenTriangle => "M0-1.2l1.1 2h-2.2z",
            Shape::Diamond => "M0-1.25l1.25 1.25l-1.25 1.25l-1.25-1.25z",
        };
        let (red, green, blue) = self.colour;
        let colour = format!("rgb({red},{green},{blue})");
        let (fill, stroke, line) = match self.shape {
            Shape::Ring | Shape::Cross => ("none", colour.as_str(), 1.7),
            Shape::OpenTriangle => ("white", colour.as_str(), 1.7),
            _ => (colour.as_str(), if self.landmarks { "black" } else { "white" }, 0.8),
        };
        let size = if self.landmarks { 8.5 } else { 4.2 * weight.sqrt().min(3.0) };
        writeln!(
            f,
            r#"<path transform="translate({x:.1} {y:.1}) scale({size:.1})" d="{path}" fill="{fill}" stroke="{stroke}" stroke-width="{:.3}" pointer-events="all"><title>{}</title></path>"#,
            line / size,
            escape(title)
        )
    }
}

impl Display for Map {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let layers = || self.0.iter().filter(|layer| !layer.points.is_empty());
        let frame = Frame::around(layers().flat_map(|layer| &layer.points).map(|point| point.at));
        let longest = layers().map(|layer| layer.name.chars().count()).max().unwrap_or(0);
        let width = LEFT + frame.width + LEGEND.max(50.0 + 7.5 * longest as f64);
        let height = TOP + (frame.height + BOTTOM).max(24.0 * layers().count() as f64 + 10.0);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        frame.draw(f)?;
        // Landmarks lie on top, and among the rest the earlier layers do.
        for layer in layers()
            .filter(|layer| !layer.landmarks)
            .rev()
            .chain(layers().filter(|layer| layer.landmarks))
        {
            for Point { at, name, note, weight } in &layer.points {
                layer.mark(frame.pixel(*at), *weight, &format!("{name}: {note}"), f)?;
            }
        }
        for (line, layer) in layers().enumerate() {
            let (x, y) = (LEFT + frame.width + 24.0, TOP + 14.0 + 24.0 * line as f64);
            layer.mark((x, y), 1.0, &layer.name, f)?;
            writeln!(
                f,
                r#"<text x="{}" y="{y}" dy="4.5">{}</text>"#,
                x + 17.0,
                escape(&layer.name)
            )?;
        }
        let mut taken: Vec<(f64, f64)> = Vec::new();
        for point in layers().rev().filter(|layer| layer.landmarks).flat_map(|layer| &layer.points)
        {
            let (x, y) = frame.pixel(point.at);
            let crowded = taken.iter().any(|other| {
                (other.0 - x).abs() < 36.0 && (other.1 - y).abs() < 24.0 && other.1 <= y + 12.0
            });
            taken.push((x, y));
            writeln!(
                f,
                r#"<text x="{x:.1}" y="{:.1}" text-anchor="middle" font-weight="bold" stroke="white" stroke-width="3" paint-order="stroke">{}</text>"#,
                if crowded { y + 23.0 } else { y - 13.0 },
                escape(&point.name)
            )?;
        }
        writeln!(f, "</svg>")
    }
}
