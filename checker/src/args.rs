//! The command line.

use crate::proving::instructions::{Engine, Instructions};
use clap::{ArgGroup, Parser, Subcommand, ValueEnum};
use mandelcert_certificates::report;
use mandelcert_cli::{BoxArgs, BriefArgs, KindArgs, LimitArgs, SetArgs, SetsArgs, ThreadArgs};
use mandelcert_kernel as kernel;
use std::path::{Path, PathBuf};

/// Proves lists of roots of the Mandelbrot polynomials, and signs a report
#[derive(Debug, Parser)]
#[command(
    name = "checker",
    after_help = "Examples:
  checker verify data --sets paper
  checker verify data --report report.json --sign ~/.ssh/id_ed25519

Exit status: 0 all that was claimed is proved; 1 rejected; 2 could not run."
)]
pub struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove .nset files, every set under a folder, or the single roots and windows of .claims files
    #[command(
        after_help = "A folder claims that each set under it is complete, and so does a file \
whose name or .cert says that it is a whole set. Other files are shards. With no set given, it is \
taken from the file's name, the .cert or the first point, and then proved. --sets claims that each \
set named is there and complete, and passes over the others. --strip or a box claims that no root is \
missing there, which takes only the files that have roots there. A .claims file from `nset window` \
holds its own set and box, and claims that it has every root there.

Examples:
  checker verify data/hyp/20/hyp20.nset
  checker verify hyp41_09000.nset --strip
  checker verify hyp34_06*.nset --re -0.2,-0.1 --im 0.6,1.2
  checker verify data --sets hyp:1..20,mis:3..16
  checker verify data --shard-reports reports --sign key --report report.json
  checker verify table.claims"
    )]
    Verify(Verify),
    /// Prove sets complete from the signed reports of their shards, without the data
    #[command(after_help = "--sets claims that each set named is there and complete, and passes \
over the others. Reports on windows are gathered into one, if no report on sets is given.

Example:
  checker combine reports --allowed-signers signers --report report.json --sign key")]
    Combine(Combine),
    /// Check a report's signature, the reports that it relies on, and the files that it names
    #[command(after_help = "With --sets, the report must also prove each set named complete.

Example:
  checker audit report.json --allowed-signers signers --data data")]
    Audit(Audit),
    /// Audit a folder of files and reports, then write and sign its SHA256SUMS
    #[command(
        after_help = "With --sets, the report must also prove each set named complete. Without \
--data, the archive is the report's folder, and holds reports alone, as `search prove --discard` leaves them.

Examples:
  checker archive data/report.json --allowed-signers signers --data data --sign key
  checker archive roots/report.json --allowed-signers signers --sign key"
    )]
    Archive(Archive),
    /// Try a key, and print the line that allows it in an allowed_signers file
    #[command(mut_arg("sign", |key| key.required(true)))]
    #[command(after_help = "Example:
  checker signer --sign ~/.ssh/id_ed25519 --name me@example.org >> signers")]
    Signer {
        #[command(flatten)]
        key: KeyArgs,
        /// What to call the key's owner
        #[arg(long, default_value = "operator")]
        name: String,
    },
    /// Print the number of roots in a set or in a box, for one set or several, conjugates included
    #[command(
        after_help = "With a box, the kernel proves the count from its boundary, at any order up \
to 10,000,000. Sides are rounded outward, and one that meets a root is moved outward by at most \
2^-96. The first line gives the rectangle that was counted, and the last word the total.

Examples:
  checker count --mis 3,16
  checker count --sets paper
  checker count --hyp 41 --re -1.2345,-0.1234 --im -2.1,2.1
  checker count --sets hyp:1..30 --centre -0.1,0.95 --width 0.125"
    )]
    Count(Count),
}

#[derive(Debug, clap::Args)]
#[command(mut_arg("sets", |sets| sets.conflicts_with("box")))]
pub struct Verify {
    /// .nset files, compressed or not, or folders to search for them; or .claims files
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub set: SetArgs,
    #[command(flatten)]
    pub sets: SetsArgs,
    /// Claim that the files hold every root of their set
    #[arg(long)]
    pub complete: bool,
    /// Claim of each file that no root is missing between the real parts of its first and last point
    #[arg(long, conflicts_with_all = ["sets", "box"])]
    pub strip: bool,
    /// Do not count the strip of a shard unasked
    #[arg(long, conflicts_with = "strip")]
    pub no_strip: bool,
    #[command(flatten)]
    pub region: BoxArgs,
    #[command(flatten)]
    pub limit: LimitArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub numbers: NumberArgs,
    /// Keep a report for each file in DIR. With --sign, skip files whose report there still stands
    #[arg(long, value_name = "DIR")]
    pub shard_reports: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct NumberArgs {
    /// The numbers to prove in
    #[arg(long, value_enum, default_value_t = Arithmetic::Fixed)]
    arithmetic: Arithmetic,
    /// The vector instructions [default: the best that this processor has]
    #[arg(long, value_enum, value_name = "SET")]
    instructions: Option<Instructions>,
}

impl NumberArgs {
    pub fn engine(self) -> anyhow::Result<Engine> {
        Engine::new(self.both().1, self.instructions)
    }

    /// The arithmetic as a report names it.
    pub fn arithmetic(self) -> report::Arithmetic {
        self.both().0
    }

    fn both(self) -> (report::Arithmetic, kernel::Arithmetic) {
        match self.arithmetic {
            Arithmetic::Fixed => (report::Arithmetic::Fixed, kernel::Arithmetic::Fixed),
            Arithmetic::Mpfr => (report::Arithmetic::Mpfr, kernel::Arithmetic::Mpfr),
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Arithmetic {
    /// Vector lanes of binary64, with MPFR where they fall short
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
    #[arg(long, conflicts_with = "sets")]
    pub partial: bool,
    #[command(flatten)]
    pub sets: SetsArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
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
    pub sets: SetsArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the report if it stands, with your names for its signers, or else a rejection
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub brief: BriefArgs,
}

#[derive(Debug, clap::Args)]
#[command(mut_arg("sign", |key| key.required(true)))]
pub struct Archive {
    /// The signed report on the data, somewhere under DIR
    pub report: PathBuf,
    /// The keys whose word is taken, in the format of ssh-keygen
    #[arg(long, value_name = "FILE")]
    pub allowed_signers: PathBuf,
    /// The folder that holds the files and all the reports; leave it out if there are only reports
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// Look under DIR too for the reports that it relies on. Those outside the archive are not listed
    #[arg(long, value_name = "DIR")]
    pub reports: Option<PathBuf>,
    /// List this file of the archive too, such as a README. Its content is not audited
    #[arg(long, value_name = "FILE")]
    pub include: Vec<PathBuf>,
    #[command(flatten)]
    pub sets: SetsArgs,
    #[command(flatten)]
    pub key: KeyArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the report if it stands, or else a rejection
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub brief: BriefArgs,
}

#[derive(Debug, clap::Args)]
#[command(group(ArgGroup::new("which").args(["hyp", "mis", "sets"]).required(true)))]
pub struct Count {
    #[command(flatten)]
    pub kind: KindArgs,
    #[command(flatten)]
    pub sets: SetsArgs,
    #[command(flatten)]
    pub region: BoxArgs,
    #[command(flatten)]
    pub limit: LimitArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub numbers: NumberArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// Print the report on standard output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub brief: BriefArgs,
    /// Write the report to FILE; "-" is standard output
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    pub key: KeyArgs,
}

impl OutputArgs {
    /// The file to write the report to.
    pub fn path(&self) -> Option<&Path> {
        let is_output = |path: &Path| matches!(path.to_str(), Some("-" | "/dev/stdout"));
        self.report.as_deref().filter(|path| !is_output(path))
    }

    /// Refuses a key that would sign nothing. `flags` are those that would give it a file.
    pub fn require_file_to_sign(&self, flags: &str) -> anyhow::Result<()> {
        let has_file = self.key.sign.is_none() || self.path().is_some();
        anyhow::ensure!(has_file, "--sign needs a file to sign: give {flags}");
        Ok(())
    }

    /// Whether the report goes to standard output.
    pub fn prints(&self) -> bool {
        self.json || (self.report.is_some() && self.path().is_none())
    }
}

#[derive(Debug, clap::Args)]
pub struct KeyArgs {
    /// Sign what passes with this SSH key, in a .sig file beside it: an Ed25519, ECDSA or RSA
    /// private key, or the .pub file of a key that ssh-agent holds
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
