//! A report: one HTML page that needs no other file, with its tables and figures beside it.

use std::fmt::{self, Display, Formatter, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use fracopt_io::files;

use crate::table::wrapped;
use crate::{Table, escape, file_link};

/// An SVG image with a caption.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    /// The stem of its SVG file.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// The image.
    pub svg: String,
}

/// A part of a section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// A paragraph.
    Text(String),
    /// A list of points.
    Points(Vec<String>),
    /// A table.
    Table(Table),
    /// A figure.
    Figure(Figure),
}

/// A heading and what stands under it. It displays as text for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// The heading.
    pub title: String,
    /// The content.
    pub blocks: Vec<Block>,
}

impl Display for Section {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n{}\n", self.title, "=".repeat(self.title.chars().count()))?;
        self.blocks.iter().try_for_each(|block| match block {
            Block::Text(text) => writeln!(f, "{}\n", wrapped(text, "")),
            Block::Points(points) => {
                points.iter().try_for_each(|point| writeln!(f, "- {}", wrapped(point, "  ")))?;
                writeln!(f)
            }
            Block::Table(table) => writeln!(f, "{table}"),
            Block::Figure(figure) => writeln!(f, "{} [{}.svg]\n", figure.title, figure.id),
        })
    }
}

/// A whole report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    /// The title.
    pub title: String,
    /// The sections.
    pub sections: Vec<Section>,
}

impl Page {
    /// Writes `report.html`, a CSV file for each table and an SVG file for each figure, and returns
    /// the page's path.
    pub fn write(&self, folder: &Path) -> io::Result<PathBuf> {
        fs::create_dir_all(folder)?;
        for block in self.sections.iter().flat_map(|section| &section.blocks) {
            match block {
                Block::Table(table) => {
                    files::write(&folder.join(format!("{}.csv", table.id)), table.to_csv()?)?
                }
                Block::Figure(figure) => {
                    files::write(&folder.join(format!("{}.svg", figure.id)), &figure.svg)?
                }
                Block::Text(_) | Block::Points(_) => {}
            }
        }
        let (path, mut html) = (folder.join("report.html"), String::new());
        self.write_html(true, &mut html).map_err(io::Error::other)?;
        files::write(&path, html)?;
        Ok(path)
    }

    /// The page alone, with no links to files beside it.
    pub fn to_html(&self) -> io::Result<String> {
        let mut html = String::new();
        self.write_html(false, &mut html).map_err(io::Error::other)?;
        Ok(html)
    }

    fn write_html(&self, linked: bool, out: &mut String) -> fmt::Result {
        let (title, style) = (escape(&self.title), include_str!("page.css"));
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(
            out,
            "<title>{title}</title><style>\n{style}</style></head><body><h1>{title}</h1><nav>"
        )?;
        for (at, section) in self.sections.iter().enumerate() {
            writeln!(out, "<a href=\"#section{at}\">{}</a>", escape(&section.title))?;
        }
        writeln!(out, "</nav>")?;
        for (at, section) in self.sections.iter().enumerate() {
            writeln!(out, "<h2 id=\"section{at}\">{}</h2>", escape(&section.title))?;
            section.blocks.iter().try_for_each(|block| write_block(block, linked, out))?;
        }
        writeln!(out, "</body></html>")
    }
}

fn write_block(block: &Block, linked: bool, out: &mut String) -> fmt::Result {
    match block {
        Block::Text(text) => writeln!(out, "<p>{}</p>", escape(text)),
        Block::Points(points) => {
            write!(out, "<ul>")?;
            points.iter().try_for_each(|point| write!(out, "<li>{}</li>", escape(point)))?;
            writeln!(out, "</ul>")
        }
        Block::Table(table) => table.write_html(linked, out),
        Block::Figure(Figure { id, title, svg }) => {
            let link = if linked { file_link(id, "svg") } else { String::new() };
            let (id, title) = (escape(id), escape(title));
            writeln!(out, "<h3 id=\"{id}\">{title}{link}</h3>")?;
            writeln!(out, "<figure role=\"img\" aria-label=\"{title}\">{svg}</figure>")
        }
    }
}
