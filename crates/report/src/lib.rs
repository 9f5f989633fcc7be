//! Tables, SVG figures and self-contained HTML pages.
//!
//! This crate does not know how results were got.

mod coverage;
mod drawing;
mod layout;
mod map;
mod page;
mod plot;
mod steps;
mod table;

pub use coverage::coverage_map;
pub use drawing::{Drawing, Node, panels};
pub use page::{Block, Figure, Page, Section};
pub use plot::{Plot, Scale, Series};
pub use steps::Steps;
pub use table::{Cell, Table, wrapped};

/// Colours that stay distinct under the common kinds of colour blindness (Okabe and Ito).
const PALETTE: [(u8, u8, u8); 5] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0)];

/// Text made safe for HTML and SVG, in content or in an attribute.
fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The link from a heading to the file beside the page that holds the same thing.
fn file_link(id: &str, extension: &str) -> String {
    format!(
        " <a class=\"file\" href=\"{}.{extension}\">{}</a>",
        escape(id),
        extension.to_uppercase()
    )
}
