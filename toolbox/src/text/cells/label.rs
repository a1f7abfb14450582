//! The type that a name, a comment or a title states.

use super::names::Name;
use super::tokens::{self, Token};
use crate::row::Kind;

/// Words with which a text speaks of several periods.
const RANGES: [&str; 17] = [
    "to", "through", "most", "least", "dividing", "divides", "below", "above", "under", "than",
    "max", "maximum", "or", "<", ">", "≤", "≥",
];
/// Words with which it speaks of another root.
const OTHERS: [&str; 8] =
    ["near", "beside", "around", "towards", "between", "beyond", "parent", "not"];
/// Words with which it may do so: `in the period 3 bulb`, but also `on the axis, of period 3`.
const PERHAPS_OTHERS: [&str; 6] = ["from", "inside", "in", "on", "off", "by"];

fn is_among(token: &Token, words: &[&str]) -> bool {
    matches!(token, Token::Word(word) if words.iter().any(|one| word.eq_ignore_ascii_case(one)))
}

pub fn is_range(token: &Token) -> bool {
    is_among(token, &RANGES)
}

/// Whether the type in a text is plainly that of another root, as in `near period 3`.
pub fn is_of_other(tokens: &[Token]) -> bool {
    let is_type = |token: &Token| match token {
        Token::Word(word) => Name::of(word) == Name::Period,
        token => matches!(token, Token::Kind(_)),
    };
    tokens.iter().take_while(|token| !is_type(token)).any(|token| is_among(token, &OTHERS))
}

/// The number after the first word of this meaning, the word's place, and what follows.
fn number_of(tokens: &[Token], name: Name) -> Option<(u32, usize, &[Token])> {
    tokens.iter().enumerate().find_map(|(at, token)| {
        matches!(token, Token::Word(word) if Name::of(word) == name).then_some(())?;
        let (number, rest) = match &tokens[at + 1..] {
            [Token::Assign, number, rest @ ..] | [number, rest @ ..] => (number, rest),
            [] => return None,
        };
        Some((number.value()?.whole?, at, rest))
    })
}

/// The first type in words such as `period 8 island, found at depth 1e9` or `the point M(3,2)`,
/// unless they speak of several, as `up to period 10` does, or of another root.
pub fn stated(tokens: &[Token]) -> Option<Kind> {
    let by_period = number_of(tokens, Name::Period).map(|(period, at, rest)| {
        let preperiod = number_of(tokens, Name::Preperiod).map_or(0, |(number, ..)| number);
        (Kind { preperiod, period }, at, rest)
    });
    let by_type = tokens.iter().enumerate().find_map(|(at, token)| match token {
        Token::Kind(kind) => Some((*kind, at, &tokens[at + 1..])),
        _ => None,
    });
    let (kind, at, rest) = by_type.or(by_period)?;
    let is_more = |token: &Token| {
        matches!(token, Token::Kind(_)) || token.value().is_some_and(|value| value.whole.is_some())
    };
    let is_list = match rest {
        [Token::Junk(_), ..] => true,
        // As in `period 5-7`.
        [Token::Value(next), ..] => next.parts().all(|part| part.unit().sign().is_eq()),
        [Token::Comma, next] | [Token::Comma, next, Token::Comma, ..] => is_more(next),
        [word, next, ..] if is_among(word, &["and"]) => {
            is_more(next) || is_range(next) || number_of(&rest[1..], Name::Period).is_some()
        }
        [word, ..] => is_among(word, &["to", "through", "or"]),
        [] => false,
    };
    let is_other =
        tokens[..at].iter().any(|token| is_range(token) || is_among(token, &PERHAPS_OTHERS));
    (kind.period > 0 && !is_list && !is_other && !is_of_other(tokens)).then_some(kind)
}

pub fn stated_in(text: &str) -> Option<Kind> {
    text.contains(|letter: char| letter.is_ascii_digit()).then_some(())?;
    stated(&tokens::of(text, false, 0))
}
