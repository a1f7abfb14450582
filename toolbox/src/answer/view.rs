//! A row that is a view. Its box is searched through and counted, so a centre is found wherever it
//! lies, and it can be known that there is none.

use crate::judge::{Judge, Proved, Status, Verdict};
use crate::locate::{Family, Root};
use crate::row::{Kind, Row, Tolerance};
use crate::window::{Frame, Options};
use mandelcert_certificates::claims::within_limits;
use rug::Rational;

/// The most steps of each search or count, as `nset window --limit` counts them: a few seconds.
const LIMIT: u64 = 200_000_000;
/// So many of those take about as long as one step of an orbit in MPFR, which the bar counts.
const STEPS_FOR_ONE: u64 = 32;
/// A view that shows no centre is counted up to `--max-order`, if that is at most this.
const HIGHEST_COUNTED: u32 = 10_000;

/// What is known of a view's box, apart from the row's own root.
#[derive(Default)]
pub struct InView {
    /// Of the centres of the lowest period that was seen, the nearest to the middle.
    pub centre: Option<Proved>,
    /// By the kernel's count, the box has no centre of any period up to this.
    pub no_centre_up_to: Option<u32>,
    /// By the kernel's count, the box has no root of the row's label.
    pub lacks_label: bool,
}

impl InView {
    /// Whether the count shows that no centre in the box has a lower period than `centre`.
    pub fn is_lowest(&self) -> bool {
        let next = self.no_centre_up_to.map(|last| Kind::centre(last + 1));
        self.centre.as_ref().is_some_and(|centre| next == Some(centre.kind()))
    }
}

/// Half the width and half the height of a row that is a view.
pub fn extent(row: &Row) -> Option<[Rational; 2]> {
    match (&row.extent, &row.tolerance) {
        (Some(extent), _) => Some((**extent).clone()),
        (None, Tolerance::Zoom(zoom)) => Some([(); 2].map(|()| zoom.to_rational().recip() * 2u32)),
        _ => None,
    }
}

struct Search<'a> {
    judge: Judge<'a>,
    row: &'a Row,
    frame: Frame,
    options: Options<'a>,
    /// The logarithm of the row's tolerance, whose disk lies in the box.
    tolerance: f64,
}

/// What the box of a view shows. The verdict on the row is replaced if the box has a better root
/// within the tolerance: one of a lower order, or a nearer one.
pub fn look_through(judge: Judge, row: &Row, verdict: &mut Verdict) -> Option<InView> {
    // A row that is beyond the limits has no tolerance, and an exact one has no area.
    let tolerance = Some(verdict.tolerance).filter(|tolerance| tolerance.is_finite())?;
    let frame = Frame::new(&row.point, &extent(row)?).ok()?;
    let progress = |_, steps, _| judge.watch.spend(steps / STEPS_FOR_ONE);
    let usual = Options::default();
    let options =
        Options { limit: LIMIT, max_order: judge.max_order, progress: &progress, ..usual };
    let search = Search { judge, row, frame, options, tolerance };

    let mut seen = match judge.only {
        Some(Family::Misiurewicz) => InView::default(),
        _ => search.centres(verdict),
    };
    // Angles name the root that is meant.
    if row.angles.is_empty() {
        let rival = match row.label {
            Some(label) => search.nearest_labelled(label, verdict),
            None => seen.centre.as_ref().and_then(|centre| search.within_reach(centre, verdict)),
        };
        rival.into_iter().for_each(|root| search.prefer(&root, verdict));
    }
    let unmet = row.label.filter(|&label| verdict.status != Status::Proved && exists(label));
    seen.lacks_label = unmet.is_some_and(|it| search.frame.lacks(it, &options).unwrap_or(false));
    Some(seen)
}

fn exists(Kind { preperiod, period }: Kind) -> bool {
    let order = u64::from(preperiod) + u64::from(period);
    preperiod != 1 && period > 0 && within_limits(order, 0).is_ok()
}

/// The row's root, if it lies within the tolerance.
fn within(verdict: &Verdict) -> Option<&Proved> {
    verdict.root.as_ref().filter(|_| verdict.status.is_within())
}

impl Search<'_> {
    fn nearest(&self, kind: Kind) -> Option<Root> {
        self.frame.nearest(kind, self.judge.accuracy_within(self.tolerance), &self.options).ok()?
    }

    fn seek(&self, reach: Option<f64>, last: u32) -> Option<Option<u32>> {
        let max_order = last.min(self.options.max_order);
        self.frame.seek_period(reach, &Options { max_order, ..self.options }).ok()
    }

    fn centres(&self, verdict: &Verdict) -> InView {
        let own = within(verdict).filter(|root| root.kind().is_centre());
        let own_period = own.map(|root| root.kind().period);
        // The kernel takes about k steps to count the period k.
        let is_affordable = |last: u32| u64::from(last).pow(2) / 2 < LIMIT;
        if own_period.is_some_and(|period| !is_affordable(period)) {
            return InView { centre: own.cloned(), ..InView::default() };
        }
        let sought = self.seek(None, own_period.unwrap_or(u32::MAX));
        let Options { max_order, empty_to, .. } = self.options;
        let seen = sought.flatten().or(own_period);
        let last = seen.unwrap_or(if max_order <= HIGHEST_COUNTED { max_order } else { empty_to });
        let no_centre_up_to = is_affordable(last)
            .then(|| self.frame.no_centre_up_to(last, &self.options).ok())
            .flatten();
        let period = no_centre_up_to.filter(|&empty| empty < last).map(|empty| empty + 1).or(seen);

        let own = own.filter(|_| own_period == period);
        // Where the period was too costly to seek, so is a nearer centre than the row's own.
        let wanted = period.filter(|_| own.is_none() || sought.is_some());
        let found = wanted.and_then(|period| self.nearest(Kind::centre(period)));
        let other = found.filter(|root| own.is_none_or(|own| !own.is(root)));
        let centre = other.and_then(|root| Proved::of(&root, self.judge.watch).ok());
        InView { centre: centre.or_else(|| own.cloned()), no_centre_up_to, lacks_label: false }
    }

    /// The lowest centre within the tolerance, given that of the box, which may lie in a corner.
    fn within_reach(&self, lowest: &Proved, verdict: &Verdict) -> Option<Root> {
        let last = within(verdict).map_or(u32::MAX, |root| root.kind().order());
        if lowest.kind().period > last {
            None
        } else if self.frame.distance(&lowest.estimate) <= self.tolerance {
            Some(lowest.estimate.clone())
        } else {
            self.nearest(Kind::centre(self.seek(Some(self.tolerance), last)??))
        }
    }

    /// The nearest root of the label, unless the row's own clearly is.
    fn nearest_labelled(&self, label: Kind, verdict: &Verdict) -> Option<Root> {
        let own = within(verdict).filter(|own| own.kind() == label).map(|own| &own.estimate);
        if !exists(label) || own.is_some_and(|own| own.is_alone_within(verdict.distance)) {
            return None;
        }
        self.nearest(label)
    }

    fn prefer(&self, root: &Root, verdict: &mut Verdict) {
        let rank = |root: &Root| (root.kind.order(), self.frame.distance(root));
        let own = verdict.root.as_ref().filter(|_| verdict.status == Status::Proved);
        let is_better = own.is_none_or(|own| !own.is(root) && rank(root) < rank(&own.estimate));
        if is_better && self.frame.distance(root) <= self.tolerance {
            let better = self.judge.judge_as(self.row, Some(root));
            if better.status == Status::Proved {
                *verdict = better;
            }
        }
    }
}
