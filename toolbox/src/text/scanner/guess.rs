//! Which columns of a table hold roots, where no header says.
//!
//! A row such as `6 -1.476014642728 0.00517` may be a period, Re and Im, or a period, a real centre
//! and its size. The first rows are tried in each way, in binary64. This only chooses the columns,
//! and the user is told the choice: what the rows are is judged later, exactly.

use super::header;
use crate::columns::{self, Columns, Place};
use crate::row::{Kind, Row};
use crate::text::cells::named::Layout;
use crate::text::cells::record::{self, Cell};
use crate::text::cells::tokens::{Token, Value};
use crate::text::notes::Notes;
use num_complex::Complex64;

const MAX_ROWS: usize = 24;
const MAX_WIDTH: usize = 16;
/// The highest period of a centre that is tried, and the highest order of a Misiurewicz point.
const MAX_ORDERS: (u32, usize) = (1024, 32);

#[derive(Default)]
pub struct Guess {
    /// Whether points are given as settings `re` and `im`, so that other settings are no points.
    pub has_location: bool,
    /// Whether columns `p` and `q` hold a bulb's rotation number, whose q is the period.
    pub is_rotation: bool,
    /// Columns that hold roots where the usual ones do not, and how many fields a row has.
    layout: Option<(Layout, usize)>,
    note: Option<String>,
}

impl Guess {
    /// The row, if the usual columns are not to be read.
    pub fn row(
        &mut self,
        cells: &[Cell],
        is_judged: bool,
        notes: &mut Notes,
    ) -> Option<Result<Row, String>> {
        let fields = (self.layout.is_some() || self.note.is_some()).then(|| fields(cells))??;
        self.note.take().into_iter().for_each(|note| notes.once(note));
        let (layout, width) = self.layout.as_ref()?;
        if fields.len() != *width {
            return Some(Err(format!(
                "it has {} field(s), but the first rows have {width}",
                fields.len()
            )));
        }
        let row = layout.row(&fields, is_judged, |note| notes.once(note));
        Some(row.map(|row| Row { label: row.label.or(record::label(cells)), ..row }))
    }
}

/// The fields of a row that has numbers and names none of them.
fn fields(cells: &[Cell]) -> Option<Vec<Vec<Token>>> {
    let cells = record::before_name(cells);
    let has_point =
        cells.iter().any(|cell| cell.token.value().is_some_and(|x| x.count().is_none()));
    let is_plain = has_point && cells.iter().all(|cell| cell.key.is_none());
    is_plain.then(|| cells.iter().map(|cell| vec![cell.token.clone()]).collect())
}

/// The first rows of a list.
#[derive(Default)]
pub struct Survey {
    pub has_location: bool,
    /// Rows without a header: their fields, and whether the usual reading makes a root of them.
    rows: Vec<(Vec<Vec<Token>>, bool)>,
    /// For rows under `p` and `q`, whether each is a centre of period q.
    rotations: Vec<bool>,
}

impl Survey {
    pub fn take(&mut self, cells: &[Cell]) {
        let is_wanted = self.rows.len() < MAX_ROWS && cells.len() <= MAX_WIDTH;
        let has_digits = cells.iter().any(|cell| cell.token.value().is_some_and(has_digits));
        if let Some(fields) = fields(cells).filter(|_| is_wanted && has_digits) {
            let is_root = record::row(cells, true).is_ok_and(|(row, _)| kind_of(&row).is_some());
            self.rows.push((fields, is_root));
        }
    }

    pub fn take_named(&mut self, layout: &Layout, row: &Row) {
        if self.rotations.len() < MAX_ROWS && header::is_p_and_q(&layout.columns, &layout.header) {
            let centre = row.label.map(|label| Kind::centre(label.preperiod));
            self.rotations.extend(kind_of(row).map(|kind| Some(kind) == centre));
        }
    }

    pub fn guess(self) -> Guess {
        let is_rotation = is_most(self.rotations.iter().copied());
        let guess = Guess { has_location: self.has_location, is_rotation, ..Guess::default() };
        let Some((columns, width)) = self.other_reading() else { return guess };
        let reading = columns.describe(columns::numbered);
        // Two numbers are Re and Im, whatever else they could be.
        if width == 2 && columns.period.is_none() && columns.angles[0].is_none() {
            let Place::One(at) = columns.point else { return guess };
            let note = format!(
                "the two columns are read as Re and Im, but column {0} alone holds roots: for those, give --columns c={0}",
                at + 1
            );
            return Guess { note: Some(note), ..guess };
        }
        let note = format!(
            "{reading}, as that makes roots of the first rows; no other column is read (see --columns)"
        );
        Guess { layout: Some((Layout::new(columns, Vec::new()), width)), note: Some(note), ..guess }
    }

    /// The first place at which most rows have a root, if the usual reading finds few.
    fn other_reading(&self) -> Option<(Columns, usize)> {
        let width = self.rows.first()?.0.len();
        let usual = self.rows.iter().filter(|(_, is_root)| *is_root).count();
        if 2 * usual > self.rows.len() || self.rows.iter().any(|(row, _)| row.len() != width) {
            return None;
        }
        let places =
            (1..width).map(|im| Place::Parts(im - 1, im)).chain((0..width).map(Place::One));
        let kinds_at = |place| {
            let layout = Layout::new(Columns::of(place), Vec::new());
            let kind = |fields| kind_of(&layout.row(fields, false, drop).ok()?);
            (place, Vec::from_iter(self.rows.iter().map(|(fields, _)| kind(fields))))
        };
        let holds_roots =
            |(_, kinds): &(Place, Vec<Option<Kind>>)| is_most(kinds.iter().map(Option::is_some));
        let (place, kinds) = places.map(kinds_at).find(holds_roots)?;

        // A column is a label if it mostly agrees with the roots.
        let column_of = |part: fn(Kind) -> u32, other: Option<usize>| {
            let agrees = |at: &usize| {
                let found =
                    self.rows.iter().zip(&kinds).filter_map(|(row, kind)| Some((row, (*kind)?)));
                is_most(found.map(|((row, _), kind)| {
                    row[*at][0].value().and_then(Value::integer) == Some(part(kind))
                }))
            };
            let is_free = |at: &usize| {
                Some(*at) != other && !Columns::of(place).used().any(|used| used == *at)
            };
            (0..width).rev().filter(is_free).find(agrees)
        };
        let mut columns = Columns::of(place);
        columns.period = column_of(|kind| kind.period, None);
        if kinds.iter().flatten().any(|kind| !kind.is_centre()) {
            columns.preperiod =
                columns.period.and(column_of(|kind| kind.preperiod, columns.period));
            columns.period = columns.period.filter(|_| columns.preperiod.is_some());
        }
        let mut angles = (0..width).filter(|&at| matches!(self.rows[0].0[at][0], Token::Angle(_)));
        columns.angles = std::array::from_fn(|_| angles.next());
        // Points on an upright line through one real root are no list of roots.
        let is_varied =
            kinds.iter().flatten().any(|kind| Some(*kind) != kinds[0]) || !self.is_constant(place);
        (is_varied || columns.period.is_some() || matches!(place, Place::Parts(..)))
            .then_some((columns, width))
    }

    fn is_constant(&self, place: Place) -> bool {
        let (Place::One(at) | Place::Parts(at, _)) = place;
        let re = |row: &[Vec<Token>]| row[at][0].value()?.parts().next().map(|part| part.to_f64());
        self.rows.iter().all(|(row, _)| re(row) == re(&self.rows[0].0))
    }
}

fn is_most(answers: impl Iterator<Item = bool>) -> bool {
    answers.map(|answer| if answer { 1 } else { -1 }).sum::<i32>() > 0
}

/// Whether a number has enough places to tell a root by.
fn has_digits(value: &Value) -> bool {
    value.parts().any(|part| part.unit().sign().is_ne() && part.unit().span() > 12)
}

/// The type of the root that a row is to its digits, as c or as the parameter r or a, unless the
/// match could be chance.
fn kind_of(row: &Row) -> Option<Kind> {
    let parts = [&row.point.re, &row.point.im];
    parts.iter().all(|part| part.span() < 1 << 16).then_some(())?;
    let [re, im] = parts.map(|part| part.to_f64());
    let radius = 2.0 * row.tolerance_squared().to_f64().sqrt() + 1e-15;
    // Nearly 0 is a centre, but more likely a size or an error.
    (re.hypot(im) > 0.2 && row.tolerance_squared() > 0).then_some(())?;
    let others = [-re, re / 2.0 - re * re / 4.0].into_iter().filter(|_| im == 0.0 && re > 1.0);
    let mut points = others.map(Complex64::from).chain([Complex64::new(re, im)]);
    points.find_map(|c| kind_near(c, radius))
}

/// Follows the orbit and its derivative by c for as long as the disk's image is small.
fn kind_near(c: Complex64, radius: f64) -> Option<Kind> {
    let (mut z, mut slope, mut terms) = (Complex64::ZERO, Complex64::ZERO, Vec::new());
    for order in 1..=MAX_ORDERS.0 {
        (z, slope) = (z * z + c, 2.0 * z * slope + 1.0);
        if !(z.norm() < 2.1 && radius * slope.norm() < 1e-3) {
            return None;
        } else if z.norm() <= radius * slope.norm() {
            return Some(Kind::centre(order));
        } else if terms.len() < MAX_ORDERS.1 {
            let meets = |&(earlier, its_slope): &(Complex64, Complex64)| {
                let speed = (slope - its_slope).norm();
                speed > 0.1 && radius * speed < 1e-5 && (z - earlier).norm() <= radius * speed
            };
            if let Some(at) = terms.iter().position(meets) {
                return Some(Kind { preperiod: at as u32 + 1, period: order - at as u32 - 1 });
            }
            terms.push((z, slope));
        }
    }
    None
}
