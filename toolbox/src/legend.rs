//! How sets are told apart in tables, plots and pictures.

use mandelcert_kernel::Set;

/// The colour of one of `count` sets.
pub fn set_colour(index: usize, count: usize) -> [u8; 3] {
    match count <= colorous::CATEGORY10.len() {
        true => colorous::CATEGORY10[index].as_array(),
        // Darkened, to show on white.
        false => colorous::TURBO.eval_rational(index + 1, count + 2).as_array().map(|x| x - x / 6),
    }
}

pub fn set_name(set: Option<Set>) -> String {
    set.map_or("unknown set".into(), |set| set.to_string())
}
