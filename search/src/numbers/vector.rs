//! Lanes of binary64, and the portable ones. Every operation is IEEE 754's, lane by lane, so all
//! instruction sets give the same bits.

/// No [`Vector`] is wider, nor any [`Twin`] of those that [`Vectorised`] work is given.
pub const MAX_LANES: usize = 16;

/// Work written once for all lanes. Mark `run`, and all that it calls, `#[inline(always)]`, and
/// keep vectors out of closures: only inlined code is compiled with the chosen instructions.
pub trait Vectorised {
    fn run<V: Vector>(self);
}

/// A truth value for each lane.
pub trait Mask: Copy {
    fn and(self, b: Self) -> Self;
    fn or(self, b: Self) -> Self;
    /// self, and not b.
    fn without(self, b: Self) -> Self;
}

pub trait Vector: Copy {
    const LANES: usize;
    type Mask: Mask;
    fn splat(x: f64) -> Self;
    /// The first `LANES` numbers.
    fn load(from: &[f64]) -> Self;
    fn store(self, to: &mut [f64]);
    fn add(self, b: Self) -> Self;
    fn sub(self, b: Self) -> Self;
    fn mul(self, b: Self) -> Self;
    fn div(self, b: Self) -> Self;
    fn sqrt(self) -> Self;
    /// self b + c, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// self b - c, rounded once.
    fn mul_sub(self, b: Self, c: Self) -> Self;
    /// c - self b, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
    /// The bits that are set in both.
    fn and(self, b: Self) -> Self;
    /// self < b, which is false for a NaN.
    fn below(self, b: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Bit i tells of lane i.
    fn bits(mask: Self::Mask) -> u64;

    /// The lesser, or b if either is a NaN.
    #[inline(always)]
    fn least(self, b: Self) -> Self {
        Self::select(self.below(b), self, b)
    }

    /// The greater, or b if either is a NaN.
    #[inline(always)]
    fn greatest(self, b: Self) -> Self {
        Self::select(b.below(self), self, b)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and(Self::splat(f64::from_bits(u64::MAX >> 1)))
    }

    /// The largest power of two that is at most |self|, for a normal number.
    #[inline(always)]
    fn binade(self) -> Self {
        self.and(Self::splat(f64::INFINITY))
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self.mul(Self::splat(factor))
    }

    #[inline(always)]
    fn twice(self) -> Self {
        self.add(self)
    }

    /// self^2 + b^2.
    #[inline(always)]
    fn norm(self, b: Self) -> Self {
        self.mul_add(self, b.mul(b))
    }

    /// The nearest multiple of `step`, a power of two over 2^-51 |self|.
    #[inline(always)]
    fn rounded(self, step: f64) -> Self {
        self.add(Self::splat(rounder(step))).sub(Self::splat(rounder(step)))
    }

    /// The lanes, and zeros after them.
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_LANES] {
        let mut out = [0.0; MAX_LANES];
        self.store(&mut out);
        out
    }
}

/// A number around which binary64 has only the multiples of `step`.
pub const fn rounder(step: f64) -> f64 {
    step * (3u64 << 51) as f64
}

/// Writes the methods of a [`Vector`] or a [`Mask`] that take and give its own type, a line each.
macro_rules! operations {
    ($($name:ident($this:ident $(, $arg:ident)*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: Self)*) -> Self {
            $body
        }
    )*};
}

impl Mask for bool {
    operations! {
        and(self, b) = self & b;
        or(self, b) = self | b;
        without(self, b) = self & !b;
    }
}

impl Vector for f64 {
    const LANES: usize = 1;
    type Mask = bool;
    #[inline(always)]
    fn splat(x: f64) -> f64 {
        x
    }
    #[inline(always)]
    fn load(from: &[f64]) -> f64 {
        from[0]
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[0] = self;
    }
    operations! {
        add(self, b) = self + b;
        sub(self, b) = self - b;
        mul(self, b) = self * b;
        div(self, b) = self / b;
        sqrt(self) = f64::sqrt(self);
        mul_add(self, b, c) = f64::mul_add(self, b, c);
        mul_sub(self, b, c) = f64::mul_add(self, b, -c);
        neg_mul_add(self, b, c) = f64::mul_add(-self, b, c);
        and(self, b) = f64::from_bits(self.to_bits() & b.to_bits());
    }
    #[inline(always)]
    fn below(self, b: f64) -> bool {
        self < b
    }
    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn bits(mask: bool) -> u64 {
        mask.into()
    }
}

/// Two vectors side by side. Their independent chains of operations hide each other's latency.
#[derive(Clone, Copy)]
pub struct Twin<V>(V, V);

/// Writes methods of a [`Twin`] that act on each half alone.
macro_rules! by_halves {
    ($($name:ident($($arg:ident),*)),*) => {
        operations! {$(
            $name(self $(, $arg)*) = Twin(self.0.$name($($arg.0),*), self.1.$name($($arg.1),*));
        )*}
    };
}

impl<M: Mask> Mask for Twin<M> {
    by_halves!(and(b), or(b), without(b));
}

impl<V: Vector> Vector for Twin<V> {
    const LANES: usize = 2 * V::LANES;
    type Mask = Twin<V::Mask>;
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Twin(V::splat(x), V::splat(x))
    }
    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        Twin(V::load(from), V::load(&from[V::LANES..]))
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        self.0.store(to);
        self.1.store(&mut to[V::LANES..]);
    }
    by_halves!(add(b), sub(b), mul(b), div(b), sqrt(), and(b), least(b), greatest(b));
    by_halves!(mul_add(b, c), mul_sub(b, c), neg_mul_add(b, c));
    #[inline(always)]
    fn below(self, b: Self) -> Self::Mask {
        Twin(self.0.below(b.0), self.1.below(b.1))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Twin(V::select(mask.0, yes.0, no.0), V::select(mask.1, yes.1, no.1))
    }
    #[inline(always)]
    fn bits(mask: Self::Mask) -> u64 {
        V::bits(mask.0) | V::bits(mask.1) << V::LANES
    }
}
