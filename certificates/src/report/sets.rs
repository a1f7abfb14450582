//! A list of sets, spelled as ranges: the SPEC of `--sets` and of a report's claim.

use mandelcert_kernel::Set;
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

/// The database of Mihalache and Vigneron.
const PAPER: &str = "hyp:1..41,mis:3..35";
const GRAMMAR: &str = "expected hyp:N, hyp:A..B, mis:A..B (orders), mis:L-N (one set) or paper";

/// Some sets, each once. It prints as the shortest SPEC of ranges that names them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sets(BTreeSet<Set>);

impl Sets {
    /// In the order of [`Set`]: Hyp by period, then Mis by preperiod and period.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Set> + Clone + '_ {
        self.0.iter().copied()
    }

    /// Whether `set` is one of them.
    pub fn contains(&self, set: Set) -> bool {
        self.0.contains(&set)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that are not in `other`.
    pub fn without(&self, other: &Sets) -> Sets {
        Sets(&self.0 - &other.0)
    }

    /// The roots of them all, in the whole plane.
    pub fn roots(&self) -> u128 {
        self.iter().map(|set| u128::from(set.count())).sum()
    }
}

impl FromIterator<Set> for Sets {
    fn from_iter<I: IntoIterator<Item = Set>>(sets: I) -> Sets {
        Sets(sets.into_iter().collect())
    }
}

/// The sets of one family that have this order.
fn of_order(family: &str, order: u32) -> impl Iterator<Item = Set> {
    let preperiods = if family == "hyp" { 0..1 } else { 2..order };
    preperiods.flat_map(move |l| if l == 0 { Set::hyp(order) } else { Set::mis(l, order - l) })
}

fn item(text: &str) -> Result<Vec<Set>, String> {
    if text == "paper" {
        return Ok(PAPER.parse::<Sets>()?.iter().collect());
    }
    let number = |digits: &str| match digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true if !digits.is_empty() => Ok(digits.parse().unwrap_or(u32::MAX)),
        _ => Err(GRAMMAR),
    };
    let (family, numbers) = text.split_once(':').ok_or(GRAMMAR)?;
    let (least, what) = match (family, numbers.split_once('-')) {
        ("mis", Some((l, n))) => {
            return Ok(vec![Set::mis(number(l)?, number(n)?).map_err(|cause| cause.to_string())?]);
        }
        ("mis", _) => (3, "an order of Mis (preperiod plus period)"),
        ("hyp", _) => (1, "a period"),
        _ => return Err(GRAMMAR.into()),
    };
    let (first, last) = numbers.split_once("..").unwrap_or((numbers, numbers));
    let (first, last) = (number(first)?, number(last)?);
    if first > last {
        return Err("the range is empty: give the smaller number first".into());
    }
    if first < least || last > Set::MAX_ORDER {
        return Err(format!("{what} must be from {least} to {}", Set::MAX_ORDER));
    }
    Ok((first..=last).flat_map(|order| of_order(family, order)).collect())
}

impl FromStr for Sets {
    type Err = String;

    /// The result is never empty.
    fn from_str(spec: &str) -> Result<Sets, String> {
        let mut sets = BTreeSet::new();
        for text in spec.split(',').map(str::trim) {
            sets.extend(item(text).map_err(|cause| format!("{text:?}: {cause}"))?);
        }
        Ok(Sets(sets))
    }
}

impl fmt::Display for Sets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = Vec::new();
        for (family, least) in [("hyp", 1), ("mis", 3)] {
            let whole = |order: &u32| of_order(family, *order).all(|set| self.contains(set));
            let mut orders = (least..=Set::MAX_ORDER).peekable();
            while let Some(first) = orders.next() {
                if whole(&first) {
                    items.push(match std::iter::from_fn(|| orders.next_if(whole)).last() {
                        None if family == "hyp" => format!("hyp:{first}"),
                        last => format!("{family}:{first}..{}", last.unwrap_or(first)),
                    });
                } else {
                    let some = of_order(family, first).filter(|set| self.contains(*set));
                    items.extend(some.map(|s| format!("mis:{}-{}", s.preperiod(), s.period())));
                }
            }
        }
        f.write_str(&items.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_paper_has_602_sets() {
        let paper: Sets = "paper".parse().unwrap();
        assert_eq!((paper.len(), paper.roots()), (602, 2_725_023_424_662));
        assert_eq!(paper.to_string(), PAPER);
        assert_eq!("hyp:1..64,mis:3..64".parse::<Sets>().unwrap().len(), 64 + 62 * 63 / 2);
    }

    #[test]
    fn a_gap_shows_in_the_ranges() {
        for (spec, printed) in [
            ("hyp:8..9, hyp:1..6,hyp:3,hyp:11", "hyp:1..6,hyp:8..9,hyp:11"),
            ("mis:03-16,mis:2-1,mis:2-2,mis:3-1,mis:2-3", "mis:3..4,mis:2-3,mis:3-16"),
            ("mis:64,hyp:64", "hyp:64,mis:64..64"),
        ] {
            let sets: Sets = spec.parse().unwrap();
            assert_eq!(sets.to_string(), printed);
            assert_eq!(printed.parse(), Ok(sets));
        }
    }

    #[test]
    fn a_bad_item_is_named_with_its_cause() {
        for (spec, cause) in [
            ("", "\"\": expected hyp:N"),
            ("hyp:1,", "\"\": expected hyp:N"),
            ("mis:3,16", "\"16\": expected hyp:N"),
            ("hyp:1-5", "expected hyp:N"),
            ("hyp:+1", "expected hyp:N"),
            ("hyp:1..", "expected hyp:N"),
            ("hyp:5..4", "the range is empty"),
            ("hyp:0..4", "from 1 to 64"),
            ("hyp:1..99999999999", "from 1 to 64"),
            ("mis:2..4", "from 3 to 64"),
            ("mis:1-4", "the preperiod must be at least 2"),
        ] {
            let error = spec.parse::<Sets>().unwrap_err();
            assert!(error.contains(cause), "{spec}: {error}");
        }
    }
}
