//! Takes most odd rays of a fan to their roots in one leap, by way of an earlier term of the orbit.
//!
//! Over a lap of that term Z (see `course`), the lower term of P often changes little. Then P is
//! nearly one polynomial F in Z, and a ray has the same image under Z as the ray a lap before. So
//! that one's root tells where the image ends. It is so short that Z is nearly linear along most rays.

use super::Finder;
use super::batch::Batch;
use super::chart::Chart;
use super::columns::{Plane, WIDTH};
use super::course::{LAP, TERMS};
use super::descent::{Care, Outcome, twist};
use super::orbit::Sample;
use super::polynomial::{Polynomial, Sum};
use super::statistics::Statistics;
use super::walk::Line;
use crate::numbers::{Complex, Mask, Planar, Vector, Vectorised, two_to};

/// The odd rays of a lap.
const IMAGES: usize = LAP / 2;
/// The lower term of P may change by this much over two laps. Once it has by more than a slight
/// amount, the images have moved so far that a leap needs a second correction, and gives new ends.
const MOST_DRIFT: f64 = 0.1;
const SLIGHT_DRIFT: f64 = 0.003;
/// A critical value of F must be this many times as far from the path of P as it moves in two laps.
const CLEARANCE: f64 = 1.1;
/// The shares of its length that a leap's miss, its [`twist`] and a correction may be.
const MISS: f64 = 0.14;
const TWIST: f64 = 0.06;
const CORRECTION: f64 = 0.04;
/// After a correction of this share, a root is near enough for the third-order step of `polish`.
const SHARP: f64 = two_to(-11);

/// The place of a ray that has not arrived.
const NOWHERE: Complex = Complex::new(f64::NAN, f64::NAN);

/// The images of [`WIDTH`] rays.
#[derive(Clone, Copy, Default)]
struct Images {
    /// Z on the level line, and one over its derivative by log P.
    start: Plane,
    inverse_tangent: Plane,
    end: Plane,
}

/// Two Newton steps for Z, from the level line to the end of each lane's image, and then those for
/// P. A lane that is not then known to be near its root is [`NOWHERE`].
struct Leap<'a, 'b> {
    polynomial: &'a Polynomial,
    earlier: &'a Polynomial,
    images: &'a mut Images,
    has_drifted: bool,
    /// At the rays' starts, where P / P' is `quotients`.
    batch: &'a mut Batch<'b>,
    quotients: &'a Plane,
    lanes: usize,
    /// The lanes whose last correction was [`SHARP`].
    sharp: &'a mut u64,
}

impl Vectorised for Leap<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Leap { polynomial, earlier, images, has_drifted, batch, quotients, lanes, sharp } =
            self;
        let (mut leaps, mut slopes, mut ends) = (Plane::default(), Plane::default(), images.end);
        let (zero, nowhere) = (Planar::<V>::real(0.0), Planar::splat(NOWHERE));
        for lane in (0..lanes).step_by(V::LANES) {
            let change = ends.load::<V>(lane) - images.start.load(lane);
            let leap = change * images.inverse_tangent.load(lane) * quotients.load(lane);
            batch.shift(lane, leap);
            leaps.store(lane, leap);
        }
        batch.evaluate(earlier, lanes);
        for lane in (0..lanes).step_by(V::LANES) {
            let (end, leap) = (ends.load::<V>(lane), leaps.load::<V>(lane));
            let (change, miss) = (end - images.start.load(lane), batch.value.load(lane) - end);
            let inverse_slope = batch.inverse_slope.load(lane);
            let near = miss.norm().below(change.norm().times(MISS * MISS));
            let twist = twist(leap, change, miss, inverse_slope);
            let straight = near.and(twist.below(leap.norm().times(TWIST * TWIST)));
            batch.shift(lane, Planar::select(straight, zero - miss * inverse_slope, nowhere));
            if has_drifted {
                slopes.store(lane, inverse_slope.inverse());
            }
        }
        for _ in 0..=u8::from(has_drifted) {
            batch.evaluate(polynomial, lanes);
            *sharp = 0;
            for lane in (0..lanes).step_by(V::LANES) {
                let (quotient, leap) = (batch.quotient::<V>(lane), leaps.load::<V>(lane).norm());
                let error = quotient.norm().add(batch.blur(lane));
                let small = error.below(leap.times(CORRECTION * CORRECTION));
                *sharp |= V::bits(error.below(leap.times(SHARP * SHARP))) << lane;
                batch.shift(lane, Planar::select(small, zero - quotient, nowhere));
                if has_drifted {
                    let end = ends.load::<V>(lane) - quotient * slopes.load(lane);
                    ends.store(lane, end);
                    images.end.store(lane, Planar::select(small, end, images.end.load(lane)));
                }
            }
        }
    }
}

/// How far the lower term of P moves along these odd rays, if they all pass each critical value of F
/// on the same side. Those are the lower term plus p_j, for j up to m.
fn drift(line: &Line, sum: Sum, rays: &[u32]) -> Option<f64> {
    let (middle, radius) = line.disk(rays);
    let lower = line.chart.terms::<f64>(sum, Planar::splat(middle))[1];
    let plain = Chart::plain(line.chart.origin);
    let is_clear = |j| {
        let Sample { value, slope } = plain.terms::<f64>(Sum::term(j), Planar::splat(middle))[0];
        let critical = value + lower.value;
        let distance = Planar::new(critical.re, critical.im.max(0.0)).modulus();
        distance > CLEARANCE * radius * (slope + lower.slope).modulus()
    };
    // F itself moves with c, about as fast as p_m does.
    let drift = radius * (lower.slope.modulus() + two_to(TERMS as i32));
    (drift < MOST_DRIFT && (1..=TERMS).all(is_clear)).then_some(drift)
}

impl Finder {
    /// Takes the shortcut with `rays`, which are the odd ones of the line. `arrive` is told of each
    /// that comes near its root: of its offset in the chart, and of whether that is [`SHARP`]. Returns
    /// the others.
    #[inline(always)]
    pub(super) fn shortcut(
        &self,
        line: &Line,
        rays: Vec<u32>,
        care: Care,
        statistics: &mut Statistics,
        mut arrive: impl FnMut(u32, Complex, bool),
    ) -> Vec<u32> {
        let Some(course) = &line.image else { return rays };
        let (polynomial, earlier) = (&self.polynomial, &course.polynomial);
        let batch = &mut Batch::new(&line.chart, line.rung, self.instructions);
        let mut images = [Images::default(); IMAGES / WIDTH];
        for (image, &ray) in rays.iter().take(IMAGES).enumerate() {
            let (aim, images) = (course.aims[ray as usize], &mut images[image / WIDTH]);
            images.start.set(image % WIDTH, aim.value);
            images.inverse_tangent.set(image % WIDTH, aim.tangent.unwrap_or(NOWHERE).inv());
        }
        let mut others = Vec::new();
        let mut end = |ray, root: Complex, is_sharp| match root.re.is_nan() {
            true => others.push(ray),
            false => arrive(ray, root, is_sharp),
        };
        // The drift since the ends were found, if the next lap may leap to them.
        let (mut drifted, mut quotients) = (None::<f64>, Plane::default());
        for (start, lap) in (0..).step_by(IMAGES).zip(rays.chunks(IMAGES)) {
            let two_laps = &rays[start..rays.len().min(start + 2 * IMAGES)];
            let is_last = two_laps.len() == lap.len();
            let next = if is_last { None } else { drift(line, polynomial.main, two_laps) };
            let mut evaluations = 0;
            if let Some(drift) = drifted {
                let has_drifted = drift > SLIGHT_DRIFT;
                for (rays, images) in lap.chunks(WIDTH).zip(&mut images) {
                    for (lane, &ray) in rays.iter().enumerate() {
                        batch.place(lane, line.starts[ray as usize].offset);
                        quotients.set(lane, line.starts[ray as usize].quotient);
                    }
                    let (quotients, lanes, sharp) = (&quotients, rays.len(), &mut 0);
                    self.instructions.run(Leap {
                        polynomial,
                        earlier,
                        images,
                        has_drifted,
                        batch,
                        quotients,
                        lanes,
                        sharp,
                    });
                    for (lane, &ray) in rays.iter().enumerate() {
                        end(ray, batch.offset(lane), *sharp >> lane & 1 != 0);
                    }
                }
                drifted = next.map(|next| if has_drifted { next } else { drift + next });
                evaluations = 2 + u64::from(has_drifted);
            } else {
                let mut roots = [NOWHERE; IMAGES];
                if next.is_some() {
                    self.descend(line, batch, lap, care, statistics, |ray, end, batch, lane| {
                        if let Outcome::Near(_) = end {
                            roots[(ray - lap[0]) as usize / 2] = batch.offset(lane);
                        }
                    });
                    for (roots, images) in roots.chunks(WIDTH).zip(&mut images) {
                        roots.iter().enumerate().for_each(|(lane, &root)| batch.place(lane, root));
                        batch.evaluate(polynomial, WIDTH);
                        for lane in 0..WIDTH {
                            batch.shift(lane, Planar::real(0.0) - batch.quotient::<f64>(lane));
                        }
                        batch.evaluate(earlier, WIDTH);
                        images.end = batch.value;
                    }
                    (drifted, evaluations) = (next, 2);
                }
                lap.iter().zip(roots).for_each(|(&ray, root)| end(ray, root, false));
            }
            statistics.descents[line.rung as usize] += evaluations * lap.len() as u64;
        }
        others
    }
}
