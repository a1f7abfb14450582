//! One real or imaginary term, in the spellings of people and of algebra systems.

use crate::number::Real;

const UNITS: [&str; 8] = ["im", "ii", "%i", "1i", "i", "j", "I", "J"];

/// A number, with its radius if it is a ball.
#[derive(Clone, Debug)]
pub struct Part {
    pub value: Real,
    pub radius: Option<Real>,
}

pub struct Term {
    pub part: Part,
    pub imaginary: bool,
    pub signed: bool,
    /// The value, if it is written as digits alone.
    pub whole: Option<u32>,
}

/// Text that is being read.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    /// Whether a comma between two digits is a decimal comma.
    pub decimal_comma: bool,
}

/// `Err` is a number beyond the limits, and completes "the text ...".
type Scanned<T> = Option<Result<T, &'static str>>;

impl<'a> Cursor<'a> {
    pub fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_any(&mut self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.take(start))
    }

    pub fn take_while(&mut self, holds: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|letter| !holds(letter)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        taken
    }

    pub fn digits(&mut self) -> &'a str {
        self.take_while(|letter| letter.is_ascii_digit())
    }

    /// Skips spaces, and says whether there were any.
    pub fn spaces(&mut self) -> bool {
        !self.take_while(|letter| letter == ' ').is_empty()
    }

    /// Runs `scan`, and goes back if it finds nothing.
    pub fn attempt<T>(&mut self, scan: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = *self;
        scan(self).or_else(|| {
            *self = start;
            None
        })
    }

    fn is_within_word(&self) -> bool {
        self.rest.starts_with(|letter: char| letter.is_alphanumeric() || "_./^?".contains(letter))
    }

    /// `1.5`, `- 2i`, `± 0.3*I`, `I*0.3`, `-i` or `[1.5 +/- 1e-9]j`.
    pub fn term(&mut self) -> Scanned<Term> {
        // Maxima writes `(-0.3*%i)+0.4`.
        let enclosed = self.attempt(|text| {
            let term =
                (text.rest.starts_with("(-") && text.take("(")).then(|| text.bare_term())??;
            (text.take(")") && text.rest.trim_start().starts_with(['+', '-'])).then_some(term)
        });
        enclosed.or_else(|| self.bare_term())
    }

    fn bare_term(&mut self) -> Scanned<Term> {
        self.attempt(|text| {
            let negative = text.take("-");
            let signed = negative || text.take_any(&["+/-", "+-", "±", "+"]);
            text.spaces();
            let start = text.rest;
            let (part, imaginary) = match text.part() {
                Some(part) => {
                    let is_label = !signed && start.len() - text.rest.len() == digits_in(start);
                    (part, text.unit_after(!is_label))
                }
                None => {
                    text.unit()?;
                    let factor = text.attempt(|text| {
                        text.spaces();
                        let times = text.take_any(&["*", "×"]);
                        text.spaces();
                        // In `0 + i 2 2`, the labels are no factor.
                        let has_fraction = text.rest[digits_in(text.rest)..].starts_with('.');
                        (times || (signed && has_fraction)).then(|| text.part())?
                    });
                    let one = Part { value: Real::Decimal(1.into(), 0), radius: None };
                    (factor.unwrap_or(Ok(one)), true)
                }
            };
            let written = &start[..start.len() - text.rest.len()];
            let is_whole = !signed && digits_in(written) == written.len();
            let whole = is_whole.then(|| written.parse().unwrap_or(u32::MAX));
            let term = |part: Part| {
                let value = if negative { part.value.negated() } else { part.value };
                Term { part: Part { value, ..part }, imaginary, signed, whole }
            };
            (!text.is_within_word()).then(|| part.map(term))
        })
    }

    fn unit(&mut self) -> Option<()> {
        self.attempt(|text| {
            text.take_any(&UNITS).then_some(())?;
            let is_key = text.rest.trim_start().starts_with(['=', ':']);
            let is_factor = digits_in(text.rest) == 1 && text.rest[1..].starts_with('.');
            let ends = is_factor || !text.is_within_word();
            (ends && !is_key && !text.rest.starts_with('(')).then_some(())
        })
    }

    fn unit_after(&mut self, may_be_spaced: bool) -> bool {
        let unit = self.attempt(|text| {
            let spaced = text.spaces();
            let times = text.take_any(&["*", "×"]);
            text.take("''");
            text.spaces();
            (times || ((may_be_spaced || !spaced) && !text.rest.starts_with('1'))).then_some(())?;
            text.unit()
        });
        unit.is_some()
    }

    /// A number, `[a +/- r]`, `[+/- r]`, or `a ± r` where no unit makes that a pair of conjugates.
    fn part(&mut self) -> Scanned<Part> {
        let radius = |text: &mut Self| {
            // In `0.5 ±0.25`, the sign belongs to a second number.
            let is_spaced = text.spaces();
            text.take_any(&["+/-", "±"]).then_some(())?;
            let radius = (text.spaces() || !is_spaced).then(|| text.number())??;
            Some(radius.map(|radius| radius.value))
        };
        let ball = self.attempt(|text| {
            text.take_any(&["[", "("]).then_some(())?;
            let negative = text.take("-");
            let value = text.number().map_or(Ok(Real::ZERO), |part| Ok(part?.value));
            let radius = radius(text)?;
            let value = value.map(|value| if negative { value.negated() } else { value });
            let part = value.map(|value| Part { value, radius: None });
            text.take_any(&["]", ")"]).then_some((part, Some(radius)))
        });
        let (part, radius) = ball.or_else(|| {
            let part = self.number()?;
            Some((part, self.attempt(|text| radius(text).filter(|_| !text.unit_after(true)))))
        })?;
        Some(part.and_then(|part| Ok(Part { radius: radius.transpose()?.or(part.radius), ..part })))
    }

    /// It has a radius if it is written as `1.23(4)`: so many units in its last place.
    fn number(&mut self) -> Scanned<Part> {
        self.attempt(|text| {
            let mut units = None;
            let mut plain = text.digits().to_owned();
            let after = text.rest.get(1..).unwrap_or("");
            let has_comma = text.decimal_comma
                && !plain.is_empty()
                && digits_in(after) > 0
                && !after[digits_in(after)..].starts_with('.');
            if !after.starts_with('.') && (text.take(".") || (has_comma && text.take(","))) {
                let fraction = text.digits();
                (plain.len() + fraction.len() > 0).then_some(())?;
                plain.extend([".", fraction]);
                plain.extend(text.attempt(|text| text.groups(fraction.len())));
                units = text.attempt(|text| {
                    let units = text.take("(").then(|| text.digits())?.parse::<u64>().ok()?;
                    text.take(")").then_some(units)
                });
                text.take_any(&["...", "?"]);
            }
            (!plain.is_empty()).then_some(())?;
            // Mathematica's mark of precision.
            if text.take_any(&["``", "`"]) {
                text.take_while(|letter| letter.is_ascii_digit() || letter == '.');
            }
            plain.extend(text.attempt(Cursor::exponent));
            let radius = |value: &Real| match value {
                Real::Decimal(_, power) => Some(Real::Decimal(units?.into(), *power)),
                _ => None,
            };
            Some(Real::parse(&plain).map(|value| Part { radius: radius(&value), value }))
        })
    }

    /// The rest of `0.123 456 78`: at least two more groups, so that no column is taken for one.
    fn groups(&mut self, width: usize) -> Option<String> {
        let (mut groups, mut last) = (Vec::new(), width);
        while (3..=10).contains(&width) && last == width {
            let group = self.attempt(|text| {
                let group = text.take(" ").then(|| text.digits())?;
                let is_number = text.rest.starts_with('.') && !text.rest.starts_with("...");
                ((1..=width).contains(&group.len()) && !is_number).then_some(group)
            });
            last = group.map_or(0, str::len);
            groups.extend(group);
        }
        (groups.len() > 1).then(|| groups.concat())
    }

    /// `e-5`, `D-5`, Maxima's `b-5`, PARI's ` E-5`, Mathematica's `*^-5`, or `× 10^{-5}`.
    fn exponent(&mut self) -> Option<String> {
        let mut is_enclosed = false;
        if !self.take_any(&["e", "E", "d", "D", "b", " E", " e", "*^"]) {
            self.spaces();
            self.take_any(&["*", "×", "x"]).then_some(())?;
            self.spaces();
            self.take("10^").then_some(())?;
            is_enclosed = self.take_any(&["{", "("]);
        }
        let sign = if self.take("-") { "-" } else { &"+"[..usize::from(self.take("+"))] };
        let digits = self.digits();
        let is_closed = !is_enclosed || self.take_any(&["}", ")"]);
        (is_closed && !digits.is_empty()).then(|| format!("e{sign}{digits}"))
    }
}

/// The number of digits that the text starts with.
fn digits_in(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
