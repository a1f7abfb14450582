//! The command line.

use clap::{Parser, Subcommand, ValueEnum};
use mandelcert_cli::{SetArgs, ThreadArgs};
use std::path::PathBuf;

/// Proves lists of roots of the Mandelbrot polynomials, and signs a report
#[derive(Debug, Parser)]
#[command(
    name = "checker",
    after_help = "Example:
  checker verify data --report report.json --sign ~/.ssh/id_ed25519

Exit status: 0 all that was claimed is proved; 1 rejected; 2 could not run."
)]
pub struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove .nset files, or every set under a folder
    #[command(
        after_help = "A folder claims that each set under it is complete, and so does a file \
whose name or .cert says that it is a whole set. Other files are shards. With no set given, it is \
taken from the file's name, the .cert or the first point, and then proved.

Examples:
  checker verify data/hyp/20/hyp20.nset
  checker verify data --shard-reports reports --sign key --report report.json"
    )]
    Verify(Verify),
    /// Prove sets complete from the signed reports of their shards, without the data
    #[command(after_help = "Example:
  checker combine reports --allowed-signers signers --report report.json --sign key")]
    Combine(Combine),
    /// Check a report's signature, the reports that it relies on, and the files that it names
    #[command(after_help = "Example:
  checker audit report.json --allowed-signers signers --data data")]
    Audit(Audit),
    /// Audit a folder of files and reports, then write and sign its SHA256SUMS
    #[command(after_help = "Example:
  checker archive data/report.json --allowed-signers signers --data data --sign key")]
    Archive(Archive),
    /// Print the number of roots in a set, conjugates included
    #[command(mut_group("set", |group| group.required(true)))]
    #[command(after_help = "Example:\n  checker count --mis 3,16")]
    Count {
        #[command(flatten)]
        set: SetArgs,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Debug, clap::Args)]
pub struct Verify {
    /// .nset files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub set: SetArgs,
    /// Claim that the files hold every root of their set
    #[arg(long)]
    pub complete: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// The numbers to prove in
    #[arg(long, value_enum, default_value_t = Arithmetic::Fixed)]
    pub arithmetic: Arithmetic,
    /// Keep a report for each file in DIR. With --sign, skip files whose report there still stands
    #[arg(long, value_name = "DIR")]
    pub shard_reports: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Arithmetic {
    /// Fixed point and binary64, with MPFR where they fall short
    Fixed,
    /// Every number in MPFR: slower, and trusts less
    Mpfr,
}

#[derive(Debug, clap::Args)]
pub struct Combine {
    /// Signed reports, or folders to search for .json files
    #[arg(required = true, value_name = "REPORT")]
    pub reports: Vec<PathBuf>,
    /// The keys whose word is taken, in the format of ssh-keygen
    #[arg(long, value_name = "FILE")]
    pub allowed_signers: PathBuf,
    /// Look under DIR too for the reports that these rely on, if they have moved
    #[arg(long = "reports", value_name = "DIR")]
    pub moved: Option<PathBuf>,
    /// Do not claim that the sets are complete, so as to combine in stages
    #[arg(long)]
    pub partial: bool,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, clap::Args)]
pub struct Audit {
    /// A report, with its signature beside it in REPORT.sig
    pub report: PathBuf,
    /// The keys whose word is taken, in the format of ssh-keygen
    #[arg(long, value_name = "FILE")]
    pub allowed_signers: PathBuf,
    /// Check the SHA-256 of each file that the report names, found by name under DIR
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// Look under DIR too for the reports that it relies on, if they have moved
    #[arg(long, value_name = "DIR")]
    pub reports: Option<PathBuf>,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the report if it stands, with your names for its signers, or else a rejection
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, clap::Args)]
#[command(mut_arg("sign", |key| key.required(true)))]
pub struct Archive {
    /// The signed report on the data, somewhere under DIR
    pub report: PathBuf,
    /// The keys whose word is taken, in the format of ssh-keygen
    #[arg(long, value_name = "FILE")]
    pub allowed_signers: PathBuf,
    /// The folder that holds the files and all the reports
    #[arg(long, value_name = "DIR")]
    pub data: PathBuf,
    #[command(flatten)]
    pub key: KeyArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// Print the report on standard output
    #[arg(long)]
    pub json: bool,
    /// Write the report to FILE
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub key: KeyArgs,
}

#[derive(Debug, clap::Args)]
pub struct KeyArgs {
    /// Sign what passes with this OpenSSH Ed25519 private key, in a .sig file beside it
    #[arg(long, value_name = "KEY")]
    pub sign: Option<PathBuf>,
    /// Read the key's passphrase from the first line of FILE, not from the terminal [default: the
    /// file that MANDELCERT_PASSPHRASE_FILE names]
    #[arg(long, value_name = "FILE", requires = "sign")]
    pub passphrase_file: Option<PathBuf>,
}

impl KeyArgs {
    /// The file that holds the passphrase, if any does.
    pub fn passphrase_path(&self) -> Option<PathBuf> {
        let inherited = std::env::var_os("MANDELCERT_PASSPHRASE_FILE").filter(|v| !v.is_empty());
        self.passphrase_file.clone().or(inherited.map(PathBuf::from))
    }

    /// The files that signing reads.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.sign.clone().into_iter().chain(self.passphrase_path())
    }
}
