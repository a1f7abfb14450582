//! Lanes of binary64, and the portable ones. Every operation is IEEE 754's, lane by lane, so all
//! instruction sets give the same bits.

/// No [`Vector`] is wider, and every width divides it.
pub const MAX_LANES: usize = 16;

pub trait Vector: Copy {
    const LANES: usize;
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

    #[inline(always)]
    fn twice(self) -> Self {
        self.add(self)
    }

    /// self^2 + b^2.
    #[inline(always)]
    fn norm(self, b: Self) -> Self {
        self.mul_add(self, b.mul(b))
    }
}

/// Writes the arithmetic of a [`Vector`], one line for each operation.
macro_rules! operations {
    ($($name:ident($this:ident $(, $arg:ident)*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: Self)*) -> Self {
            $body
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(super) use operations;

impl Vector for f64 {
    const LANES: usize = 1;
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
    }
}

/// Two vectors side by side. Their independent chains of operations hide each other's latency.
#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

impl<V: Vector> Vector for Pair<V> {
    const LANES: usize = 2 * V::LANES;
    #[inline(always)]
    fn splat(x: f64) -> Self {
        Pair(V::splat(x), V::splat(x))
    }
    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        Pair(V::load(from), V::load(&from[V::LANES..]))
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        self.0.store(to);
        self.1.store(&mut to[V::LANES..]);
    }
    operations! {
        add(self, b) = Pair(self.0.add(b.0), self.1.add(b.1));
        sub(self, b) = Pair(self.0.sub(b.0), self.1.sub(b.1));
        mul(self, b) = Pair(self.0.mul(b.0), self.1.mul(b.1));
        div(self, b) = Pair(self.0.div(b.0), self.1.div(b.1));
        sqrt(self) = Pair(self.0.sqrt(), self.1.sqrt());
        mul_add(self, b, c) = Pair(self.0.mul_add(b.0, c.0), self.1.mul_add(b.1, c.1));
        mul_sub(self, b, c) = Pair(self.0.mul_sub(b.0, c.0), self.1.mul_sub(b.1, c.1));
        neg_mul_add(self, b, c) = Pair(self.0.neg_mul_add(b.0, c.0), self.1.neg_mul_add(b.1, c.1));
    }
}
