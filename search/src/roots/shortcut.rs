//! Takes most odd rays of a fan to their roots in one leap, by way of an earlier term of the orbit.
//!
//! Over a lap of that term Z (see `course`), the lower term of P often changes little. Then P is
//! nearly one polynomial F in Z, and a ray has the same image under Z as the ray a lap before. So
//! that one's root tells where the image ends. It is so short that Z is nearly linear along most rays.

use super::Finder;
use super::batch::Batch;
use super::chart::Chart;
use super::columns::{Plane, WIDTH};
use super::course::{Course, LAP, TERMS};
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

/// What the laps of one fan have in common.
struct Shortcut<'a> {
    finder: &'a Finder,
    line: &'a Line<'a>,
    /// Z.
    earlier: &'a Polynomial,
    batch: Batch<'a>,
    images: [Images; IMAGES / WIDTH],
    statistics: &'a mut Statistics,
}

impl Shortcut<'_> {
    /// Follows the odd rays of a lap step by step, and takes the ends of the images from their roots.
    fn descend(&mut self, lap: &[u32], care: Care) -> [Complex; IMAGES] {
        let Shortcut { finder, line, earlier, batch, images, statistics } = self;
        let mut roots = [NOWHERE; IMAGES];
        finder.descend(line, batch, lap, care, statistics, |ray, end, batch, lane| {
            if let Outcome::Near(_) = end {
                roots[(ray - lap[0]) as usize / 2] = batch.offset(lane);
            }
        });
        for (roots, images) in roots.chunks(WIDTH).zip(images) {
            roots.iter().enumerate().for_each(|(lane, &root)| batch.place(lane, root));
            batch.evaluate(&finder.polynomial, WIDTH);
            for lane in 0..WIDTH {
                batch.shift(lane, Planar::real(0.0) - batch.quotient::<f64>(lane));
            }
            batch.evaluate(earlier, WIDTH);
            images.end = batch.value;
        }
        statistics.descents[line.rung as usize] += 2 * IMAGES as u64;
        roots
    }

    /// `end` is told where each odd ray of a lap has leapt to, and whether that is [`SHARP`].
    #[inline(always)]
    fn leap(&mut self, lap: &[u32], has_drifted: bool, mut end: impl FnMut(u32, Complex, bool)) {
        let Shortcut { finder, line, earlier, batch, images, statistics } = self;
        let (polynomial, quotients) = (&finder.polynomial, &mut Plane::default());
        for (rays, images) in lap.chunks(WIDTH).zip(images) {
            for (lane, &ray) in rays.iter().enumerate() {
                batch.place(lane, line.starts[ray as usize].offset);
                quotients.set(lane, line.starts[ray as usize].quotient);
            }
            let (lanes, sharp) = (rays.len(), &mut 0);
            let leap =
                Leap { polynomial, earlier, images, has_drifted, batch, quotients, lanes, sharp };
            finder.instructions.run(leap);
            for (lane, &ray) in rays.iter().enumerate() {
                end(ray, batch.offset(lane), *sharp >> lane & 1 != 0);
            }
        }
        statistics.descents[line.rung as usize] += (2 + u64::from(has_drifted)) * lap.len() as u64;
    }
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
        let Some(Course { polynomial: earlier, aims, .. }) = &line.image else { return rays };
        let mut images = [Images::default(); IMAGES / WIDTH];
        for (image, &ray) in rays.iter().take(IMAGES).enumerate() {
            let (aim, images) = (aims[ray as usize], &mut images[image / WIDTH]);
            images.start.set(image % WIDTH, aim.value);
            images.inverse_tangent.set(image % WIDTH, aim.tangent.unwrap_or(NOWHERE).inv());
        }
        let batch = Batch::new(&line.chart, line.rung, self.instructions);
        let mut shortcut = Shortcut { finder: self, line, earlier, batch, images, statistics };
        let mut others = Vec::new();
        let mut end = |ray, root: Complex, is_sharp| match root.re.is_nan() {
            true => others.push(ray),
            false => arrive(ray, root, is_sharp),
        };
        // The drift since the ends were found, if this lap may leap to them.
        let mut drifted = None;
        for (start, lap) in (0..).step_by(IMAGES).zip(rays.chunks(IMAGES)) {
            let two_laps = &rays[start..rays.len().min(start + 2 * IMAGES)];
            let is_last = two_laps.len() == lap.len();
            let next = if is_last { None } else { drift(line, self.polynomial.main, two_laps) };
            let Some(so_far) = std::mem::replace(&mut drifted, next) else {
                let roots = next.map_or([NOWHERE; IMAGES], |_| shortcut.descend(lap, care));
                lap.iter().zip(roots).for_each(|(&ray, root)| end(ray, root, false));
                continue;
            };
            shortcut.leap(lap, so_far > SLIGHT_DRIFT, &mut end);
            if so_far <= SLIGHT_DRIFT {
                drifted = next.map(|next| so_far + next);
            }
        }
        others
    }
}
