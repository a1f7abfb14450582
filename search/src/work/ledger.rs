//! What the making of a shard leaves for the repair, and what the repair asks of the next making.
//!
//! Rays are those of the simple polynomial, whichever was searched.

use super::disk::{keep, recall};
use super::rays::Rays;
use super::shards::Shards;
use crate::error::Result;
use crate::roots::Statistics;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// How a shard is to be made. The default is the first making.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Order {
    /// How many orders the shard has had.
    pub round: u32,
    /// For every ray. The margin grows with it.
    pub care: u8,
    /// To follow besides those that seem to reach the strip.
    pub extra: Rays,
    /// To follow with more care than the others.
    pub doubted: Rays,
    pub doubted_care: u8,
}

/// How a shard was made, and where the rays ended. It outlives the shard.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Ledger {
    pub points: u64,
    pub real: u64,
    /// Of the `.nset` file.
    pub sha256: [u8; 32],
    /// Time spent finding roots, summed over threads.
    pub seconds: f64,
    pub statistics: Statistics,
    /// The least Re of its strip.
    pub(super) cut: u128,
    pub(super) order: Order,
    pub(super) followed: Rays,
    /// The rays that ended in each other shard, rounded out to the arcs that bisection ends with.
    pub(super) elsewhere: BTreeMap<u64, Rays>,
    /// The stretches that had a doubtful ray.
    pub(super) doubtful: Rays,
    /// How many rays ended in this shard, which should be one for each root. Jobs do not tell.
    pub(super) hits: Option<u64>,
}

impl Ledger {
    /// In the whole plane.
    pub fn roots(&self) -> u64 {
        2 * self.points - self.real
    }
}

impl Shards {
    fn small_file(&self, index: u64, extension: &str) -> PathBuf {
        self.work.join(format!("{index}.{extension}"))
    }

    pub(super) fn ledger_path(&self, index: u64) -> PathBuf {
        self.small_file(index, "ledger")
    }

    /// That of the shard's latest making, unless it is absent or damaged.
    pub fn ledger(&self, index: u64) -> Option<Ledger> {
        recall(&self.ledger_path(index))
    }

    /// The latest order for a shard.
    pub(super) fn order(&self, index: u64) -> Option<Order> {
        recall(&self.small_file(index, "order"))
    }

    pub(super) fn place_order(&self, index: u64, order: &Order) -> Result<()> {
        keep(&self.small_file(index, "order"), order)
    }

    /// Whether the repair wants the shard made again, and that has not happened yet.
    pub fn is_ordered(&self, index: u64) -> bool {
        let is_open =
            |order: Order| self.ledger(index).is_none_or(|done| done.order.round < order.round);
        self.order(index).is_some_and(is_open)
    }
}
