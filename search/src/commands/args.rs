//! Flags that several of the search's commands take.

use super::terminal::Terminal;
use crate::engine::{Engine, Finding, Form, Instructions, Machine, Rung, Split, parse_memory};
use crate::error::Result;
use crate::work::{MARGIN, MAX_JOBS};
use clap::value_parser;
use mandelcert_cli::{SetArgs, ThreadArgs};
use mandelcert_kernel::Set;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_group("set", |group| group.required(true)))]
pub struct Target {
    #[command(flatten)]
    set: SetArgs,
    /// The folder for everything: shards go to DIR/hyp/NN or DIR/mis/LL-NN, small files to DIR/work, and jobs to DIR/jobs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The polynomial for a Misiurewicz set; the shards are the same [default: simple]
    #[arg(long, value_name = "FORM")]
    polynomial: Option<Form>,
}

impl Target {
    /// With the split that the folder has, and no merge.
    pub fn finding(&self) -> Finding {
        self.finding_of(self.set.get().expect("the group is required"))
    }

    pub fn finding_of(&self, set: Set) -> Finding {
        let out = self.out.clone();
        Finding { set, out, split: None, form: self.polynomial, jobs: None, is_merge: false }
    }
}

#[derive(clap::Args)]
pub struct SplitArgs {
    /// Take roots from the jobs of `search job --jobs J` [default: those that are there]
    #[arg(long, value_name = "J", value_parser = value_parser!(u64).range(1..=MAX_JOBS))]
    pub jobs: Option<u64>,
    /// Write S shards, or with `peer` those that the authors' program reads [default: as it was started, else 2^(order - 27), and 1 up to order 27]
    #[arg(long, value_name = "S")]
    pub shards: Option<Split>,
}

#[derive(clap::Args)]
pub struct MachineArgs {
    #[command(flatten)]
    threads: ThreadArgs,
    /// Stay within this much memory, such as 512M or 2GiB (K, M, G and T are powers of 1024) [default: three quarters of what the machine or the cgroup has free]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// The first rung of the precision ladder; arcs climb from there as they need
    #[arg(long, value_name = "RUNG", default_value = "binary64")]
    arithmetic: Rung,
    /// The vector instructions [default: the best that this processor has]
    #[arg(long, value_name = "SET")]
    instructions: Option<Instructions>,
    /// For tests of the repair: lose rays at every level of care below this
    #[arg(long, hide = true, default_value_t = 0)]
    starve: u8,
    /// For tests of the repair: how far an arc is taken to reach
    #[arg(long, hide = true, default_value_t = MARGIN)]
    margin: f64,
}

impl MachineArgs {
    pub fn get(&self) -> Machine {
        Machine {
            threads: Some(self.threads.get()),
            memory: self.memory,
            instructions: self.instructions,
            first_rung: self.arithmetic,
            starved_below: self.starve,
            margin: self.margin,
        }
    }

    pub fn start<'a>(&self, terminal: &'a Terminal) -> Result<Engine<'a>> {
        terminal.start(&self.get())
    }
}
