//! What `checker`, `search` and `nset` share on the command line, so that they agree on flags and
//! tone. It is internal to those programs: its interface may change in any release.

mod args;
mod aside;
mod boxes;
mod manuals;
mod number;
mod progress;
mod quiet;
mod sets;
mod start;
mod text;

pub use args::{BriefArgs, KindArgs, SetArgs, SetsArgs, ThreadArgs};
pub use aside::move_aside;
pub use boxes::{BoxArgs, LimitArgs};
pub use mandelcert_certificates::report::Sets;
pub use number::{MAX_DIGITS, decimal};
pub use progress::Progress;
pub use quiet::quietly;
pub use sets::{extent, set_of, sets};
pub use start::{commit, matches, parse, version};
pub use text::{bytes, counted, duration, grouped, in_groups, note, plain, plain_json, print};
