//! Names the shards at fault when a set's count is wrong. It reads ledgers alone.

use super::disk::{keep, recall, remove};
use super::ledger::{Ledger, Order};
use super::rays::{Rays, pieces};
use super::reach::LEAF;
use super::shards::Shards;
use crate::error::{Error, Result};
use crate::numbers::Instructions;
use crate::roots::{Care, Form, Polynomial, seeds};
use mandelcert_cli::{grouped, note};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// By shard.
type Ledgers = [Option<Ledger>];
type Orders = Vec<(u64, Order)>;

fn known(ledgers: &Ledgers) -> impl Iterator<Item = (u64, &Ledger)> {
    (0..).zip(ledgers).filter_map(|(shard, ledger)| Some((shard, ledger.as_ref()?)))
}

/// One more level of care, if there is one.
fn after(care: u8) -> Option<u8> {
    Some(care + 1).filter(|&care| care < Care::LEVELS)
}

/// Shards that left out rays which others saw ending in them. Rays that nobody followed go to the
/// shard of their landmark: where they end, the next round shows.
fn left_out(ledgers: &Ledgers, set: Set) -> Orders {
    let polynomial = Polynomial::new(set, Form::Simple);
    let mut lacking = BTreeMap::<u64, Vec<_>>::new();
    for (&shard, rays) in known(ledgers).flat_map(|(_, ledger)| &ledger.elsewhere) {
        if let Some(Some(home)) = ledgers.get(shard as usize) {
            lacking.entry(shard).or_default().extend(rays.without(&home.followed).iter());
        }
    }
    if ledgers.iter().all(Option::is_some) {
        let followed: Rays =
            known(ledgers).flat_map(|(_, ledger)| ledger.followed.iter()).collect();
        let gaps = Rays::from(0..polynomial.rays()).without(&followed);
        let arcs =
            gaps.iter().flat_map(|gap| pieces(gap.clone(), LEAF.max((gap.end - gap.start) / 64)));
        let arcs: Vec<_> = arcs.collect();
        let middles: Vec<_> = arcs.iter().map(|arc| arc.start.midpoint(arc.end)).collect();
        let landmarks = seeds(&polynomial, &middles, Instructions::best(), &mut <_>::default());
        for (arc, landmark) in arcs.into_iter().zip(landmarks) {
            let re = landmark.to_point().re;
            let beyond = ledgers
                .partition_point(|ledger| ledger.as_ref().is_some_and(|ledger| ledger.cut <= re));
            lacking.entry(beyond.saturating_sub(1) as u64).or_default().push(arc);
        }
    }
    let order = |(shard, ledger): (u64, &Ledger)| {
        let more = Rays::from_iter(lacking.remove(&shard).filter(|more| !more.is_empty())?);
        Some((shard, Order { extra: ledger.order.extra.with(&more), ..ledger.order.clone() }))
    };
    known(ledgers).filter_map(order).collect()
}

/// Shards with doubtful rays, and those whose roots and rays do not tally.
fn in_doubt(ledgers: &Ledgers) -> Orders {
    let order = |(shard, ledger): (u64, &Ledger)| {
        let mut order = ledger.order.clone();
        match after(order.care.max(order.doubted_care)) {
            Some(care) if !ledger.doubtful.is_empty() => {
                (order.doubted, order.doubted_care) = (order.doubted.with(&ledger.doubtful), care);
            }
            _ if ledger.hits? != ledger.roots() => order.care = after(order.care)?,
            _ => return None,
        }
        Some((shard, order))
    };
    known(ledgers).filter_map(order).collect()
}

/// Without a clue: as many shards as have been made again so far. First come those made with least
/// care or without a ledger, and among them the nearest to one that was under suspicion.
fn blindly(ledgers: &Ledgers) -> Orders {
    let tried = known(ledgers).filter(|(_, ledger)| ledger.order.round > 0);
    let tried: Vec<_> = tried.map(|(shard, _)| shard).collect();
    let order = |(shard, ledger): (u64, &Option<Ledger>)| match ledger {
        Some(Ledger { order, hits: Some(_), .. }) => {
            Some((shard, Order { care: after(order.care)?, ..order.clone() }))
        }
        _ => Some((shard, Order::default())),
    };
    let mut orders: Orders = (0..).zip(ledgers).filter_map(order).collect();
    orders.sort_by_cached_key(|&(shard, ref order)| {
        let next = tried.partition_point(|&other| other < shard);
        let beside = tried[next.saturating_sub(1)..].iter().take(2);
        (order.care, beside.map(|other| other.abs_diff(shard)).min())
    });
    let least = orders.first().map(|(_, order)| order.care);
    orders.retain(|(_, order)| Some(order.care) == least);
    orders.truncate(tried.len().max(1));
    orders
}

/// The same once more, for the shards in doubt if there are any.
fn once_more(ledgers: &Ledgers) -> Orders {
    let has_doubts = known(ledgers).any(|(_, ledger)| !ledger.doubtful.is_empty());
    let chosen = known(ledgers).filter(|(_, ledger)| !has_doubts || !ledger.doubtful.is_empty());
    chosen.map(|(shard, ledger)| (shard, ledger.order.clone())).collect()
}

impl Shards {
    /// Where all the shards are there but lack roots, and the ledgers blame this one, orders it to be
    /// made again.
    pub(super) fn blame(&self, shard: u64, found: u64) -> Result<bool> {
        let ledgers = self.ledgers();
        let mut orders = left_out(&ledgers, self.set);
        orders.extend(in_doubt(&ledgers));
        // Among shards that have no ledger, as in a set that was complete, it is the newcomer.
        if let [(only, Ledger { order, .. })] = known(&ledgers).collect::<Vec<_>>()[..] {
            let wider = Order { care: 1, ..order.clone() };
            orders.extend((order.care == 0).then_some((only, wider)));
        }
        let mut orders = orders.into_iter();
        let Some(order) = orders.find(|&(blamed, _)| blamed == shard) else { return Ok(false) };
        self.place(vec![order], found, "as its ledger suggests").map(|_| true)
    }

    fn ledgers(&self) -> Vec<Option<Ledger>> {
        (0..self.count).into_par_iter().map(|shard| self.ledger(shard)).collect()
    }

    /// Given the roots `found` in all the shards, orders some to be made again and returns them:
    /// none if the count is right. Make them, and ask again.
    pub fn repair(&self, found: u64) -> Result<Vec<u64>> {
        let (set, expected) = (self.set, self.set.count());
        if found == expected {
            return Ok(Vec::new());
        }
        let open: Vec<_> =
            (0..self.count).into_par_iter().filter(|&i| self.is_ordered(i)).collect();
        if !open.is_empty() {
            return Ok(open);
        }
        let ledgers = self.ledgers();
        // Whoever comes back after the repair has given up may have changed the settings.
        let (is_short, given_up) = (found < expected, self.work.join("given-up"));
        let remedies: [(bool, &str, &dyn Fn() -> Orders); 4] = [
            (is_short, "with rays that were left out", &|| left_out(&ledgers, self.set)),
            (true, "with more care for rays in doubt", &|| in_doubt(&ledgers)),
            (true, "to find the fault", &|| blindly(&ledgers)),
            (recall::<()>(&given_up).is_some(), "once more", &|| once_more(&ledgers)),
        ];
        let remedies = remedies.iter().filter(|(applies, ..)| *applies);
        let (gap, expected) = (grouped(found.abs_diff(expected)), grouped(expected));
        let Some((how, orders)) =
            remedies.map(|(_, how, orders)| (how, orders())).find(|(_, orders)| !orders.is_empty())
        else {
            keep(&given_up, &())?;
            return Err(Error::Incomplete(match is_short {
                true => format!(
                    "{set}: {gap} of {expected} roots are missing, though every shard was made again \
                     with all care; the work is kept"
                ),
                false => format!(
                    "{set}: the shards hold {gap} roots more than the set's {expected}; `checker verify` \
                     names the false ones"
                ),
            }));
        };
        remove(&given_up)?;
        self.place(orders, found, how)
    }

    fn place(&self, orders: Orders, found: u64, how: &str) -> Result<Vec<u64>> {
        note(format_args!(
            "{}: {} roots are {}: making {} of {} shards again, {how}",
            self.set,
            grouped(found.abs_diff(self.set.count())),
            if found < self.set.count() { "missing" } else { "too many" },
            grouped(orders.len() as u64),
            grouped(self.count),
        ));
        let mut ordered = Vec::new();
        for (shard, order) in orders {
            let round = self.ledger(shard).map_or(0, |ledger| ledger.order.round) + 1;
            self.place_order(shard, &Order { round, ..order })?;
            ordered.push(shard);
        }
        ordered.sort_unstable();
        Ok(ordered)
    }
}
