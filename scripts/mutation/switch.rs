//! The switches that `sites.py` puts into a copy of the code. Each takes the number of its mutant.
//!
//! `MUTANT` names the one that is on. `MUTANT_TRACE` names a file that gets the number of each
//! mutant that would have changed a value in this process.

#![allow(missing_docs)]

use std::any::Any;
use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Whether to take the mutant's value, given that it differs.
pub fn on(id: usize) -> bool {
    static CHOSEN: LazyLock<Option<usize>> =
        LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static SEEN: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; 1 << 14];
    if !SEEN[id].load(Relaxed)
        && !SEEN[id].swap(true, Relaxed)
        && let Some(path) = std::env::var_os("MUTANT_TRACE")
    {
        let mut trace = std::fs::File::options().append(true).open(path).unwrap();
        trace.write_all(format!("{id}\n").as_bytes()).unwrap();
    }
    *CHOSEN == Some(id)
}

/// Mutant `id` makes it true, and the next makes it false.
pub fn force(id: usize, value: bool) -> bool {
    value != on(id + usize::from(value))
}

/// `<` and `<=` are exchanged, as are `>` and `>=`.
pub fn compare<T: PartialOrd>(id: usize, left: &T, operator: &str, right: &T) -> bool {
    match left == right {
        true => operator.ends_with('=') != on(id),
        false => operator.starts_with('<') == (left < right),
    }
}

pub fn swap<T>(id: usize, value: T, other: T) -> T {
    if on(id) { other } else { value }
}

pub fn pass<E>(id: usize, result: Result<(), E>) -> Result<(), E> {
    if result.is_err() && on(id) { Ok(()) } else { result }
}

/// An integer is one too large.
pub fn nudge<T: Any>(id: usize, mut value: T) -> T {
    macro_rules! nudge {
        ($($integer:ty),*) => {$(
            if let Some(number) = (&mut value as &mut dyn Any).downcast_mut::<$integer>() {
                *number = number.wrapping_add(on(id).into());
            }
        )*};
    }
    nudge!(u8, u16, u32, u64, u128, usize, i32, i64, i128);
    value
}

pub trait Extreme: Ord + Sized {
    fn switched_min(self, id: usize, other: Self) -> Self {
        if self != other && on(id) { self.max(other) } else { self.min(other) }
    }

    fn switched_max(self, id: usize, other: Self) -> Self {
        if self != other && on(id) { self.min(other) } else { self.max(other) }
    }
}

impl<T: Ord> Extreme for T {}

pub trait Quantifier: Iterator + Sized {
    fn switched_all(&mut self, id: usize, test: impl FnMut(Self::Item) -> bool) -> bool {
        if on(id) { self.any(test) } else { self.all(test) }
    }

    fn switched_any(&mut self, id: usize, test: impl FnMut(Self::Item) -> bool) -> bool {
        if on(id) { self.all(test) } else { self.any(test) }
    }
}

impl<T: Iterator> Quantifier for T {}
