//! A row whose values have names: the columns under a header, or the members of a record.

use super::label;
use super::markup::quoted;
use super::names::Name;
use super::record;
use super::tokens::{NO_ANGLE, Token, Value};
use crate::columns::{self, Columns, Place, Several};
use crate::row::{Kind, Row};
use std::sync::Arc;

/// Names that mean Re and Im only as a pair.
const PAIRS: [(&str, &str); 5] =
    [("cx", "cy"), ("cr", "ci"), ("cre", "cim"), ("creal", "cimag"), ("a", "b")];
/// Names of the parameter of another form of the quadratic map.
const PARAMETERS: [&str; 6] = ["r", "a", "mu", "μ", "lambda", "λ"];
/// Of several names for a point, these come first.
const CENTRES: [&str; 4] = ["c", "centre", "center", "nucleus"];

/// Columns with their names, which tell the user how they were taken.
#[derive(Clone)]
pub struct Layout {
    pub columns: Columns,
    pub header: Vec<String>,
    /// Whether the names are those of a record's members, which have no numbers.
    is_record: bool,
    label_from: Option<Arc<str>>,
}

/// A header, with the meaning of each name.
struct Names<'a>(&'a [String], Vec<Name>);

impl Names<'_> {
    fn of(header: &[String]) -> Names<'_> {
        Names(header, header.iter().map(|name| Name::of_column(name)).collect())
    }

    fn all(&self, name: Name) -> impl Iterator<Item = usize> {
        (0..self.1.len()).filter(move |&at| self.1[at] == name)
    }

    fn only(&self, name: Name) -> Option<usize> {
        self.all(name).next().filter(|_| self.all(name).count() == 1)
    }

    fn spelt(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|field| field.eq_ignore_ascii_case(name))
    }

    fn period(&self) -> Option<usize> {
        self.only(Name::Period).or(self.spelt("period")).or(self.only(Name::PeriodLetter))
    }
}

/// Where the names show the point to be.
pub fn place(header: &[String]) -> Option<Place> {
    let names = Names::of(header);
    let parts = |re, im| Some(Place::Parts(names.only(re)?, names.only(im)?));
    let pair = |(re, im)| Some(Place::Parts(names.spelt(re)?, names.spelt(im)?));
    let paired = || PAIRS.into_iter().find_map(pair).filter(|_| header.len() > 2);
    let centre = || CENTRES.into_iter().find_map(|name| names.spelt(name));
    let parameter = || {
        let is_one = |name: &String| {
            PARAMETERS.contains(&name.trim_start_matches('\\').split('_').next().unwrap_or(name))
        };
        // `a, b` are Re and Im, and `r, theta` are polar.
        let is_part = names.spelt("b").is_some() || names.1.contains(&Name::Angle);
        header.iter().position(is_one).filter(|_| names.period().is_some() && !is_part)
    };
    let one = || names.only(Name::Point).or_else(centre).or_else(parameter).map(Place::One);
    let point = parts(Name::Re, Name::Im).or(pair(("re", "im"))).or(parts(Name::X, Name::Y));
    point.or_else(paired).or_else(one)
}

/// The column Re, if no other could be Im.
pub fn real_place(header: &[String]) -> Option<Place> {
    use Name::*;
    let names = Names::of(header);
    let is_known =
        |name: &Name| matches!(name, Re | Period | Preperiod | PeriodLetter | Kind | Title);
    names.only(Re).filter(|_| names.1.iter().all(is_known)).map(Place::One)
}

/// The meanings of the other names.
pub fn around(point: Place, header: &[String]) -> Columns {
    let names = Names::of(header);
    Columns {
        point,
        period: names.period(),
        preperiod: names.only(Name::Preperiod).or(names.only(Name::PreperiodLetter)),
        // A column `mag` may hold the point's magnitude, and `log zoom` no zoom.
        radius: names.spelt("radius"),
        zoom: names.spelt("zoom").filter(|_| names.spelt("radius").is_none()),
        names: several(names.all(Name::Kind).chain(names.all(Name::Title))),
        angles: several(names.all(Name::Angle)),
    }
}

fn several(mut found: impl Iterator<Item = usize>) -> Several {
    std::array::from_fn(|_| found.next())
}

impl Layout {
    pub fn new(columns: Columns, header: Vec<String>) -> Layout {
        Layout { columns, header, is_record: false, label_from: None }.with_label()
    }

    pub fn of_members(columns: Columns, header: Vec<String>) -> Layout {
        Layout { columns, header, is_record: true, label_from: None }.with_label()
    }

    fn with_label(self) -> Layout {
        Layout { label_from: self.columns.label_from(|at| self.name(at)).map(Arc::from), ..self }
    }

    /// As in `column 1 ("n")` or `the member "n"`.
    fn name(&self, at: usize) -> String {
        match self.header.get(at).filter(|name| !name.is_empty()) {
            Some(name) if self.is_record => format!("the member {}", quoted(name)),
            Some(name) => format!("{} ({})", columns::numbered(at), quoted(name)),
            None => columns::numbered(at),
        }
    }

    /// How the columns are taken, unless their names leave no doubt.
    pub fn note(&self) -> Option<String> {
        let names = Names::of(&self.header);
        let is_plain = |at: usize| {
            use Name::*;
            names.1.get(at).is_none_or(|&name| match name {
                Re if self.columns.point == Place::One(at) => false,
                Re | Im | Period | Preperiod => names.only(name).is_some(),
                Point => self.is_record && names.only(name).is_some(),
                Zoom | Radius => self.is_record,
                name => matches!(name, Kind | Title),
            })
        };
        let hint = if self.is_record { "" } else { " (see --columns)" };
        let is_plain = self.columns.used().all(is_plain);
        (!is_plain).then(|| self.columns.describe(|at| self.name(at)) + hint)
    }

    /// The one number in a column.
    fn only<'a>(&self, fields: &'a [Vec<Token>], at: usize) -> Result<&'a Value, String> {
        match fields.get(at).map_or(&[][..], Vec::as_slice) {
            [_, extra, ..] => Err(record::number(Some(extra))
                .err()
                .unwrap_or_else(|| format!("{} holds more than one number", self.name(at)))),
            tokens => record::number(tokens.first()),
        }
    }

    /// The row of these fields. `is_judged`: whether more than the point matters, so that a label
    /// or an angle that cannot be read spoils the row. `note` is told what is passed over.
    pub fn row(
        &self,
        fields: &[Vec<Token>],
        is_judged: bool,
        note: impl FnMut(String),
    ) -> Result<Row, String> {
        let only = |at| self.only(fields, at);
        let row = match self.columns.point {
            Place::Parts(re, im) => record::pair(only(re)?, only(im)?)?.into_row(),
            Place::One(at) => {
                record::row(&record::cells(fields.get(at).cloned().unwrap_or_default()), false)?.0
            }
        };
        self.annotate(row, fields, is_judged, note)
    }

    /// Gives a row what the fields say beside its point.
    pub fn annotate(
        &self,
        mut row: Row,
        fields: &[Vec<Token>],
        is_judged: bool,
        mut note: impl FnMut(String),
    ) -> Result<Row, String> {
        let field = |at: usize| fields.get(at).map_or(&[][..], Vec::as_slice);
        let (column, only) = (|at| self.name(at), |at| self.only(fields, at));
        let given = |at: Option<usize>| at.filter(|&at| !field(at).is_empty());
        let whole = |at: Option<usize>| {
            let cause = |at| format!("the label in {} is not a whole number", column(at));
            given(at).map(|at| only(at)?.integer().ok_or_else(|| cause(at))).transpose()
        };
        match (whole(self.columns.preperiod), whole(self.columns.period)) {
            (Ok(preperiod), Ok(Some(period @ 1..))) => {
                row.label = Some(Kind { preperiod: preperiod.unwrap_or(0), period });
                row.label_from = self.label_from.clone();
            }
            (Err(cause), _) | (_, Err(cause)) if is_judged => return Err(cause),
            _ => {}
        }
        for at in self.columns.names.into_iter().flatten() {
            let in_quotes = || match field(at) {
                [Token::Word(text)] => label::stated_in(text),
                _ => None,
            };
            let Some(kind) = label::stated(field(at)).or_else(in_quotes) else { continue };
            // A column of periods alone leaves the preperiod to the type.
            let is_partial = self.columns.preperiod.is_none() && !kind.is_centre();
            match row.label {
                Some(label) if label == kind => {}
                Some(label) if !(is_partial && label.period == kind.period) => {
                    note(format!(
                        "{} gives other types than the labels: it is passed over",
                        column(at)
                    ));
                }
                _ => (row.label, row.label_from) = (Some(kind), Some(column(at).into())),
            }
        }
        if !is_judged {
            return Ok(row);
        }
        for (at, name) in [(self.columns.radius, Name::Radius), (self.columns.zoom, Name::Zoom)] {
            if let Some(at) = given(at) {
                row.tolerance = record::tolerance(name, only(at).ok())?;
            }
        }
        for at in self.columns.angles.into_iter().flatten() {
            for token in field(at) {
                match token {
                    Token::Angle(angle) => row.angles.push(angle.clone()),
                    Token::Value(value) if value.whole == Some(0) => row.angles.push(0.into()),
                    Token::Junk(cause) if cause.contains(NO_ANGLE) => {
                        return Err(cause.clone());
                    }
                    Token::Value(_) | Token::Junk(_) => note(format!(
                        "in {}, what is not a fraction such as 9/56 is passed over",
                        column(at)
                    )),
                    _ => {}
                }
            }
        }
        Ok(row)
    }
}
