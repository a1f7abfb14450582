//! All that is said of a row or of a ray: the verdict in the user's parameter, the check of the
//! row's angles, the root's own rays, and what the box of a view holds.

mod view;

pub use view::{InView, extent};

use crate::angles::{Angle, Rays, land};
use crate::judge::{Judge, Proved, Status, Verdict, admit, length};
use crate::locate::Root;
use crate::parameter::Parameter;
use crate::row::{Kind, Row};
use rug::{Float, Rational};

/// The highest order at which a row is tried as a value of another parameter, if it has no label.
const HINT_ORDER: u32 = 256;

#[derive(Clone, Copy)]
pub struct Identifier<'a> {
    pub judge: Judge<'a>,
    /// What the rows' points are values of.
    pub parameter: Parameter,
    /// Whether each root's rays are wanted.
    pub rays: bool,
}

pub struct Answer {
    /// Its lengths are those of the row's parameter. Its root is a value of c.
    pub verdict: Verdict,
    /// Why the row is not proved as it stands, and what to beware of.
    pub notes: Vec<String>,
    /// Those of the angles given whose rays lead to the root. Not proved.
    pub landed: Vec<Angle>,
    /// All the root's rays, if they are wanted. Not proved.
    pub rays: Option<Rays>,
    /// The other parameters as whose value an unknown row is a root.
    pub fits: Vec<Parameter>,
    /// If the row is a view of the plane of c.
    pub view: Option<InView>,
}

/// An angle and where its ray leads, or else what completes "the angle ...".
type Landing = Result<(Angle, Root), String>;

impl Identifier<'_> {
    pub fn row(self, row: &Row) -> Answer {
        let landings: Vec<_> = row.angles.iter().map(|angle| self.landing(angle)).collect();
        let first = landings.iter().flatten().next();
        let mut verdict = self.verdict(row, first.map(|(_, root)| root));
        let is_of_c = self.parameter == Parameter::C;
        let view = is_of_c.then(|| view::look_through(self.judge, row, &mut verdict)).flatten();
        let mut answer = Answer { view, ..Answer::of(verdict, row.label) };
        if answer.verdict.root.is_none() {
            self.try_other_parameters(row, &mut answer);
        }
        let is_doubted = matches!(answer.verdict.status, Status::Mislabelled | Status::Unknown)
            && answer.fits.is_empty();
        if let Some(from) = row.label_from.as_ref().filter(|_| is_doubted && row.label.is_some()) {
            let note = format!("the label was taken from {from}: see --columns and --no-labels");
            answer.notes.push(note);
        }
        for (angle, landing) in row.angles.iter().zip(&landings) {
            answer.check(angle, landing);
        }
        self.with_rays(answer)
    }

    /// The root that the ray of `angle` leads to, held against `label` if there is one.
    pub fn ray(self, angle: &Rational, label: Option<Kind>) -> Answer {
        let landing = self.landing(angle);
        let mut verdict = match &landing {
            Ok((_, root)) => self.judge.prove(root),
            Err(cause) => Verdict::unknown(format!("the angle {} {cause}", shortened(angle))),
        };
        if verdict.root.as_ref().zip(label).is_some_and(|(root, label)| root.kind() != label) {
            verdict.status = Status::Mislabelled;
        }
        let landed = Vec::from_iter(landing.map(|(angle, _)| angle));
        self.with_rays(Answer { landed, ..Answer::of(verdict, label) })
    }

    fn landing(self, angle: &Rational) -> Landing {
        let angle = Angle::new(angle)?;
        land(&angle, self.judge.watch).map(|root| (angle, root))
    }

    fn verdict(self, row: &Row, meant: Option<&Root>) -> Verdict {
        let Identifier { judge, parameter, .. } = self;
        if parameter == Parameter::C {
            return judge.judge_as(row, meant);
        } else if let Err(cause) = admit(row) {
            return Verdict::unknown(cause);
        }
        let mut verdict = judge.judge_as(&parameter.covering(row), meant);
        if parameter == Parameter::R {
            // A disk of r is not quite a disk of c, so a root that was found may lie just outside.
            let (squared, named) = (row.tolerance_squared(), |root: &Proved| {
                root.disk_in(parameter, Some(&row.point))
            });
            let is_outside = |root: &Proved| !named(root).is_within(&row.point, &squared);
            if verdict.status.is_within() && verdict.root.as_ref().is_some_and(is_outside) {
                verdict = judge.judge_as(&parameter.covered(row), meant);
            }
            let log = |square: &Rational| Float::with_val(53, square).log2().to_f64() / 2.0;
            verdict.tolerance = log(&squared);
            if let Some(root) = &verdict.root {
                verdict.distance = log(&named(root).squared_distance(&row.point));
            }
        }
        verdict
    }

    fn try_other_parameters(self, row: &Row, answer: &mut Answer) {
        let judge = Judge { max_order: self.judge.max_order.min(HINT_ORDER), ..self.judge };
        for parameter in Parameter::ALL.into_iter().filter(|&other| other != self.parameter) {
            let verdict = Identifier { judge, parameter, ..self }.verdict(row, None);
            // Few digits suffice on the real axis, where roots have c < 0 < a < 2 < r.
            let is_usual = row.point.re.sign().is_lt() == (parameter == Parameter::C);
            let is_usual = is_usual && row.point.im.sign().is_eq();
            let is_telling =
                !verdict.could_be_chance || (is_usual && verdict.status == Status::Proved);
            if let Some(kind) = verdict.found().filter(|_| is_telling).map(Proved::kind) {
                answer.fits.push(parameter);
                answer.notes.push(format!("with --parameter {parameter} it is a root of {kind}"));
            }
        }
    }

    fn with_rays(self, mut answer: Answer) -> Answer {
        let Some(root) = answer.verdict.found().filter(|_| self.rays) else { return answer };
        let rays = match answer.landed.first() {
            Some(angle) => Ok(Rays::with(angle)),
            None => Rays::of(&root.estimate, self.judge.watch),
        };
        match rays {
            Ok(rays) => answer.rays = Some(rays),
            Err(cause) => answer.notes.push(format!("no angles are given: the root {cause}")),
        }
        answer
    }
}

impl Answer {
    fn of(verdict: Verdict, label: Option<Kind>) -> Answer {
        let notes = Vec::from_iter(verdict.explain(label));
        Answer { verdict, notes, landed: Vec::new(), rays: None, fits: Vec::new(), view: None }
    }

    /// Holds one of a row's angles against the root that the row was found to be.
    fn check(&mut self, angle: &Rational, landing: &Landing) {
        let (name, Some(root)) = (shortened(angle), &self.verdict.root) else {
            let leads = |(_, landed): &(Angle, Root)| format!("leads to {}", described(landed));
            let text = landing.as_ref().map_or_else(String::clone, leads);
            return self.notes.push(format!("the angle {} {text}", shortened(angle)));
        };
        let kind = root.kind();
        let (status, text) = match landing {
            Ok((angle, landed)) if root.is(landed) => return self.landed.push(angle.clone()),
            Ok((_, landed)) if root.is(&landed.conjugate()) => {
                (Status::Mislabelled, "leads to the conjugate of this root".to_owned())
            }
            Ok((_, landed)) => {
                let away = length(landed.distance(&root.estimate.point));
                (Status::Mislabelled, format!("leads to {}, {away} away", described(landed)))
            }
            Err(_) if !Angle::may_lead_to(angle, kind) => {
                (Status::Mislabelled, format!("leads to no root of {kind}"))
            }
            Err(cause) => (
                Status::Unknown,
                format!("was not checked against this root of {kind}: it {cause}"),
            ),
        };
        let divides = |whole: u32| whole > 1 && kind.period.is_multiple_of(whole);
        let is_rotation = angle.denom().to_u32().is_some_and(divides);
        let hint = if is_rotation { " (is it a rotation number? see --no-labels)" } else { "" };
        self.notes.push(format!("the angle {name} {text}{hint}"));
        if self.verdict.status == Status::Proved {
            self.verdict.status = status;
        }
    }
}

fn described(root: &Root) -> String {
    let (re, im) = (root.point.0.to_f64(), root.point.1.to_f64());
    format!("the root of {} at c = {re:.9}{im:+.9}i", root.kind)
}

/// For a message.
fn shortened(angle: &Rational) -> String {
    let part = |number: &rug::Integer| match number.to_string() {
        digits if digits.len() > 30 => {
            format!("{}...{}", &digits[..10], &digits[digits.len() - 10..])
        }
        digits => digits,
    };
    format!("{}/{}", part(angle.numer()), part(angle.denom()))
}
