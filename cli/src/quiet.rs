//! For a library's caller who wants nothing on standard error.

use std::cell::RefCell;

thread_local! {
    /// While this thread works quietly, its notes.
    static KEPT: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Does work, and gives the notes that this thread would have printed. Its bars are not shown.
pub fn quietly<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = KEPT.replace(Some(Vec::new()));
    (work(), KEPT.replace(outer).unwrap_or_default())
}

pub fn is_quiet() -> bool {
    KEPT.with_borrow(Option::is_some)
}

/// Gives the note back, unless it is kept.
pub fn unless_kept(note: String) -> Option<String> {
    KEPT.with_borrow_mut(|kept| match kept {
        Some(notes) => {
            notes.push(note);
            None
        }
        None => Some(note),
    })
}
