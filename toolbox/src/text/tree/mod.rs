//! JSON and TOML. Each is parsed to a tree, in which `walk` finds the rows.

pub mod json;
mod list;
mod node;
mod record;
mod table;
pub mod toml;
mod walk;

pub use node::Node;
pub use walk::Walk;
