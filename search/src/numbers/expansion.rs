//! Numbers of two and three binary64 limbs, in lanes.
//!
//! An orbit stays near 1 in size, so these keep a small absolute error and no more: after a
//! cancellation the limbs may overlap. That saves about half of the usual operations.

use super::Vector;

/// What an orbit needs of a real number.
pub trait Number: Copy {
    type Lanes: Vector;
    /// From three limbs, the largest first.
    fn from_limbs(limbs: [Self::Lanes; 3]) -> Self;
    /// The number, to the accuracy that a derivative needs.
    fn leading(self) -> Self::Lanes;
    /// self + sign b, rounded to binary64 only afterwards. `sign` is 1 or -1.
    fn short_sum(self, sign: Self::Lanes, b: Self) -> Self::Lanes;
    /// The form in which `square_add` takes a part of c.
    #[inline(always)]
    fn addend(self) -> Self {
        self
    }
    /// z^2 + c, for pairs (re, im), with c as addends.
    fn square_add(z: (Self, Self), c: (Self, Self)) -> (Self, Self);
    /// The same number with its carries made, as some types need every second step.
    #[inline(always)]
    fn carried(self) -> Self {
        self
    }
}

/// a + b and its rounding error (Knuth).
#[inline(always)]
pub fn two_sum<V: Vector>(a: V, b: V) -> (V, V) {
    let sum = a.add(b);
    let b_part = sum.sub(a);
    (sum, a.sub(sum.sub(b_part)).add(b.sub(b_part)))
}

#[inline(always)]
fn two_difference<V: Vector>(a: V, b: V) -> (V, V) {
    let difference = a.sub(b);
    let b_part = a.sub(difference);
    (difference, a.sub(difference.add(b_part)).add(b_part.sub(b)))
}

/// As [`two_sum`] if |a| >= |b| (Dekker). Otherwise it errs by a rounding of b.
#[inline(always)]
fn quick_two_sum<V: Vector>(a: V, b: V) -> (V, V) {
    let sum = a.add(b);
    (sum, b.sub(sum.sub(a)))
}

#[inline(always)]
fn two_product<V: Vector>(a: V, b: V) -> (V, V) {
    let product = a.mul(b);
    (product, a.mul_sub(b, product))
}

#[derive(Clone, Copy)]
pub struct Double<V>(V, V);

impl<V: Vector> Double<V> {
    /// high + low + c.
    #[inline(always)]
    fn plus(high: V, low: V, c: Self) -> Self {
        let (high, error) = two_sum(high, c.0);
        let (high, low) = quick_two_sum(high, low.add(c.1).add(error));
        Double(high, low)
    }
}

impl<V: Vector> Number for Double<V> {
    type Lanes = V;
    #[inline(always)]
    fn from_limbs([high, middle, _]: [V; 3]) -> Self {
        Double(high, middle)
    }
    #[inline(always)]
    fn leading(self) -> V {
        self.0
    }
    #[inline(always)]
    fn short_sum(self, sign: V, b: Self) -> V {
        sign.mul_add(b.0, self.0).add(sign.mul_add(b.1, self.1))
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let (two_x, two_y) = (x.0.twice(), y.0.twice());
        let ((xx, xx_low), (yy, yy_low)) = (two_product(x.0, x.0), two_product(y.0, y.0));
        let (re, error) = two_difference(xx, yy);
        let re_low = two_x.mul_add(x.1, xx_low).sub(two_y.mul_add(y.1, yy_low)).add(error);
        let (im, im_low) = two_product(two_x, y.0);
        let im_low = two_x.mul_add(y.1, two_y.mul_add(x.1, im_low));
        (Self::plus(re, re_low, c.0), Self::plus(im, im_low, c.1))
    }
}

#[derive(Clone, Copy)]
pub struct Triple<V>(V, V, V);

impl<V: Vector> Triple<V> {
    #[inline(always)]
    fn add(self, b: Self) -> Self {
        let ((high, carry), (middle, low)) = (two_sum(self.0, b.0), two_sum(self.1, b.1));
        let (middle, error) = two_sum(middle, carry);
        Triple(high, middle, self.2.add(b.2).add(low).add(error))
    }

    #[inline(always)]
    fn scaled(self, by: V) -> Self {
        Triple(self.0.mul(by), self.1.mul(by), self.2.mul(by))
    }

    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        let (high, carry) = two_product(self.0, b.0);
        let (left, right) = (two_product(self.0, b.1), two_product(self.1, b.0));
        let (cross, cross_error) = two_sum(left.0, right.0);
        let (middle, error) = two_sum(cross, carry);
        let low = self.0.mul_add(b.2, self.1.mul_add(b.1, self.2.mul_add(b.0, left.1)));
        Triple(high, middle, low.add(right.1).add(cross_error).add(error))
    }

    #[inline(always)]
    fn square(self) -> Self {
        let twice = self.0.twice();
        let ((high, carry), (cross, low)) =
            (two_product(self.0, self.0), two_product(twice, self.1));
        let (middle, error) = two_sum(cross, carry);
        Triple(high, middle, twice.mul_add(self.2, self.1.mul_add(self.1, low)).add(error))
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        let (high, rest) = two_sum(self.0, self.1);
        let (middle, low) = two_sum(rest, self.2);
        Triple(high, middle, low)
    }
}

impl<V: Vector> Number for Triple<V> {
    type Lanes = V;
    #[inline(always)]
    fn from_limbs([high, middle, low]: [V; 3]) -> Self {
        Triple(high, middle, low)
    }
    #[inline(always)]
    fn leading(self) -> V {
        self.0
    }
    #[inline(always)]
    fn short_sum(self, sign: V, b: Self) -> V {
        let sum = self.add(b.scaled(sign));
        sum.0.add(sum.1).add(sum.2)
    }
    #[inline(always)]
    fn square_add((x, y): (Self, Self), c: (Self, Self)) -> (Self, Self) {
        let re = x.square().add(y.square().scaled(V::splat(-1.0)));
        let im = x.mul(y).scaled(V::splat(2.0));
        (re.add(c.0).normalised(), im.add(c.1).normalised())
    }
}
