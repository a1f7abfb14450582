//! The polynomials whose level lines are walked.

use mandelcert_kernel::Set;
use serde::{Deserialize, Serialize};

/// Which polynomial stands for a Misiurewicz set.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    /// p_(l+n-1) + p_(l-1), whose roots are simple
    Simple,
    /// q_(l,n) = p_(l+n) - p_l, of twice the degree
    Full,
}

/// p_high + p_low, where high > low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sum {
    pub high: u32,
    pub low: u32,
}

impl Sum {
    /// p_k.
    pub fn term(k: u32) -> Sum {
        Sum { high: k, low: 0 }
    }

    /// The polynomial with simple roots that vanishes on the set of this preperiod and period.
    fn simple_for(preperiod: u32, period: u32) -> Sum {
        let low = preperiod.saturating_sub(1);
        Sum { high: low + period, low }
    }

    pub fn simple(set: Set) -> Sum {
        Sum::simple_for(set.preperiod(), set.period())
    }

    /// Polynomials with simple roots that between them vanish at every root of
    /// [`Sum::simple`] that is not in the set, and at no other.
    pub fn lower_types(set: Set) -> Vec<Sum> {
        let (l, n) = (set.preperiod(), set.period());
        let divisors = (1..n).filter(|&k| n.is_multiple_of(k)).map(|k| Sum::simple_for(l, k));
        divisors.chain(l.checked_sub(1).map(Sum::term)).collect()
    }
}

/// A [`Sum`], times its cofactor in the full form: q_(l,n) = (p_(l+n-1) + p_(l-1)) q_(l-1,n).
#[derive(Clone, Copy, Debug)]
pub struct Polynomial {
    pub main: Sum,
    /// Whether it has the cofactor p_high - p_low, none of whose roots is wanted.
    pub full: bool,
}

impl From<Sum> for Polynomial {
    fn from(main: Sum) -> Polynomial {
        Polynomial { main, full: false }
    }
}

impl Polynomial {
    pub fn new(set: Set, form: Form) -> Polynomial {
        Polynomial { main: Sum::simple(set), full: form == Form::Full && set.preperiod() > 0 }
    }

    /// Far from the roots, the polynomial is close to p_`order`.
    pub fn order(&self) -> u32 {
        self.main.high + u32::from(self.full)
    }

    /// The rays of phase i or -i in the upper half plane: as many as the degree. Ray j leaves the
    /// level line 2j + 1 quarter turns from the positive real axis.
    pub fn rays(&self) -> u64 {
        1 << (self.order() - 1)
    }

    /// |P| on the level line. The critical values of p_n reach about 2, and those of a sum twice
    /// that; 25 times higher, the line is smooth enough for four steps a turn.
    pub fn level(&self) -> f64 {
        if self.main.low == 0 { 50.0 } else { 100.0 }
    }
}
