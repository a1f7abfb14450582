//! Lists of points in any format: reading them, sorting them and writing them, in bounded memory.

mod certified;
mod folder;
mod format;
mod item;
pub mod keep;
mod list;
pub mod map;
mod output;
mod sort;
mod source;
mod view;

pub use certified::write_certified;
pub use folder::files;
pub use format::Format;
pub use item::Item;
pub use list::List;
pub use output::{Output, Style, WriteArgs};
pub use sort::{Entry, Sorted, Sorter};
pub use source::{ReadArgs, Source, open};
pub use view::View;
