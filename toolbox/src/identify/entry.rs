//! One row of the output: what was asked, and the answer.

use crate::answer::{Answer, Identifier, InView};
use crate::judge::{Proved, Status};
use crate::number::Complex;
use crate::parameter::Parameter;
use crate::row::{Kind, Line};
use rug::Rational;

pub struct Entry {
    /// The place in the list, or the number of the ray, from 1.
    pub line: u64,
    pub label: Option<Kind>,
    /// The angle whose ray was followed, in place of a row.
    pub angle: Option<String>,
    /// The row's point, if it is a value of r. The root is given as the value nearer to it.
    pub near: Option<Complex>,
    /// An error says why the row holds no point.
    pub answer: Result<Answer, String>,
}

impl Entry {
    pub fn of_line(Line { line, row }: Line, identifier: Identifier) -> Entry {
        let (label, answer) = match &row {
            Ok(row) => (row.label, Ok(identifier.row(row))),
            Err(cause) => (None, Err(cause.clone())),
        };
        let near = row.ok().filter(|_| identifier.parameter == Parameter::R).map(|row| row.point);
        Entry { line, label, angle: None, near, answer }
    }

    pub fn of_ray(
        line: u64,
        angle: &Rational,
        label: Option<Kind>,
        identifier: Identifier,
    ) -> Entry {
        let answer = Ok(identifier.ray(angle, label));
        let angle = Some(format!("{}/{}", angle.numer(), angle.denom()));
        Entry { line, label, angle, near: None, answer }
    }

    pub fn status(&self) -> Status {
        self.answer.as_ref().map_or(Status::Unread, |answer| answer.verdict.status)
    }

    pub fn root(&self) -> Option<&Proved> {
        self.answer.as_ref().ok()?.verdict.found()
    }

    /// For a view, the answer and what it says of the box.
    pub fn view(&self) -> Option<(&Answer, &InView)> {
        let answer = self.answer.as_ref().ok()?;
        Some((answer, answer.view.as_ref()?))
    }

    pub fn note(&self) -> Option<String> {
        let note =
            self.answer.as_ref().map_or_else(String::clone, |answer| answer.notes.join("; "));
        Some(note).filter(|note| !note.is_empty())
    }
}
