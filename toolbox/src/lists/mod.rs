//! Lists of points in any format: reading them, sorting them and writing them, in bounded memory.

mod format;
mod list;
mod npy;
mod output;
mod sort;
mod source;

pub use format::Format;
pub use list::{List, files};
pub use npy::write_counts;
pub use output::{Output, Style};
pub use sort::{Entry, Sorted, Sorter};
pub use source::{Item, Source, open};
