//! Settings that choose a formula other than z^2 + c.

use super::cells::markup::quoted;
use crate::number::Real;

const OTHER_FORMULAS: [&str; 11] = [
    "ship",
    "julia",
    "tricorn",
    "mandelbar",
    "celtic",
    "buffalo",
    "multibrot",
    "perpendicular",
    "phoenix",
    "hybrid",
    "cubic",
];

/// The cause for which a view with this setting is refused.
pub fn refusal(setting: &str) -> String {
    format!("the view is not of the Mandelbrot set, z^2 + c: it has {}", quoted(setting))
}

/// The refusal, if a setting of a program that has no reader of its own shows another formula.
pub fn foreign(key: &str, value: &str) -> Option<String> {
    let text = value.trim_matches(['"', '\'', ',', ' ']).to_lowercase();
    let is_not = |usual: f64| Real::parse(&text).is_ok_and(|number| number.to_f64() != usual);
    let is_named = || {
        let power = text.replace("**", "^").split_once("z^").map(|(_, rest)| rest.starts_with('2'));
        OTHER_FORMULAS.iter().any(|name| text.contains(name)) || power == Some(false)
    };
    let is_foreign = match &*key.to_lowercase().replace(['_', '-', ' '], "") {
        "power" | "formula.power" | "fractalpower" | "exponent" => is_not(2.0),
        "fractaltype" => is_not(0.0) || is_named(),
        "formula" | "fractal" | "type" => is_named(),
        "julia" | "absx" | "absy" | "usehybridformula" => text == "true" || text == "1",
        _ => false,
    };
    is_foreign.then(|| refusal(&format!("{key} = {value}")))
}
