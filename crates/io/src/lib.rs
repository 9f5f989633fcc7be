//! Input and output below any file format of ours: decoding of text, compressed files, tables and
//! workbooks, and atomic writes.
//!
//! This crate knows no problem and no solver.

mod error;
pub mod files;
pub mod packed;
pub mod table;
pub mod text;
