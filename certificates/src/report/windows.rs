//! The window of a `.claims` file, as version 5 of a report gives it.

use super::{ClaimsFigures, Decimal};
use crate::claims::Window;
use mandelcert_kernel::Rectangle;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// A window of which a file lists every root, each once, and no other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WindowReport {
    preperiod: u32,
    period: u32,
    lowest: bool,
    /// How many of the roots are real.
    pub real: Decimal<u64>,
    grid_bits: u32,
    re: [Decimal<Integer>; 2],
    im: [Decimal<Integer>; 2],
}

impl WindowReport {
    /// A window with `real` real roots.
    pub fn new(Window { preperiod, period, rectangle, lowest }: Window, real: u64) -> Self {
        let Rectangle { grid_bits, re, im } = rectangle;
        let [re, im] = [re, im].map(|(low, high)| [Decimal(low), Decimal(high)]);
        WindowReport { preperiod, period, lowest, real: Decimal(real), grid_bits, re, im }
    }

    /// What was proved.
    pub fn window(&self) -> Window {
        let WindowReport { preperiod, period, lowest, grid_bits, .. } = *self;
        let [re, im] = [&self.re, &self.im].map(|[low, high]| (low.0.clone(), high.0.clone()));
        Window { preperiod, period, rectangle: Rectangle { grid_bits, re, im }, lowest }
    }

    /// Whether a file can hold it, and have these figures.
    pub(super) fn agrees_with(&self, figures: ClaimsFigures) -> bool {
        self.window().check().is_ok()
            && figures.orders == [self.preperiod + self.period; 2]
            && self.real.0 <= figures.count.0
    }
}
