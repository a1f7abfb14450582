//! Walks the level line |P| = level, in arcs side by side, and notes where each ray leaves it.

use super::Finder;
use super::batch::Batch;
use super::chart::Chart;
use super::columns::{Plane, first_lanes};
use super::course::{Aim, Course, LAP};
use super::seed::{Seeds, log_ratio};
use super::statistics::Statistics;
use crate::numbers::{Complex, Planar, Position, Rung, Vector, Vectorised, modulus};
use std::ops::Range;

/// The most arcs that a range of rays is split into. With one more end, they fill their lanes.
const ARCS: usize = 31;
/// A seed costs as much as the walk past some dozens of rays, so a short range has fewer arcs.
const FEW_ARCS: usize = 7;
const SHORT: usize = 1024;
/// Between these numbers of rays, each arc is one lap of an earlier term, so that all can aim at that.
const LONG: usize = 4 * LAP;
const MOST: usize = ARCS * LAP;
/// A step is corrected before the next is taken if log P is farther than this from its aim.
const TOLERANCE: f64 = 0.45;
/// The walk is given up after this many corrections in a row.
const MOST_CORRECTIONS: u32 = 12;
/// A rung must resolve this share of a step.
const FINENESS: f64 = 1.0 / 1024.0;
/// Each attempt takes steps half as long as the last, from a higher rung.
const ATTEMPTS: u32 = 3;
/// The roots near a point of the line lie within about this many times |P / P'|.
const DEPTH: f64 = 6.0;

/// Where a ray leaves the level line, from the chart's origin, and P / P' there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    pub offset: Complex,
    pub quotient: Complex,
}

/// A piece of the level line.
pub struct Line<'a> {
    pub first_ray: u64,
    /// One for each ray.
    pub starts: &'a [Start],
    /// It covers the line and the roots below.
    pub chart: Chart,
    /// The rung that resolved it.
    pub rung: Rung,
    /// If it was walked by an earlier term, whose values at the starts are then known.
    pub image: Option<Course>,
}

impl Line<'_> {
    /// Whether the ray at this place has phase -i.
    #[inline(always)]
    pub fn is_odd(&self, ray: u32) -> bool {
        !(self.first_ray + u64::from(ray)).is_multiple_of(2)
    }

    /// The middle and the radius of a disk that covers these rays.
    pub fn disk(&self, rays: &[u32]) -> (Complex, f64) {
        let starts = || rays.iter().step_by(8).map(|&ray| &self.starts[ray as usize]);
        let middle = starts().map(|start| start.offset).sum::<Complex>() / starts().len() as f64;
        let (mut across, mut down) = (0f64, 0f64);
        for Start { offset, quotient } in starts() {
            (across, down) =
                (across.max((offset - middle).norm_sqr()), down.max(quotient.norm_sqr()));
        }
        (middle, across.sqrt() + DEPTH * down.sqrt())
    }

    /// How far this offset is from the real axis.
    #[inline(always)]
    pub fn height(&self, offset: Complex) -> f64 {
        (self.chart.origin.im[0] + offset.im).abs()
    }
}

/// What a step found, and where the arcs should have been.
#[derive(Default)]
struct Footing {
    /// The point of the line that each lane aimed at is this far from its place before the step.
    correction: Plane,
    /// P / P' there.
    quotient: Plane,
    /// Whether any lane was far from its aim, so that none went on.
    astray: bool,
    blurred: bool,
}

/// Corrects every arc to `aim`, and goes on to the next if all were near enough.
struct Step<'a, 'b> {
    batch: &'a mut Batch<'b>,
    footing: &'a mut Footing,
    lanes: usize,
    aim: Aim,
}

impl Vectorised for Step<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Step { batch, footing, lanes, aim } = self;
        let tangents = aim.tangent.map(|tangent| (tangent, tangent.inv()));
        let (mut near, mut resolved) = (0, 0);
        for lane in (0..lanes).step_by(V::LANES) {
            let (wanted, value) = (Planar::<V>::splat(aim.value), batch.value.load(lane));
            let (error, tangent) = match tangents {
                Some((tangent, inverse)) => {
                    ((wanted - value) * Planar::splat(inverse), Planar::splat(tangent))
                }
                None => (log_ratio(wanted, value), value),
            };
            let (quotient, size) = (tangent * batch.inverse_slope.load(lane), error.norm());
            near |= V::bits(size.below(V::splat(TOLERANCE * TOLERANCE))) << lane;
            resolved |=
                V::bits(batch.blur::<V>(lane).below(quotient.norm().times(FINENESS * FINENESS)))
                    << lane;
            let damping = V::select(size.below(V::splat(1.0)), V::splat(1.0), V::splat(0.4));
            footing.correction.store(lane, error.scaled(damping) * quotient);
            footing.quotient.store(lane, quotient);
        }
        footing.astray = !near & first_lanes(lanes) != 0;
        footing.blurred = !resolved & first_lanes(lanes) != 0;
        let turn = Planar::<V>::splat(if footing.astray { Complex::ZERO } else { aim.onward });
        for lane in (0..lanes).step_by(V::LANES) {
            let by = turn.mul_add(footing.quotient.load(lane), footing.correction.load(lane));
            batch.shift(lane, by);
        }
    }
}

impl Finder {
    /// Finds the start of each ray. Every arc must end at the seed of the next, so that none skips or
    /// repeats a turn.
    pub(super) fn walk<'a>(
        &self,
        rays: Range<u64>,
        starts: &'a mut Vec<Start>,
        statistics: &mut Statistics,
    ) -> Option<Line<'a>> {
        let count = Some((rays.end - rays.start) as usize).filter(|&count| count > 0)?;
        // All arcs have the same even length, so that they keep in phase. The last may run over.
        let length = match count {
            ..SHORT => count.div_ceil(FEW_ARCS).next_multiple_of(2),
            LONG..=MOST if self.first_rung == Rung::Binary64 => LAP,
            _ => count.div_ceil(ARCS).next_multiple_of(2),
        };
        let ends = (0..=count.div_ceil(length)).map(|arc| rays.start + (arc * length) as u64);
        let (chart, seeds) = self.survey(&ends.collect::<Vec<_>>(), statistics);
        starts.resize((seeds.len() - 1) * length, Start::default());
        let mut walk = |rung, course: &Course| {
            let batch = Batch::new(&chart, rung, self.instructions);
            self.walk_arcs(batch, course, &seeds, starts, statistics)
        };
        let image = || Course::along_image(self.polynomial, rays.start, &chart, seeds[0]);
        let mut rung = self.first_rung;
        let image = (length == LAP).then(image).flatten().filter(|image| walk(rung, image));
        let walked = image.is_some()
            || (0..ATTEMPTS).any(|attempt| {
                rung = rung.next().filter(|_| attempt > 0).unwrap_or(rung);
                walk(rung, &Course::along_line(self.polynomial, rays.start, 2 << attempt))
            });
        walked.then_some(Line {
            first_ray: rays.start,
            starts: &starts[..count],
            chart,
            rung,
            image,
        })
    }

    /// A chart around these rays, and their seeds in it.
    fn survey(&self, rays: &[u64], statistics: &mut Statistics) -> (Chart, Vec<Complex>) {
        let plain = Chart::plain(Position::default());
        let batch = Batch::new(&plain, Rung::Binary64, self.instructions);
        let mut seeds = Seeds::new(&self.polynomial, rays, batch, &mut statistics.seeding);
        seeds.correct(&self.polynomial, 2);
        let positions: Vec<_> = (0..rays.len()).map(|lane| seeds.position(lane)).collect();
        let from = |origin: Position| positions.iter().map(move |seed| seed.offset(&origin));
        let origin = positions[0].moved(from(positions[0]).sum::<Complex>() / rays.len() as f64);
        let offsets: Vec<_> = from(origin).collect();
        let extent = |lane: usize| modulus(offsets[lane]) + DEPTH * modulus(seeds.quotient(lane));
        let radius = (0..rays.len()).map(extent).fold(0.0, f64::max);
        (Chart::new(self.polynomial.main, origin, radius), offsets)
    }

    fn walk_arcs(
        &self,
        mut batch: Batch,
        course: &Course,
        seeds: &[Complex],
        starts: &mut [Start],
        statistics: &mut Statistics,
    ) -> bool {
        let (lanes, steps_per_ray) = (seeds.len() - 1, course.steps_per_ray);
        let length = starts.len() / lanes;
        seeds[..lanes].iter().enumerate().for_each(|(lane, &seed)| batch.place(lane, seed));
        let mut footing = Footing::default();
        for (step, &aim) in course.aims.iter().cycle().enumerate() {
            for corrections in 0.. {
                batch.evaluate(&course.polynomial, lanes);
                statistics.line[batch.rung as usize] += lanes as u64;
                let (batch, footing) = (&mut batch, &mut footing);
                self.instructions.run(Step { batch, footing, lanes, aim });
                if footing.blurred || corrections == MOST_CORRECTIONS {
                    return false;
                } else if !footing.astray {
                    break;
                }
            }
            let start = |lane: usize| {
                let quotient = footing.quotient.get(lane);
                Start { offset: batch.offset(lane) - aim.onward * quotient, quotient }
            };
            if step == length * steps_per_ray {
                let joins = |(lane, &seed): (usize, &Complex)| {
                    modulus(start(lane).offset - seed) < 0.25 * modulus(start(lane).quotient)
                };
                return seeds[1..].iter().enumerate().all(joins);
            } else if step % steps_per_ray == 0 {
                let ray = step / steps_per_ray;
                (0..lanes).for_each(|lane| starts[lane * length + ray] = start(lane));
            }
        }
        false
    }
}
