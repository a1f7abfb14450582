//! Flags that several of the search's commands take.

use crate::error::{Error, Result};
use crate::limits::supported;
use crate::numbers::{Instructions, Rung};
use crate::roots::Form;
use crate::work::{Count, MARGIN, MAX_JOBS, Settings, Shards, THREAD_BYTES};
use clap::value_parser;
use mandelcert_cli::{SetArgs, ThreadArgs, bytes, note};
use mandelcert_kernel::Set;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_group("set", |group| group.required(true)))]
pub struct Target {
    #[command(flatten)]
    set: SetArgs,
    /// The folder for everything: shards go to DIR/hyp/NN or DIR/mis/LL-NN, small files to DIR/work, and jobs to DIR/jobs
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The polynomial for a Misiurewicz set; the shards are the same [default: simple]
    #[arg(long, value_name = "FORM")]
    pub polynomial: Option<Form>,
}

impl Target {
    pub fn set(&self) -> Result<Set> {
        Ok(supported(self.set.get().expect("the group is required"))?)
    }
}

#[derive(clap::Args)]
pub struct Split {
    /// Take roots from the jobs of `search job --of J` [default: those that are there]
    #[arg(long, value_name = "J", value_parser = value_parser!(u64).range(1..=MAX_JOBS))]
    pub jobs: Option<u64>,
    /// Write S shards, or with `peer` those that the authors' program reads [default: as it was started, else 2^(order - 27), and 1 up to order 27]
    #[arg(long, value_name = "S")]
    shards: Option<Count>,
}

impl Split {
    pub fn shards(&self, target: &Target) -> Result<Shards> {
        let shards = Shards::new(&target.out, target.set()?, self.shards)?;
        shards.refuse_others()?;
        Ok(shards)
    }
}

#[derive(clap::Args)]
pub struct Machine {
    #[command(flatten)]
    threads: ThreadArgs,
    /// Stay within this much memory, such as 512M or 2GiB (K, M, G and T are powers of 1024)
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = parse_memory)]
    memory: u64,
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

/// Each thread needs its fixed bytes, and as much again for points.
const LEAST_MEMORY: u64 = 2 * THREAD_BYTES;

pub fn parse_memory(text: &str) -> std::result::Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    match size.map_err(|cause| format!("{cause}; write a size such as 512M or 2GiB"))? {
        ..LEAST_MEMORY => Err(format!("the search needs at least {}", bytes(LEAST_MEMORY))),
        size => Ok(size),
    }
}

impl Machine {
    /// Starts the threads.
    pub fn start(&self) -> Result<Settings> {
        let instructions = self.instructions.unwrap_or_else(Instructions::best);
        if !instructions.is_available() {
            return Err(Error::Refused(format!(
                "this processor has no {instructions:?} instructions"
            )));
        }
        if !self.arithmetic.is_available() {
            return Err(Error::Refused("FP80 arithmetic needs an x86-64 processor".into()));
        }
        let threads = self.threads.get().min((self.memory / LEAST_MEMORY) as usize);
        if threads < self.threads.get() {
            note(format_args!(
                "{} of memory is enough for only {threads} of the threads",
                bytes(self.memory)
            ));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|cause| Error::Refused(format!("cannot start {threads} threads: {cause}")))?;
        Ok(Settings {
            first_rung: self.arithmetic,
            instructions,
            memory: self.memory,
            starved_below: self.starve,
            margin: self.margin,
        })
    }
}
