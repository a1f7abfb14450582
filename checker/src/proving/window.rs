//! Proves that a `.claims` file lists every root of its window, each once, and no other.

use crate::common::failure::{self, Judged};
use crate::common::places;
use crate::proving::census::Counting;
use crate::proving::single::{self, Outline};
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::claims::Window;
use mandelcert_certificates::report::{ClaimsFigures, Step, WindowReport};
use mandelcert_cli::{Progress, grouped};
use mandelcert_counting::{Counted, Fault, Refusal};
use mandelcert_kernel::Failure;
use std::path::Path;

/// The roots and the turns of an orbit are held in memory. To bound that by the limit on a count,
/// each bit of each root's grid is charged this many steps.
const STEPS_FOR_A_BIT: u64 = 32;
/// Each step of the orbit is charged as this many bits.
const BITS_FOR_A_TURN: u64 = 1024;

/// Refuses a file whose window would take more memory than the limit allows.
pub fn afford(path: &Path, outline: &Outline, limit: u64) -> Result<()> {
    let Some(window) = &outline.window else { return Ok(()) };
    let grid_bits = outline.grid_bits.max(window.rectangle.grid_bits);
    let order = u64::from(window.preperiod + window.period);
    let bits =
        outline.claims.saturating_mul(grid_bits.into()).saturating_add(BITS_FOR_A_TURN * order);
    let steps = bits.saturating_mul(STEPS_FOR_A_BIT);
    ensure!(
        steps <= limit,
        "{}: the memory for this window counts as {} steps: raise --limit to {steps} or more",
        path.display(),
        grouped(steps)
    );
    Ok(())
}

/// Counts first, so that a window that costs too much is refused before its roots are proved.
pub fn check(
    path: &Path,
    outline: &Outline,
    window: &Window,
    counting: Counting,
) -> Result<Judged<(ClaimsFigures, WindowReport)>> {
    let progress = Progress::new("count", 0, "steps");
    let counted = counting.with(&progress, |counter| counter.replay(window, outline.grid_bits));
    drop(progress);
    let counted = match counted {
        Ok(counted) => counted,
        Err(fault) => return rejection(path, fault, None, counting.limit).map(Err),
    };
    let (mut roots, mut lines) = (Vec::new(), Vec::new());
    let proved = single::check(path, outline, |line, root, bits| {
        roots.push((root, bits));
        lines.push(line);
    });
    let mut figures = match proved? {
        Ok(figures) => figures,
        Err(failure) => return Ok(Err(failure)),
    };
    if roots.is_empty() {
        (figures.orders, figures.location) = ([window.preperiod + window.period; 2], 0);
    }
    let real = roots.iter().filter(|(root, _)| root.is_real()).count() as u64;
    let progress = Progress::new("conjugates", 0, "steps");
    match counting.with(&progress, |counter| counted.judge(counter, roots)) {
        Ok(()) => Ok(Ok((figures, WindowReport::new(counted.window().clone(), real)))),
        Err(fault) => rejection(path, fault, Some((&counted, &lines)), counting.limit).map(Err),
    }
}

/// A count that costs too much is an error, and no rejection. `judged` has the line of each root.
fn rejection(
    path: &Path,
    fault: Fault,
    judged: Option<(&Counted, &[u64])>,
    limit: u64,
) -> Result<Box<failure::Failure>> {
    let (step, message) = match (&fault, judged) {
        (Fault::Refused(Refusal::Costly), _) => {
            bail!("{}: {}", path.display(), places::costly(limit))
        }
        (Fault::Refused(Refusal::Crowded), _) => (Step::Complete, places::SIDE_MEETS_ROOT.into()),
        (&Fault::Root(index, cause), Some((_, lines))) => {
            let (step, message) = match cause {
                Failure::Outside => {
                    (Step::Complete, "its root is not proved to lie in the window".into())
                }
                Failure::OtherSet => (Step::ExactType, "its type is not the window's".into()),
                Failure::Repeated => (Step::Distinct, "it may repeat an earlier root".into()),
                other => failure::explain(other),
            };
            (step, format!("line {}: {message}", lines[index]))
        }
        (Fault::Missing(missing), Some((counted, _))) => {
            (Step::Complete, places::missing_in_window(counted, missing))
        }
        _ => (Step::Complete, fault.to_string()),
    };
    Ok(failure::of_file(step, path, message))
}
