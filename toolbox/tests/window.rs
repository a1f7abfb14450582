//! The library behind `nset window`.

use mandelcert_counting::Region;
use mandelcert_toolbox::row::Kind;
use mandelcert_toolbox::window::{Error, Options, Plan, Stage};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[test]
fn each_stage_tells_its_progress_and_can_be_cancelled() {
    let hundredths = |low: i32, high: i32| Some(((low, 100).into(), (high, 100).into()));
    let region = Region::new(hundredths(-130, 10), hundredths(20, 100));
    let cases = [
        (Stage::Seeking, None, false),
        (Stage::Counting, None, false),
        (Stage::Counting, Some(18), false),
        (Stage::Finding, Some(18), false),
        (Stage::Finding, Some(18), true),
    ];
    for (last, period, for_claims) in cases {
        let is_reached = AtomicBool::new(false);
        let progress = |stage, _, _| _ = is_reached.fetch_or(stage == last, Relaxed);
        let is_cancelled = || is_reached.load(Relaxed);
        let options = Options {
            progress: &progress,
            is_cancelled: &is_cancelled,
            for_claims,
            ..<_>::default()
        };
        let plan = match period {
            Some(period) => Plan::count(Kind::centre(period), &region, &options),
            None => Plan::lowest(&region, &options),
        };
        let listing = plan.and_then(|plan| plan.list(&options));
        assert!(matches!(listing, Err(Error::Cancelled)), "{last:?}, {period:?}");
    }
}
