//! Lists of points in any format: reading them, sorting them and writing them, in bounded memory.

mod folder;
mod format;
pub mod keep;
mod list;
pub mod map;
mod output;
mod sort;
mod source;
mod view;

pub use folder::files;
pub use format::Format;
pub use list::List;
pub use output::{Output, Style};
pub use sort::{Entry, Sorted, Sorter};
pub use source::{Item, ReadArgs, Source, open};
pub use view::View;
