//! The toolbox's numbers and formats, through its library.

mod choices;
mod csv;
mod layouts;
mod mpv;
mod npy;
mod number;
mod saved;
mod tmap;

use mandelcert_kernel::Point;
use mandelcert_toolbox::number::Complex;

fn grid_points(raw: &[(u128, u128)]) -> Vec<Point> {
    raw.iter().map(|&(re, im)| Point { re, im }).collect()
}

/// Whether the numbers round to these points of the grid.
fn are_on_grid(numbers: &[Complex], points: &[Point]) -> bool {
    numbers.iter().map(Complex::folded).eq(points.iter().map(|&point| (point, 0.0)))
}
