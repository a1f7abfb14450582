//! An entry of a report, with the kernel's verdict behind it. The line that is printed takes its
//! first word from that verdict, whose type says whether it rests on anyone's word.

use mandelcert_certificates::report::{SetReport, Verdict};
use mandelcert_kernel::{Attested, Complete, Proved, Shard};

/// How much of their set some shards hold.
pub enum Extent<Basis> {
    Part(Shard<Basis>),
    Whole(Complete<Basis>),
}

pub enum Ground {
    /// This process proved every point.
    Proved(Extent<Proved>),
    /// It holds if some signed reports are true.
    Attested(Extent<Attested>),
    Rejected,
}

pub struct Judgement {
    pub ground: Ground,
    pub entry: SetReport,
}

impl Ground {
    pub fn verdict(&self) -> Verdict {
        match self {
            Ground::Proved(Extent::Whole(_)) | Ground::Attested(Extent::Whole(_)) => {
                Verdict::Complete
            }
            Ground::Proved(Extent::Part(_)) | Ground::Attested(Extent::Part(_)) => Verdict::Partial,
            Ground::Rejected => Verdict::Rejected,
        }
    }

    /// The figures that the kernel gives with its verdict.
    pub fn summary(&self) -> Option<&mandelcert_kernel::Summary> {
        match self {
            Ground::Proved(Extent::Part(shard)) => Some(shard.summary()),
            Ground::Proved(Extent::Whole(all)) => Some(all.summary()),
            Ground::Attested(Extent::Part(shard)) => Some(shard.summary()),
            Ground::Attested(Extent::Whole(all)) => Some(all.summary()),
            Ground::Rejected => None,
        }
    }
}
