//! Rules `around`, `difference`, `chain` and `against`.

use crate::bound::Rounding;
use crate::disk::{Disk, modulus};
use crate::numbers::Short;
use crate::tests::arithmetics::{Numbers, Precision};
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
    /// About this disk.
    pub fn new(centre: &Complex<Rational>, radius: &Rational, with: &Rounding<S>) -> Self {
        let [re, im, radius] = [&centre.0, &centre.1, radius].map(|x| S::near(x, with.bits));
        let (size, radius) = (with.bound(modulus(&re, &im)), with.bound(radius));
        let (centre, exact_radius) = (Complex::of(&re, &im), radius.finite());
        Operand { disk: Disk { re, im, radius, size }, centre, radius: exact_radius }
    }

    pub fn read(tape: &mut Tape, with: &Rounding<S>) -> Self {
        let radius = power(tape.exponent().min(800) - 8) * tape.byte() * tape.pick(&[0, 1, 1]);
        Operand::new(&tape.complex(), &radius, with)
    }

    pub fn edge(&self, direction: &Complex<Rational>) -> Complex<Rational> {
        self.centre.plus(&direction.scaled(&self.radius))
    }
}

/// The radius exceeds the least possible one only by rounding errors, which are in proportion to
/// `scale`, and by ε.
#[track_caller]
pub fn check_tight<S: Exact>(disk: &Disk<S>, least: Rational, scale: Rational, with: &Rounding<S>) {
    if scale < power(500) {
        let slack = scale * power(7 - with.bits as i32) + with.epsilon.finite() * 2;
        assert!(disk.radius.finite() <= least + slack, "the radius is loose");
    }
}

pub fn around<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let small = if tape.byte() % 4 == 3 { with.epsilon.finite() } else { 1.into() };
    let Operand { disk, centre, radius } =
        Operand::new(&tape.complex().scaled(&small), &(tape.byte() % 2).into(), with);
    let slack = radius * tape.pick(&[0, 1]);
    let slack = L::Short::near(&slack, at.short);
    let disk = Disk::around((disk.re, disk.im), slack.clone(), with);

    let error = centre.modulus() * at.u() * 8 + with.epsilon.finite() / 2;
    let x = centre.plus(&centre.heading().scaled(&error));
    assert!(x.within(&disk.size));
    assert!(x.plus(&centre.heading().scaled(&slack.finite())).lies_in(&disk));
    check_tight(&disk, slack.finite(), centre.modulus() + slack.finite(), with);
}

pub fn difference<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let a = Operand::read(tape, with);
    let b = match tape.byte() % 4 {
        0 => Operand::new(&a.centre, &a.radius, with),
        _ => Operand::read(tape, with),
    };
    let (disk, centre) = (a.disk.difference(&b.disk, with), a.centre.minus(&b.centre));
    for direction in [tape.direction(), centre.heading()] {
        let opposite = direction.scaled(&(-1).into());
        assert!(a.edge(&direction).minus(&b.edge(&opposite)).lies_in(&disk));
        assert!(a.edge(&opposite).minus(&b.edge(&direction)).lies_in(&disk));
    }
    let least = a.radius + b.radius;
    check_tight(&disk, least.clone(), least + centre.modulus(), with);
}

pub fn chain<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let (a, b) = (Operand::read(tape, with), Operand::read(tape, with));
    let disk = check_chain(&a, &b, with);
    assert!(a.edge(&tape.direction()).chain(&b.edge(&tape.direction())).lies_in(&disk));

    // No size is bounded by less than ε, and binary64 bounds none over 2^512.
    let size = |x: &Operand<_>| x.centre.modulus() + with.epsilon.finite();
    let (size_a, size_b) = (size(&a), size(&b));
    if size_a < power(500) && size_b < power(500) {
        let most: Rational = (size_a + &a.radius) * (size_b + &b.radius) * 2;
        let least = most.clone() - size(&a) * size(&b) * 2;
        check_tight(&disk, least, most + 1, with);
    }
}

/// Checks the points farthest from 0, whose image is the farthest from that of the centres.
pub fn check_chain<S: Short + Exact>(
    a: &Operand<S>,
    b: &Operand<S>,
    with: &Rounding<S>,
) -> Disk<S> {
    let disk = a.disk.chain(&b.disk, with);
    assert!(a.edge(&a.centre.heading()).chain(&b.edge(&b.centre.heading())).lies_in(&disk));
    disk
}

pub fn against<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let (a, b) = (Operand::read(tape, with), Operand::read(tape, with));
    let disk = check_against(&a, &b, with);
    assert!(a.edge(&tape.direction()).against(&b.edge(&tape.direction())).lies_in(&disk));

    let [size_a, size_b] = [&a, &b].map(|x| x.centre.modulus() + with.epsilon.finite());
    if size_a < power(500) && size_b < power(500) {
        let most = (a.radius + &size_a) * (b.radius + &size_b);
        check_tight(&disk, most.clone() - size_a * size_b, most, with);
    }
}

/// As [`check_chain`].
fn check_against<S: Short + Exact>(a: &Operand<S>, b: &Operand<S>, with: &Rounding<S>) -> Disk<S> {
    let disk = a.disk.against(&b.disk, with);
    assert!(a.edge(&a.centre.heading()).against(&b.edge(&b.centre.heading())).lies_in(&disk));
    disk
}
