//! What each column of a table holds, as its header or `--columns` says.

use std::str::FromStr;

/// Only so many columns can be named.
pub const MAX_COLUMNS: usize = 1024;
/// The note for a list that has no columns.
pub const UNUSED: &str = "it is no table, so --columns does not apply to it";

/// The columns that hold a point. All columns count from 0 here, and from 1 in messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Parts(usize, usize),
    /// A real or complex number.
    One(usize),
}

/// Up to four columns of one meaning.
pub type Several = [Option<usize>; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub point: Place,
    pub period: Option<usize>,
    pub preperiod: Option<usize>,
    pub radius: Option<usize>,
    pub zoom: Option<usize>,
    /// Text that may state a type, such as `Mis(3,2)` or `period 5 island`.
    pub names: Several,
    /// External angles.
    pub angles: Several,
}

impl Columns {
    pub fn of(point: Place) -> Columns {
        let (names, angles) = ([None; 4], [None; 4]);
        Columns { point, period: None, preperiod: None, radius: None, zoom: None, names, angles }
    }

    /// The columns that are read.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let (re, im) = match self.point {
            Place::Parts(re, im) => (re, Some(im)),
            Place::One(at) => (at, None),
        };
        let single = [Some(re), im, self.period, self.preperiod, self.radius, self.zoom];
        single.into_iter().chain(self.names).chain(self.angles).flatten()
    }

    /// As in `column 2 ("c") is taken as the point, column 1 ("n") as the period`.
    pub fn describe(&self, name: impl Fn(usize) -> String) -> String {
        let mut roles = match self.point {
            Place::Parts(re, im) => vec![(Some(re), "Re"), (Some(im), "Im")],
            Place::One(at) => vec![(Some(at), "the point")],
        };
        roles.extend([(self.preperiod, "the preperiod"), (self.period, "the period")]);
        roles.extend([(self.radius, "the radius"), (self.zoom, "the zoom")]);
        roles.extend(self.angles.map(|at| (at, "external angles")));
        let roles = roles.into_iter().filter_map(|(at, role)| Some((name(at?), role)));
        let verbs = std::iter::once(" is taken").chain(std::iter::repeat(""));
        let parts = roles.zip(verbs).map(|((at, role), verb)| format!("{at}{verb} as {role}"));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// Where the period and the preperiod stand, if there is a period.
    pub fn label_from(&self, name: impl Fn(usize) -> String) -> Option<String> {
        let period = name(self.period?);
        Some(match self.preperiod.map(name) {
            Some(preperiod) => format!("{preperiod} as the preperiod and {period} as the period"),
            None => period,
        })
    }
}

pub fn numbered(at: usize) -> String {
    format!("column {}", at + 1)
}

/// `period,re,im,-` names the columns in order; `re=2,im=3` by number; `2,3` is Re and Im, and `2`
/// the point.
impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Columns, String> {
        let number = |text: &str| {
            let number = text.trim().parse().ok().filter(|at| (1..=MAX_COLUMNS).contains(at));
            number.map(|at: usize| at - 1).ok_or(format!("{text:?} is no column from 1 to 1,024"))
        };
        let items: Vec<_> = text.split(',').map(|item| item.trim().to_lowercase()).collect();
        let (mut found, mut re, mut im) = (Columns::of(Place::One(0)), None, None);
        let mut taken = Vec::new();
        for (position, item) in items.iter().enumerate().take(MAX_COLUMNS) {
            let is_number = item.starts_with(|letter: char| letter.is_ascii_digit());
            let (role, at) = match item.split_once('=') {
                Some((role, at)) => (role.trim(), number(at)?),
                None if is_number && position < 2 => (["re", "im"][position], number(item)?),
                None => (item.as_str(), position),
            };
            let slots = match role {
                "" | "-" | "_" | "skip" | "index" | "size" => continue,
                "re" | "real" | "x" | "c" | "point" => std::slice::from_mut(&mut re),
                "im" | "imag" | "y" => std::slice::from_mut(&mut im),
                "period" => std::slice::from_mut(&mut found.period),
                "preperiod" => std::slice::from_mut(&mut found.preperiod),
                "radius" => std::slice::from_mut(&mut found.radius),
                "zoom" => std::slice::from_mut(&mut found.zoom),
                "type" | "name" => &mut found.names[..],
                "angle" | "angles" => &mut found.angles[..],
                _ => {
                    return Err(format!(
                        "{role:?} is none of re, im, c, period, preperiod, type, angle, radius, \
                         zoom, and - for a column that is not read"
                    ));
                }
            };
            let free = slots.iter_mut().find(|slot| slot.is_none());
            *free.ok_or(format!("{role} is given too often"))? = Some(at);
            if taken.contains(&at) {
                return Err(format!("column {} is given two meanings", at + 1));
            }
            taken.push(at);
        }
        if found.preperiod.is_some() && found.period.is_none() {
            return Err("a preperiod needs a period".into());
        } else if found.radius.is_some() && found.zoom.is_some() {
            return Err("give a radius or a zoom, not both".into());
        }
        let re = re.ok_or("no column holds the point: name re and im, or c")?;
        Ok(Columns { point: im.map_or(Place::One(re), |im| Place::Parts(re, im)), ..found })
    }
}
