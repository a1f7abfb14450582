//! What one row is: the judgement that `identify` prints and `refine` acts on.

mod proof;

pub use proof::Proved;

use crate::locate::{Effort, Family, Precise, Root, Start, Target, Watch, Wide, scan};
use crate::number::{Real, bits_for_digits};
use crate::row::{Kind, Row, Tolerance};
use mandelcert_certificates::claims;
use rug::{Float, Rational};

/// The most digits of a row's numbers, and of a root that is printed.
pub const MAX_DIGITS: u32 = 100_000;
/// The highest order at which a type is sought, unless the user says.
pub const SOUGHT_ORDER: u32 = 2_000_000;

/// The logarithm of how much smaller than the tolerance the proved disk is.
const MARGIN: f64 = -34.0;
/// The highest order that is sought at an exact point. Roots are algebraic integers, so no root
/// above order 4 is there, and the search can only name one nearby.
const EXACT_ORDER: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Mislabelled,
    Inexact,
    Unknown,
    Unread,
}

impl Status {
    /// Whether it says that the root lies within the tolerance.
    pub fn is_within(self) -> bool {
        matches!(self, Status::Proved | Status::Mislabelled)
    }
}

pub struct Verdict {
    pub status: Status,
    /// What the kernel proved. For `Unknown` it is a root beyond the tolerance, if any.
    pub root: Option<Proved>,
    /// Whether the tolerance is so wide that a root of this order could lie within it by chance.
    pub could_be_chance: bool,
    /// The logarithms of the tolerance, and of the distance to the root.
    pub tolerance: f64,
    pub distance: f64,
    /// Why nothing was proved, if that is more than that nothing was found.
    pub obstacle: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    /// The places to which roots are wanted, at least.
    pub digits: u32,
    pub max_order: u32,
    /// The only types that are sought for a row with no label.
    pub only: Option<Family>,
    pub watch: Watch<'a>,
}

impl Judge<'_> {
    pub fn judge(self, row: &Row) -> Verdict {
        self.judge_as(row, None)
    }

    /// `meant`: a root that comes before any other within the row's tolerance.
    pub fn judge_as(self, row: &Row, meant: Option<&Root>) -> Verdict {
        Case::new(self, row).map_or_else(Verdict::unknown, |case| case.decide(meant))
    }

    /// The verdict on a root that was found without a row.
    pub fn prove(self, root: &Root) -> Verdict {
        let root = root.refined(self.accuracy(), self.watch);
        let root = root.ok_or_else(|| "Newton's method did not settle".to_owned());
        match root.and_then(|root| Proved::of(&root, self.watch)) {
            Ok(root) => Verdict { status: Status::Proved, root: Some(root), ..Verdict::NONE },
            Err(cause) => Verdict::unknown(cause),
        }
    }

    /// The logarithm of the greatest error of a root.
    fn accuracy(self) -> f64 {
        -f64::from(bits_for_digits(self.digits) + 24)
    }

    /// The same for a root that is sought in a disk of radius 2^`radius`.
    pub fn accuracy_within(self, radius: f64) -> f64 {
        (radius + MARGIN).min(self.accuracy())
    }
}

/// Fails, with the cause, for a row that is not worth any work.
pub fn admit(row: &Row) -> Result<(), String> {
    let parts = [&row.point.re, &row.point.im];
    let given: &[Real] = match &row.tolerance {
        Tolerance::Digits => &[],
        Tolerance::Radii(radii) => &radii[..],
        Tolerance::Zoom(zoom) => std::slice::from_ref(zoom),
    };
    if parts.into_iter().chain(given).any(|real| real.span() > bits_for_digits(MAX_DIGITS + 1)) {
        return Err("a number is beyond the limit of 100,000 digits".into());
    }
    if parts.iter().any(|part| part.to_f64().abs() > 8.0) {
        return Err("the point is far from every root".into());
    }
    Ok(())
}

/// The logarithm of the distance within which a root is clearly the one that a point means.
pub fn clearly_meant(spacing: f64) -> f64 {
    (spacing - 4.0).min(-5.5)
}

struct Case<'a> {
    judge: Judge<'a>,
    row: &'a Row,
    point: Precise,
    squared: Rational,
    /// Logarithms: of the tolerance, of the disk that is searched, and of the error of a root.
    tolerance: f64,
    radius: f64,
    accuracy: f64,
    obstacle: Option<String>,
}

impl<'a> Case<'a> {
    fn new(judge: Judge<'a>, row: &'a Row) -> Result<Case<'a>, String> {
        admit(row)?;
        let squared = row.tolerance_squared();
        let tolerance = Float::with_val(53, &squared).log2().to_f64() / 2.0;
        let written = row.point.re.span().max(row.point.im.span());
        let radius = if squared == 0 { -64.0 - f64::from(written) } else { tolerance.min(4.0) };
        let accuracy = judge.accuracy_within(radius);
        if let Some(label) = row.label {
            let order = u64::from(label.preperiod) + u64::from(label.period);
            claims::within_limits(order, (64.0 - accuracy) as u64)?;
        }
        let bits = written.max(-radius as u32) + 128;
        let point = (row.point.re.to_float(bits), row.point.im.to_float(bits));
        Ok(Case { judge, row, point, squared, tolerance, radius, accuracy, obstacle: None })
    }

    fn start(&self, distance: f64) -> Start<'_> {
        let leash = (distance + 2.0).max(clearly_meant(0.0) + 1.0);
        Start {
            point: &self.point,
            distance,
            leash,
            accuracy: self.accuracy,
            watch: self.judge.watch,
        }
    }

    fn converge(&self, kind: Kind) -> Option<Root> {
        self.start(self.radius).converge(Some(kind).filter(|kind| kind.preperiod != 1)?)
    }

    fn lowest(&self, radius: f64) -> Option<Root> {
        self.seek(radius, Effort::Thorough)
    }

    fn seek(&self, radius: f64, effort: Effort) -> Option<Root> {
        let affordable = claims::MAX_WORK as f64 / (128.0 - self.accuracy);
        let useful = if self.squared == 0 { EXACT_ORDER } else { u32::MAX };
        let order = self.judge.max_order.min(affordable as u32).min(useful);
        let only = self.judge.only.filter(|_| self.row.label.is_none());
        scan(self.start(radius), Target::Lowest(order, only), effort)
    }

    fn is_inside(&self, root: &Root) -> bool {
        root.distance(&self.point) <= self.radius + 1e-9
    }

    fn is_clear(&self, root: &Root) -> bool {
        root.distance(&self.point) <= clearly_meant(root.spacing)
    }

    /// Each order has one type of centres, and about as many Misiurewicz types as the order.
    fn could_be_chance(&self, root: &Root) -> bool {
        let types = if root.kind.is_centre() { 1 } else { root.kind.order() };
        self.tolerance + f64::from(types).log2() / 2.0 > root.spacing - 6.0
    }

    fn decide(mut self, meant: Option<&Root>) -> Verdict {
        let meant = meant.filter(|root| self.row.label.is_none_or(|label| label == root.kind));
        let meant = meant.and_then(|root| root.refined(self.accuracy, self.judge.watch));
        let label = meant.as_ref().filter(|root| self.is_clear(root)).map(|root| root.kind);
        let meant = meant.filter(|root| self.is_inside(root));
        let found = meant.and_then(|root| self.verdict(Status::Proved, root));
        let found = found.or_else(|| match self.row.label.or(label) {
            Some(label) => self.labelled(label),
            None => self.lowest(self.radius).and_then(|root| self.verdict(Status::Proved, root)),
        });
        let found = found.or_else(|| self.obstacle.is_none().then(|| self.nearby())?);
        found.unwrap_or(Verdict {
            tolerance: self.tolerance,
            obstacle: self.obstacle,
            ..Verdict::NONE
        })
    }

    fn labelled(&mut self, label: Kind) -> Option<Verdict> {
        let (meant, lower) = match self.converge(label) {
            Some(root) if root.kind == label => (Some(root), None),
            other => (None, other),
        };
        if let Some(root) = meant.clone().filter(|root| self.is_inside(root)) {
            return self
                .verdict(Status::Proved, root.clone())
                .or_else(|| self.exact_other(label))
                .or_else(|| self.verdict(Status::Inexact, root));
        }
        // With few digits, Newton's method may miss a root that lies within them.
        let sought = (label.preperiod != 1)
            .then(|| scan(self.start(self.radius), Target::Exactly(label), Effort::Thorough));
        if let Some(root) = sought.flatten() {
            return self.verdict(Status::Proved, root);
        }
        let recounted = Kind { preperiod: label.preperiod + 1, ..label };
        let is_inside = |root: &Root| self.is_inside(root);
        let other = (!label.is_centre()).then(|| self.converge(recounted)).flatten();
        let other = other.filter(is_inside).or(lower.filter(is_inside));
        let other = other.or_else(|| self.lowest(self.radius));
        let is_sure = other.as_ref().is_some_and(|root| !self.could_be_chance(root));
        match (meant.filter(|root| self.is_clear(root) && !is_sure), other) {
            (Some(root), _) => self.verdict(Status::Inexact, root),
            (None, Some(root)) if root.kind == label => self.verdict(Status::Proved, root),
            (None, root) => self.verdict(Status::Mislabelled, root?),
        }
    }

    /// An exact point may be a root of another type, however near the labelled root is.
    fn exact_other(&mut self, label: Kind) -> Option<Verdict> {
        let root = (self.squared == 0).then(|| self.lowest(self.radius))?;
        self.verdict(Status::Mislabelled, root.filter(|root| root.kind != label)?)
    }

    /// A root that the row clearly means, if its last digits are wrong.
    fn nearby(&mut self) -> Option<Verdict> {
        let wider = [self.radius + 12.0, self.radius / 2.0, self.radius / 4.0].into_iter();
        let mut wider = wider.filter(|&radius| self.radius < radius && radius < -6.0);
        let is_plain = |root: &Root| root.distance(&self.point) < clearly_meant(root.spacing) - 3.0;
        let root = wider.find_map(|radius| self.seek(radius, Effort::Brief)).filter(is_plain)?;
        self.verdict(Status::Unknown, root)
    }

    /// Has the kernel prove `root`, and checks what `status` says of the tolerance.
    fn verdict(&mut self, status: Status, root: Root) -> Option<Verdict> {
        let (could_be_chance, distance) = (self.could_be_chance(&root), root.distance(&self.point));
        let proved =
            Proved::of(&root, self.judge.watch).map_err(|why| self.obstacle = Some(why)).ok()?;
        let must_be_within = status.is_within();
        let holds = !must_be_within || proved.is_within(&self.row.point, &self.squared);
        holds.then_some(Verdict {
            status,
            root: Some(proved),
            could_be_chance: could_be_chance && must_be_within,
            tolerance: self.tolerance,
            distance,
            obstacle: None,
        })
    }
}

impl Verdict {
    const NONE: Verdict = Verdict {
        status: Status::Unknown,
        root: None,
        could_be_chance: false,
        tolerance: f64::NAN,
        distance: f64::NAN,
        obstacle: None,
    };

    pub fn unknown(obstacle: String) -> Verdict {
        Verdict { obstacle: Some(obstacle), ..Verdict::NONE }
    }

    /// The root that the row is found to be.
    pub fn found(&self) -> Option<&Proved> {
        self.root.as_ref().filter(|_| self.status != Status::Unknown)
    }

    /// For an inexact row, the places to which it is right.
    pub fn right_digits(&self) -> Option<u32> {
        (self.status == Status::Inexact)
            .then_some((-self.distance * std::f64::consts::LOG10_2) as u32)
    }

    /// Why the row is not proved as it stands, and what to beware of.
    pub fn explain(&self, label: Option<Kind>) -> Option<String> {
        let away = || format!("{} away", length(self.distance));
        let within = || match self.tolerance {
            f64::NEG_INFINITY => "at exactly this point".to_owned(),
            tolerance => format!("within {}", length(tolerance)),
        };
        let kind = self.root.as_ref().map(Proved::kind);
        let cause = match (self.status, kind, label) {
            (Status::Mislabelled, Some(kind), Some(label)) => Some(format!(
                "labelled {label}, but the root is of {kind}{}",
                mislabel(kind, label)
            )),
            (Status::Inexact, ..) => self.right_digits().map(|places| {
                format!("only {places} digits after the point are right: the root is {}", away())
            }),
            (Status::Unknown, Some(kind), _) => Some(format!(
                "no root was proved {}, but {kind} has one {} (see --tolerance)",
                within(),
                away()
            )),
            (Status::Unknown, ..) if self.obstacle.is_none() => {
                Some(format!("no root was proved {}", within()))
            }
            _ => self.obstacle.clone(),
        };
        let chance = "warning: with so few digits, or so wide a tolerance, a match of this order could be chance";
        let parts: Vec<_> =
            cause.into_iter().chain(self.could_be_chance.then(|| chance.to_owned())).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

/// What explains a wrong label, if anything does, to follow the right one.
pub fn mislabel(kind: Kind, label: Kind) -> &'static str {
    if kind.period == label.period && kind.preperiod == label.preperiod + 1 {
        ": the label follows the other convention, and counts the preperiod from the critical \
         value c, one less than from the critical point 0"
    } else if kind.divides(label) && kind.preperiod == label.preperiod {
        ": the label is a multiple of the period"
    } else if (kind.preperiod, kind.period) == (label.period, label.preperiod) {
        ": the label gives the period first"
    } else {
        ""
    }
}

/// The length of this logarithm, for a message.
pub fn length(log: f64) -> String {
    scientific(Wide::exp2(log).parts().0, 2)
}

/// `1.2e-345`, rounded to nearest.
pub fn scientific(number: Float, digits: usize) -> String {
    match number.to_sign_string_exp(10, Some(digits)) {
        (negative, digits, Some(exponent)) => {
            let sign = if negative { "-" } else { "" };
            format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], exponent - 1)
        }
        _ => "0".into(),
    }
}
