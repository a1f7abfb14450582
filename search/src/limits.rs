//! The sets that the search takes.

use mandelcert_kernel::Set;

/// Beyond these, the closest pair is closer than the separation that `.nset` files state.
const MAX_PERIOD: u32 = 47;
const MAX_MIS_ORDER: u32 = 40;

/// A set beyond the search's limits: periods up to 47 for Hyp, and orders up to 40 for Mis.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "{0} is beyond the search's limits: periods 1 to {MAX_PERIOD} for Hyp, and orders \
     (preperiod plus period) up to {MAX_MIS_ORDER} for Mis"
)]
pub struct Unsupported(Set);

pub fn supported(set: Set) -> Result<Set, Unsupported> {
    let limit = if set.preperiod() == 0 { MAX_PERIOD } else { MAX_MIS_ORDER };
    if set.order() <= limit { Ok(set) } else { Err(Unsupported(set)) }
}
