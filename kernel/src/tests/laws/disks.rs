//! Rules `shorten`, `difference`, `chain` and `extent`.

use super::Precision;
use crate::bound::Bound;
use crate::disk::{Disk, Rounding};
use crate::long::Long;
use crate::short::Short;
use crate::tests::exact::{Complex, Exact, power};
use crate::tests::tape::Tape;
use rug::Rational;

/// A disk of the kernel's, with its exact centre and radius.
pub struct Operand<S> {
    pub disk: Disk<S>,
    pub centre: Complex<Rational>,
    pub radius: Rational,
}

impl<S: Short + Exact> Operand<S> {
    pub fn new(centre: &Complex<Rational>, radius: Bound<S>, bits: u32) -> Self {
        let (re, im) = (S::near(&centre.0, bits), S::near(&centre.1, bits));
        let mut size = Bound::zero(bits);
        size.set_modulus(&re, &im, &mut Bound::zero(bits));
        let (centre, exact_radius) = (Complex::of(&re, &im), radius.get().finite());
        Operand { disk: Disk { re, im, radius, size }, centre, radius: exact_radius }
    }

    pub fn read(tape: &mut Tape, bits: u32) -> Self {
        let radius = match tape.byte() % 3 {
            0 => Bound::zero(bits),
            _ => Bound::constant(bits, tape.byte().into(), (tape.exponent() - 8).clamp(-1000, 800)),
        };
        Operand::new(&tape.complex(), radius, bits)
    }

    pub fn edge(&self, direction: &Complex<Rational>) -> Complex<Rational> {
        self.centre.plus(&direction.scaled(&self.radius))
    }

    /// A disk with leftovers in it, which no operation may rely on.
    pub fn used(bits: u32) -> Disk<S> {
        Operand::new(&Complex(3.into(), (-5).into()), Bound::constant(bits, 1, -3), bits).disk
    }
}

/// In a fair arithmetic, the radius exceeds the least possible one only by rounding errors, which
/// are in proportion to `scale`.
#[track_caller]
fn check_tight<S: Short + Exact>(disk: &Disk<S>, least: Rational, scale: Rational, at: Precision) {
    if at.fair && scale < power(500) {
        let slack = scale * power(6 - at.short as i32) + power(-499);
        assert!(disk.radius.get().finite() <= least + slack, "the radius is loose");
    }
}

pub fn shorten<L: Long<Short: Exact> + Exact>(at: Precision, tape: &mut Tape) {
    let (re, im) = (L::near(&tape.digits(3), at.long), L::near(&tape.digits(0), at.long));
    let (x, mut disk) = (Complex::of(&re, &im), Operand::used(at.short));
    disk.set_long(&re, &im, &mut Rounding::new(at.short));
    assert!(x.lies_in(&disk));
    check_tight(&disk, 0.into(), x.modulus(), at);
}

pub fn difference<L: Long<Short: Exact>>(at: Precision, tape: &mut Tape) {
    let a = Operand::<L::Short>::read(tape, at.short);
    let b = match tape.byte() % 4 {
        0 => Operand::new(&a.centre, a.disk.radius.clone(), at.short),
        _ => Operand::read(tape, at.short),
    };
    let mut disk = Operand::used(at.short);
    disk.set_difference(&a.disk, &b.disk, &mut Rounding::new(at.short));
    let centre = a.centre.minus(&b.centre);
    for direction in [tape.direction(), centre.heading()] {
        let opposite = direction.scaled(&(-1).into());
        assert!(a.edge(&direction).minus(&b.edge(&opposite)).lies_in(&disk));
        assert!(a.edge(&opposite).minus(&b.edge(&direction)).lies_in(&disk));
    }
    let least = a.radius + b.radius;
    check_tight(&disk, least.clone(), least + centre.modulus(), at);
}

pub fn chain<L: Long<Short: Exact>>(at: Precision, tape: &mut Tape) {
    let (a, b) = (Operand::<L::Short>::read(tape, at.short), Operand::read(tape, at.short));
    let disk = check_chain(&a, &b, at.short);
    assert!(a.edge(&tape.direction()).chain(&b.edge(&tape.direction())).lies_in(&disk));

    // binary64 bounds no size by less than 2^-537, nor one over 2^512 at all.
    let size = |x: &Operand<_>| x.centre.modulus() + power(-535);
    let (size_a, size_b) = (size(&a), size(&b));
    if size_a < power(500) && size_b < power(500) {
        let most: Rational = (size_a + &a.radius) * (size_b + &b.radius) * 2;
        let least = most.clone() - a.centre.modulus() * b.centre.modulus() * 2;
        check_tight(&disk, least, most + 1, at);
    }
}

/// Checks the points farthest from 0, whose image is the farthest from that of the centres.
pub fn check_chain<S: Short + Exact>(a: &Operand<S>, b: &Operand<S>, bits: u32) -> Disk<S> {
    let mut disk = Operand::used(bits);
    disk.set_chain(&a.disk, &b.disk, &mut Rounding::new(bits));
    assert!(a.edge(&a.centre.heading()).chain(&b.edge(&b.centre.heading())).lies_in(&disk));
    disk
}

pub fn extent<L: Long<Short: Exact>>(at: Precision, tape: &mut Tape) {
    let Operand { disk, centre, radius } = Operand::<L::Short>::read(tape, at.short);
    let upper = disk.upper(&mut Bound::zero(at.short)).get().exact();
    let lower = disk.lower(&mut Short::zero(at.short), &mut Rounding::new(at.short)).exact();
    if let Some(size) = upper.clone().map(|upper| upper - &radius) {
        assert!(size >= 0 && size.square() >= centre.norm());
    }
    if let Some(size) = lower.clone().map(|lower| lower + &radius) {
        assert!(size <= 0 || size.square() <= centre.norm());
    }
    let size = centre.modulus();
    if at.fair && power(-500) < size && size < power(500) {
        let slack = (size.clone() + &radius) * power(4 - at.short as i32);
        assert!(upper.unwrap() <= size.clone() + &radius + &slack);
        assert!(lower.unwrap() >= size - radius - slack);
    }
}
