//! The inner loop: a polynomial and its derivative at many parameters at once.

use super::polynomial::{Polynomial, Sum};
use crate::numbers::{
    Complex, Double, Instructions, Number, Position, Rung, Single, Triple, Vector, Vectorised,
    modulus, shift,
};

/// The lanes of a batch.
pub const WIDTH: usize = 64;

/// One number for each lane.
pub type Column = [f64; WIDTH];

/// P at one parameter.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub value: Complex,
    /// |P|.
    pub size: f64,
    /// P / P'. Newton's step is its opposite.
    pub quotient: Complex,
    /// |P / P'|.
    pub reach: f64,
}

/// p_k and its derivative.
#[derive(Clone, Copy)]
pub struct Term<N: Number> {
    pub z: (N, N),
    pub slope: (N::Lanes, N::Lanes),
}

impl<N: Number> Term<N> {
    /// p_0.
    #[inline(always)]
    pub fn zero() -> Self {
        let zero = N::Lanes::splat(0.0);
        Term { z: (N::from_limbs([zero; 3]), N::from_limbs([zero; 3])), slope: (zero, zero) }
    }

    /// p_1.
    #[inline(always)]
    pub fn first(c: (N, N)) -> Self {
        Term { z: c, slope: (N::Lanes::splat(1.0), N::Lanes::splat(0.0)) }
    }

    #[inline(always)]
    pub fn next(self, c: (N, N)) -> Self {
        let (x, y, (dx, dy)) = (self.z.0.leading().twice(), self.z.1.leading().twice(), self.slope);
        let re = x.mul_add(dx, y.neg_mul_add(dy, N::Lanes::splat(1.0)));
        Term { z: N::square_add(self.z, c), slope: (re, x.mul_add(dy, y.mul(dx))) }
    }

    /// For P = self + sign low: the two parts of P, then those of P / P'.
    #[inline(always)]
    pub fn sum(&self, sign: f64, low: &Self) -> [N::Lanes; 4] {
        let sign = N::Lanes::splat(sign);
        let (x, y) = (self.z.0.short_sum(sign, low.z.0), self.z.1.short_sum(sign, low.z.1));
        let dx = sign.mul_add(low.slope.0, self.slope.0);
        let dy = sign.mul_add(low.slope.1, self.slope.1);
        let scale = N::Lanes::splat(1.0).div(dx.norm(dy));
        [x, y, x.mul_add(dx, y.mul(dy)).mul(scale), y.mul_sub(dx, x.mul(dy)).mul(scale)]
    }
}

/// Parameters, stored limb by limb so that lanes load them directly.
#[repr(align(64))]
pub struct Positions {
    re: [Column; 3],
    im: [Column; 3],
}

impl Positions {
    pub fn new() -> Positions {
        Positions { re: [[0.0; WIDTH]; 3], im: [[0.0; WIDTH]; 3] }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Position {
        let limbs = |part: &[Column; 3]| [part[0][lane], part[1][lane], part[2][lane]];
        Position { re: limbs(&self.re), im: limbs(&self.im) }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, position: &Position) {
        for limb in 0..3 {
            (self.re[limb][lane], self.im[limb][lane]) = (position.re[limb], position.im[limb]);
        }
    }

    /// Moves one lane, keeping as many limbs as `rung` reads.
    #[inline(always)]
    pub fn shift(&mut self, lane: usize, by: Complex, rung: Rung) {
        if rung == Rung::Binary64 {
            self.re[0][lane] += by.re;
            self.im[0][lane] += by.im;
        } else {
            let Position { re, im } = self.get(lane);
            self.set(lane, &Position { re: shift(re, by.re), im: shift(im, by.im) });
        }
    }

    /// The parameters from `lane` on.
    #[inline(always)]
    pub fn load<N: Number>(&self, lane: usize) -> (N, N) {
        (Self::load_part(&self.re, lane), Self::load_part(&self.im, lane))
    }

    #[inline(always)]
    fn load_part<N: Number>([high, middle, low]: &[Column; 3], lane: usize) -> N {
        let limbs = [&high[lane..], &middle[lane..], &low[lane..]];
        N::from_limbs([Vector::load(limbs[0]), Vector::load(limbs[1]), Vector::load(limbs[2])])
    }
}

/// The fields of [`Sample`], a column each.
#[repr(align(64))]
struct Samples([Column; 6]);

impl Samples {
    #[inline(always)]
    fn get(&self, lane: usize) -> Sample {
        let [x, y, u, v, size, reach] = &self.0;
        let (value, quotient) = (Complex::new(x[lane], y[lane]), Complex::new(u[lane], v[lane]));
        Sample { value, size: size[lane], quotient, reach: reach[lane] }
    }
}

struct Evaluation<'a> {
    sum: Sum,
    rung: Rung,
    lanes: usize,
    positions: &'a Positions,
    samples: &'a mut Samples,
}

impl Evaluation<'_> {
    #[inline(always)]
    fn in_numbers<N: Number>(self) {
        let Sum { high, low, sign } = self.sum;
        for lane in (0..self.lanes).step_by(N::Lanes::LANES) {
            let c = self.positions.load::<N>(lane);
            let (mut term, mut lower) = (Term::first(c), Term::zero());
            for _ in 1..low {
                term = term.next(c);
            }
            if low > 0 {
                lower = term;
            }
            for _ in low.max(1)..high {
                term = term.next(c);
            }
            let [x, y, u, v] = term.sum(sign, &lower);
            let fields = [x, y, u, v, x.norm(y).sqrt(), u.norm(v).sqrt()];
            for (field, column) in fields.into_iter().zip(&mut self.samples.0) {
                field.store(&mut column[lane..]);
            }
        }
    }
}

impl Vectorised for Evaluation<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        match self.rung {
            Rung::Binary64 => self.in_numbers::<Single<V>>(),
            #[cfg(target_arch = "x86_64")]
            Rung::Fp80 => self.in_numbers::<crate::numbers::Extended>(),
            Rung::TripleDouble => self.in_numbers::<Triple<V>>(),
            _ => self.in_numbers::<Double<V>>(),
        }
    }
}

/// Parameters, and what the last evaluation gave at each.
pub struct Batch {
    pub positions: Positions,
    instructions: Instructions,
    main: Samples,
    cofactor: Samples,
    has_cofactor: bool,
}

impl Batch {
    pub fn new(instructions: Instructions) -> Batch {
        let empty = || Samples([[0.0; WIDTH]; 6]);
        let positions = Positions::new();
        Batch { positions, instructions, main: empty(), cofactor: empty(), has_cofactor: false }
    }

    /// Evaluates in the first `lanes` lanes.
    pub fn evaluate(&mut self, polynomial: &Polynomial, rung: Rung, lanes: usize) {
        let (positions, instructions) = (&self.positions, self.instructions);
        let run =
            |sum, samples| instructions.run(Evaluation { sum, rung, lanes, positions, samples });
        run(polynomial.main, &mut self.main);
        if let Some(sum) = polynomial.cofactor {
            run(sum, &mut self.cofactor);
        }
        self.has_cofactor = polynomial.cofactor.is_some();
    }

    #[inline(always)]
    pub fn sample(&self, lane: usize) -> Sample {
        let a = self.main.get(lane);
        if !self.has_cofactor {
            return a;
        }
        // The logarithmic derivatives of the factors add up.
        let b = self.cofactor.get(lane);
        let quotient = a.quotient * b.quotient / (a.quotient + b.quotient);
        Sample {
            value: a.value * b.value,
            size: a.size * b.size,
            quotient,
            reach: modulus(quotient),
        }
    }

    /// Whether the lane is at a root of the cofactor: it is far nearer to one than to any root of
    /// the main factor, or both vanish, the cofactor at least doubly, as at a centre.
    #[inline(always)]
    pub fn is_at_cofactor(&self, lane: usize) -> bool {
        self.has_cofactor && {
            let main = self.main.get(lane);
            let ratio = if main.size < 1e-6 { 1.9 } else { 256.0 };
            ratio * self.cofactor.get(lane).reach < main.reach
        }
    }
}
