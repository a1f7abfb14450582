//! A line of text to numbers, words and punctuation.

use super::markup::quoted;
use super::names::Name;
use super::numeral::{Cursor, Part, Term};
use crate::number::{Complex, Real};
use crate::row::{Kind, Row, Tolerance};
use rug::{Integer, Rational};

pub const NO_ANGLE: &str = "is not a number, nor an angle from 0 to 1";

/// It bounds the memory that a line takes.
const MAX_TOKENS: usize = 1 << 17;

/// A real, imaginary or complex number.
#[derive(Clone, Debug)]
pub struct Value {
    pub re: Option<Part>,
    pub im: Option<Part>,
    /// The number, if it is written as digits alone, as labels are.
    pub whole: Option<u32>,
    pub line: u64,
}

impl Value {
    pub fn of(Complex { re, im }: Complex, line: u64) -> Value {
        let [re, im] = [re, im].map(|value| Some(Part { value, radius: None }));
        Value { re, im, whole: None, line }
    }

    /// The point whose parts are a real number and a real or imaginary one.
    pub fn pair(re: &Value, im: &Value) -> Option<Value> {
        let part = im.re.clone().xor(im.im.clone()).filter(|_| re.is_real())?;
        Some(Value { im: Some(part), whole: None, ..re.clone() })
    }

    pub fn is_real(&self) -> bool {
        self.im.is_none()
    }

    pub fn real(&self) -> Option<&Real> {
        self.re.as_ref().filter(|_| self.is_real()).map(|part| &part.value)
    }

    /// The number, if it can be a period.
    pub fn count(&self) -> Option<u32> {
        self.whole.filter(|&whole| whole > 0)
    }

    /// The number, if it is whole and not negative, even where it is written as `5.0e+00`.
    pub fn integer(&self) -> Option<u32> {
        let small = || self.real().filter(|real| real.span() < 256).map(Real::to_rational);
        self.whole.or_else(|| small().filter(|number| number.is_integer())?.numer().to_u32())
    }

    pub fn parts(&self) -> impl Iterator<Item = &Real> {
        self.re.iter().chain(&self.im).map(|part| &part.value)
    }

    /// Whether it has digits after the point.
    pub fn is_rounded(&self) -> bool {
        self.parts().any(|part| part.unit().sign().is_ne())
    }

    /// Whether it lies where the roots do. That tells a point from the numbers beside it.
    pub fn could_be_root(&self) -> bool {
        let [re, im] = [&self.re, &self.im].map(|x| x.as_ref().map_or(0.0, |x| x.value.to_f64()));
        (-2.1..=if self.is_real() { 1e-9 } else { 0.9 }).contains(&re) && im.abs() < 1.9
    }

    /// Whether it is more like a root than like a setting: it is complex, or negative with two
    /// places or more.
    pub fn is_like_root(&self) -> bool {
        let is_long = |real: &Real| real.sign().is_lt() && matches!(real, Real::Decimal(_, ..-1));
        self.could_be_root() && self.real().is_none_or(is_long)
    }

    /// Whether it could be a root as the logistic map's r, or as the a of 1 - a x^2.
    pub fn could_be_parameter(&self) -> bool {
        self.real().is_some_and(|real| (1.0..=4.0).contains(&real.to_f64()))
    }

    pub fn into_row(self) -> Row {
        let zero = || Part { value: Real::ZERO, radius: None };
        let (re, im) = (self.re.unwrap_or_else(zero), self.im.unwrap_or_else(zero));
        let radius = |part: &Part| part.radius.clone().unwrap_or_else(|| part.value.unit());
        let tolerance = match re.radius.is_some() || im.radius.is_some() {
            true => Tolerance::Radii(Box::new([radius(&re), radius(&im)])),
            false => Tolerance::Digits,
        };
        Row { tolerance, ..Complex { re: re.value, im: im.value }.into() }
    }
}

#[derive(Clone, Debug)]
pub enum Token {
    Open,
    Close,
    /// `,`, `;` or `|`.
    Comma,
    /// `=`, `:` or `->`.
    Assign,
    Value(Value),
    /// `Hyp(5)`, `Mis(3,2)` or `M_{3,2}`.
    Kind(Kind),
    /// A fraction in [0, 1), such as `9/56`.
    Angle(Rational),
    Word(String),
    /// What looks like a number with a mistake in it, and what to say of that.
    Junk(String),
}

impl Token {
    /// Whether it is a number, or one with a mistake in it.
    pub fn is_number(&self) -> bool {
        matches!(self, Token::Value(_) | Token::Junk(_))
    }

    pub fn value(&self) -> Option<&Value> {
        if let Token::Value(value) = self { Some(value) } else { None }
    }
}

/// Appends the tokens of `text`. A term joins the value before it, if that lacks such a term.
pub fn scan(text: &str, decimal_comma: bool, line: u64, tokens: &mut Vec<Token>) {
    let mut text = Cursor { rest: text, decimal_comma };
    loop {
        // Spreadsheets keep long numbers as text in the forms '1.5 and ="1.5".
        text.take_while(|letter| letter.is_whitespace() || "'`*".contains(letter));
        if text.rest.starts_with("=\"") && matches!(tokens.last(), None | Some(Token::Comma)) {
            text.take("=");
        }
        let start = text.rest;
        if start.is_empty() {
            return;
        }
        if tokens.len() > MAX_TOKENS {
            return tokens.push(Token::Junk("the line has too many fields".into()));
        }
        let is_bullet = tokens.is_empty() && start.starts_with("- ");
        let token = if is_bullet {
            text.take("-");
            Token::Junk("\"- \" may be a minus sign or a bullet: remove it, or its space".into())
        } else if text.take_any(&[",", ";", "|"]) {
            Token::Comma
        } else if text.take_any(&["->", ":=", "==", "=>", "=", ":"]) {
            Token::Assign
        } else if text.take("@") {
            // As in `-0.12 + 0.74i @ 1e-3`, a view.
            tokens.push(Token::Word("radius".into()));
            Token::Assign
        } else if text.take("\"") {
            let inside = text.take_while(|letter| letter != '"');
            text.take("\"");
            match inside.starts_with(char::is_alphabetic) && text.rest.trim_start().starts_with(':')
            {
                true => tokens.push(Token::Word(inside.to_owned())),
                false => string(inside, line, tokens),
            }
            continue;
        } else if let Some(token) = text.attempt(|text| fraction(text, tokens)) {
            token
        } else if let Some(term) = text.term() {
            match term {
                Ok(term) => push(term, line, tokens),
                Err(cause) => tokens.push(junk(&start[..start.len() - text.rest.len()], cause)),
            }
            continue;
        } else if text.take_any(&["(", "[", "{"]) {
            Token::Open
        } else if text.take_any(&[")", "]", "}"]) {
            Token::Close
        } else {
            text.attempt(kind).map_or_else(|| word(&mut text), Token::Kind)
        };
        tokens.push(token);
    }
}

pub fn of(text: &str, decimal_comma: bool, line: u64) -> Vec<Token> {
    let mut tokens = Vec::new();
    scan(text, decimal_comma, line, &mut tokens);
    tokens
}

/// The brackets that are opened, less those that are closed.
pub fn depth(tokens: &[Token]) -> isize {
    let step = |token| {
        isize::from(matches!(token, &Token::Open)) - isize::from(matches!(token, &Token::Close))
    };
    tokens.iter().map(step).sum()
}

fn junk(text: &str, cause: &str) -> Token {
    Token::Junk(format!("{} {cause}", quoted(text)))
}

/// Text in quotes is its numbers, or else one word.
pub fn string(inside: &str, line: u64, tokens: &mut Vec<Token>) {
    let found = of(inside, true, line);
    let is_word = |token: &Token| matches!(token, Token::Word(_) | Token::Junk(_));
    match matches!(found[..], [Token::Junk(_)]) || !found.iter().any(is_word) {
        true => tokens.extend(found),
        false => tokens.push(Token::Word(inside.to_owned())),
    }
}

fn push(Term { part, imaginary, signed, whole }: Term, line: u64, tokens: &mut Vec<Token>) {
    if let Some(Token::Value(last)) = tokens.last_mut() {
        // A period may stand before the point, as in `2 i`.
        if imaginary && last.im.is_none() && (signed || last.count().is_none()) {
            (last.im, last.whole) = (Some(part), None);
            return;
        } else if !imaginary && last.re.is_none() && signed {
            last.re = Some(part);
            return;
        }
    }
    let (re, im) = if imaginary { (None, Some(part)) } else { (Some(part), None) };
    tokens.push(Token::Value(Value { re, im, whole, line }));
}

/// Two whole numbers with a slash between. In `bulb(1/3)` and `1/3 limb` they are part of a name.
fn fraction(text: &mut Cursor, before: &[Token]) -> Option<Token> {
    let start = text.rest;
    let above = text.digits();
    (!above.is_empty() && text.take("/")).then_some(())?;
    let below = text.digits();
    let goes_on =
        text.rest.starts_with(|next: char| next.is_alphanumeric() || "_/^*.".contains(next));
    (!below.is_empty() && !goes_on).then_some(())?;
    let written = &start[..start.len() - text.rest.len()];
    let next = text.rest.trim_start_matches([' ', '-']);
    let is_name = matches!(before, [.., Token::Word(_), Token::Open])
        || ["bulb", "limb", "wake"].iter().any(|word| next.starts_with(word));
    let [above, below] = [above, below].map(|digits| digits.parse::<Integer>().unwrap_or_default());
    Some(match below > 0 && above <= below {
        _ if is_name => Token::Word(written.to_owned()),
        true => Token::Angle(Rational::from((above % &below, below))),
        false => junk(written, NO_ANGLE),
    })
}

fn kind(text: &mut Cursor) -> Option<Kind> {
    let number = |text: &mut Cursor| {
        text.spaces();
        Some(text.digits()).filter(|digits| !digits.is_empty()).map(|d| d.parse().unwrap_or(!0))
    };
    let is_centre = text.take_any(&["Hyp", "hyp", "HYP"]);
    (is_centre || text.take_any(&["Mis", "mis", "MIS", "M"])).then_some(())?;
    text.take("_");
    let is_enclosed = text.take_any(&["(", "{"]);
    let first = number(text)?;
    let kind = match is_centre {
        true => Kind::centre(first),
        false => Kind { preperiod: first, period: text.take(",").then(|| number(text))?? },
    };
    let is_closed = !is_enclosed || text.take_any(&[")", "}"]);
    (is_closed && kind.period > 0 && !text.rest.starts_with('.')).then_some(kind)
}

/// Takes at least one character.
fn word(text: &mut Cursor) -> Token {
    // As in `period-5` and `period_5`.
    let label = text.attempt(|text| {
        let word = text.take_while(char::is_alphabetic);
        text.take_any(&["-", "_"]);
        let has_number = text.rest.starts_with(|letter: char| letter.is_ascii_digit());
        (has_number && matches!(Name::of(word), Name::Period | Name::Preperiod)).then_some(word)
    });
    if let Some(word) = label {
        return Token::Word(word.to_owned());
    }
    let ends = |&(at, letter): &(usize, char)| {
        letter.is_whitespace()
            || (",;|=:\"()[]{}".contains(letter) && !text.rest[..at].ends_with('\x1b'))
            || text.rest[at..].starts_with("->")
    };
    let word;
    let end = text.rest.char_indices().find(ends).map_or(text.rest.len(), |(at, _)| at);
    (word, text.rest) = text.rest.split_at(end);
    let unsigned = word.trim_start_matches(['+', '-', '±']);
    let has_fraction = word.as_bytes().windows(2).any(|w| w[0] == b'.' && w[1].is_ascii_digit());
    let is_value = ["nan", "nanj", "inf", "infinity", "na", "n/a"];
    match has_fraction
        || unsigned.is_empty()
        || unsigned.starts_with(|letter: char| letter.is_ascii_digit() || "#.".contains(letter))
        || is_value.iter().any(|value| unsigned.eq_ignore_ascii_case(value))
    {
        true => junk(word, "is not a number"),
        false => Token::Word(word.trim_end_matches(['\'', '*', '`']).to_owned()),
    }
}
