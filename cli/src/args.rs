//! Flags that several programs take.

use crate::grouped;
use mandelcert_certificates::claims::MAX_ORDER;
use mandelcert_certificates::report::Sets;
use mandelcert_kernel::{InvalidSet, Set};
use std::num::NonZero;

// `--hyp N` or `--mis L,N`. To require one, put
// `#[command(mut_group("set", |group| group.required(true)))]` on the command.
#[derive(Clone, Copy, Debug, clap::Args)]
#[group(id = "set", multiple = false)]
pub struct SetArgs {
    /// The hyperbolic centres of period N
    #[arg(long, value_name = "N", value_parser = parse_hyp)]
    hyp: Option<Set>,
    /// The Misiurewicz points of preperiod L and period N. L counts from the critical point: -2 is
    /// 2,1 and i is 2,2 (many sources count one less)
    #[arg(long, value_name = "L,N", value_parser = parse_mis)]
    mis: Option<Set>,
}

impl SetArgs {
    pub fn get(self) -> Option<Set> {
        self.hyp.or(self.mis)
    }

    /// The flag that names `set`, and its value.
    pub fn words(set: Set) -> [String; 2] {
        match set.preperiod() {
            0 => ["--hyp".into(), set.period().to_string()],
            l => ["--mis".into(), format!("{l},{}", set.period())],
        }
    }
}

fn number(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|_| format!("{text:?} is not a small whole number"))
}

fn parse_hyp(text: &str) -> Result<Set, String> {
    Set::hyp(number(text)?).map_err(|cause| cause.to_string())
}

fn two_numbers(text: &str) -> Result<(u32, u32), String> {
    let (l, n) = text.split_once(',').ok_or("expected the preperiod and the period, as in 3,16")?;
    Ok((number(l)?, number(n)?))
}

fn parse_mis(text: &str) -> Result<Set, String> {
    let (l, n) = two_numbers(text)?;
    Set::mis(l, n).map_err(|cause| cause.to_string())
}

// As `SetArgs`, for any order that a `.claims` file may have. A kind is a preperiod, which is 0 for
// Hyp, and a period.
#[derive(Clone, Copy, Debug, clap::Args)]
#[group(id = "set", multiple = false)]
pub struct KindArgs {
    /// The hyperbolic centres of period N
    #[arg(long, value_name = "N", value_parser = any_hyp)]
    hyp: Option<(u32, u32)>,
    /// The Misiurewicz points of preperiod L and period N. L counts from the critical point: -2 is
    /// 2,1 and i is 2,2 (many sources count one less)
    #[arg(long, value_name = "L,N", value_parser = any_mis)]
    mis: Option<(u32, u32)>,
}

impl KindArgs {
    pub fn get(self) -> Option<(u32, u32)> {
        self.hyp.or(self.mis)
    }

    /// `Hyp(100)` or `Mis(3,100)`.
    pub fn name((l, n): (u32, u32)) -> String {
        if l == 0 { format!("Hyp({n})") } else { format!("Mis({l},{n})") }
    }
}

/// `small` is the kernel's answer for a set that differs only in being of a low order.
fn any_order(kind: (u32, u32), small: Result<Set, InvalidSet>) -> Result<(u32, u32), String> {
    small.map_err(|cause| cause.to_string())?;
    match kind.0.saturating_add(kind.1) <= MAX_ORDER {
        true => Ok(kind),
        false => {
            Err(format!("the order (preperiod plus period) must be at most {}", grouped(MAX_ORDER)))
        }
    }
}

fn any_hyp(text: &str) -> Result<(u32, u32), String> {
    number(text).and_then(|n| any_order((0, n), Set::hyp(n.min(1))))
}

fn any_mis(text: &str) -> Result<(u32, u32), String> {
    two_numbers(text).and_then(|(l, n)| any_order((l, n), Set::mis(l.min(2), n.min(1))))
}

// `--sets SPEC`. To exclude `--hyp` and `--mis`, put
// `#[command(mut_arg("sets", |sets| sets.conflicts_with("set")))]` on the command.
#[derive(Clone, Debug, clap::Args)]
pub struct SetsArgs {
    /// These sets: a comma-separated list of hyp:N, hyp:A..B, mis:A..B (by order L + N) and mis:L-N
    /// (one set). Both ends count, and "paper" is hyp:1..41,mis:3..35
    #[arg(long, value_name = "SPEC")]
    sets: Option<Sets>,
}

impl SetsArgs {
    pub fn get(&self) -> Option<&Sets> {
        self.sets.as_ref()
    }
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct ThreadArgs {
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn get(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.map_or_else(cores, usize::from)
    }
}

// How much is printed of the verdicts on sets.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct BriefArgs {
    /// Print only the failures and the last verdict
    #[arg(long)]
    brief: bool,
    /// Print the verdict and the figures of every set, however many there are
    #[arg(long, conflicts_with = "brief")]
    full: bool,
    /// Be brief if there are more sets than this
    #[arg(long, hide = true, value_name = "SETS")]
    brief_over: Option<usize>,
}

impl BriefArgs {
    /// The most sets whose verdicts are printed in full.
    pub fn most_in_full(self) -> usize {
        let unasked = self.brief_over.filter(|_| !self.full).unwrap_or(usize::MAX);
        if self.brief { 0 } else { unasked }
    }
}
