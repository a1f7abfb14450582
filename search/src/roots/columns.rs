//! Numbers stored so that lanes load them directly.

use crate::numbers::{Complex, Number, Planar, Position, Vector, shift};

/// The lanes of a column. A `u64` has a bit for each.
pub const WIDTH: usize = 64;

/// The vectors whose long chains of operations take their steps in turn, so that the processor
/// overlaps them. Together they have at most [`WIDTH`] lanes.
pub const ABREAST: usize = 4;
pub type Abreast<T> = [T; ABREAST];

/// The bits of the first `lanes` lanes, of which there must be some.
#[inline(always)]
pub fn first_lanes(lanes: usize) -> u64 {
    u64::MAX >> (WIDTH - lanes)
}

/// One real number for each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Column(pub [f64; WIDTH]);

impl Default for Column {
    fn default() -> Column {
        Column([0.0; WIDTH])
    }
}

impl Column {
    /// The numbers from `lane` on.
    #[inline(always)]
    pub fn load<V: Vector>(&self, lane: usize) -> V {
        V::load(&self.0[lane..])
    }

    #[inline(always)]
    pub fn store<V: Vector>(&mut self, lane: usize, x: V) {
        x.store(&mut self.0[lane..]);
    }
}

/// One complex number for each lane.
#[derive(Clone, Copy, Default)]
pub struct Plane {
    re: Column,
    im: Column,
}

impl Plane {
    #[inline(always)]
    pub fn load<V: Vector>(&self, lane: usize) -> Planar<V> {
        Planar::new(self.re.load(lane), self.im.load(lane))
    }

    #[inline(always)]
    pub fn store<V: Vector>(&mut self, lane: usize, z: Planar<V>) {
        self.re.store(lane, z.re);
        self.im.store(lane, z.im);
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, z: Complex) {
        (self.re.0[lane], self.im.0[lane]) = (z.re, z.im);
    }
}

/// A [`Position`] in each lane of a vector.
#[derive(Clone, Copy)]
pub struct Limbs<V> {
    pub re: [V; 3],
    pub im: [V; 3],
}

impl<V: Vector> Limbs<V> {
    #[inline(always)]
    pub fn splat(&Position { re, im }: &Position) -> Self {
        let re = [V::splat(re[0]), V::splat(re[1]), V::splat(re[2])];
        Limbs { re, im: [V::splat(im[0]), V::splat(im[1]), V::splat(im[2])] }
    }

    #[inline(always)]
    pub fn moved(self, by: Planar<V>) -> Self {
        Limbs { re: shift(self.re, by.re), im: shift(self.im, by.im) }
    }

    #[inline(always)]
    pub fn numbers<N: Number<Lanes = V>>(self) -> (N, N) {
        (N::from_limbs(self.re), N::from_limbs(self.im))
    }
}

/// A [`Position`] for each lane, limb by limb.
#[derive(Default)]
pub struct Positions(pub [Plane; 3]);

impl Positions {
    #[inline(always)]
    pub fn load<V: Vector>(&self, lane: usize) -> Limbs<V> {
        let [a, b, c] = [self.0[0].load(lane), self.0[1].load(lane), self.0[2].load(lane)];
        Limbs { re: [a.re, b.re, c.re], im: [a.im, b.im, c.im] }
    }

    #[inline(always)]
    pub fn store<V: Vector>(&mut self, lane: usize, Limbs { re, im }: Limbs<V>) {
        for (limb, plane) in self.0.iter_mut().enumerate() {
            plane.store(lane, Planar::new(re[limb], im[limb]));
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Position {
        let Limbs { re, im } = self.load(lane);
        Position { re, im }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, &Position { re, im }: &Position) {
        self.store(lane, Limbs { re, im });
    }
}
