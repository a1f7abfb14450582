//! Pieces of Coq's syntax.

pub fn indented(text: &str) -> String {
    text.replace('\n', "\n  ")
}

pub fn tuple(parts: &[String]) -> String {
    match parts {
        [] => "tt".into(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// A pattern, as Coq wants it after `let` or `fun`.
pub fn binder(pattern: &str) -> String {
    match pattern {
        "tt" => "_".into(),
        _ if pattern.starts_with('(') => format!("'{pattern}"),
        _ => pattern.into(),
    }
}
