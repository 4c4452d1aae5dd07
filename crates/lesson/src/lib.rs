//! The matrix decoder's work on one word, as steps that each have a sentence and pictures.
//!
//! The playground shows one step at a time, and Jupyter a page of them. Both take all their markup
//! from here. It needs no style sheet and no script, suits light and dark pages, and gives each
//! meaning a shape as well as a tint. The playground's pictures are inline SVG, and Jupyter's are
//! images.
//!
//! This crate is internal: its items change without notice.
#![forbid(unsafe_code)]

mod grid;
mod lesson;
mod markup;
mod matrix;
mod medium;
mod notebook;
mod sentences;
mod votes;

pub use lesson::{Lesson, LessonStep};
pub use notebook::{code_page, code_table};
