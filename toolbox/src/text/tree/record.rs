//! What the names of a record's members say.

use super::node::{Content, Node};
use crate::columns::Place;
use crate::row::Kind;
use crate::text::cells::names::{self, Name};
use crate::text::cells::{label, named};
use crate::text::formula;

/// Words that name a list of points.
const LISTS: [&str; 12] = [
    "roots",
    "points",
    "centres",
    "centers",
    "nuclei",
    "zeros",
    "zeroes",
    "solutions",
    "locations",
    "parameters",
    "atoms",
    "data",
];
/// The name of the member that stands for a point which has been handed on.
const HANDED_ON: &str = "\0";
/// The members that are kept of a record that is handed on in pieces.
const MAX_LASTING: usize = 16;

pub fn keys(members: &[Node]) -> Vec<String> {
    members.iter().map(|member| member.key.clone()).collect()
}

/// The members that hold the record's own point, or its points.
pub fn place(members: &[Node]) -> Option<Place> {
    named::place(&keys(members)).filter(|place| match *place {
        Place::One(at) if members[at].is_single() => {
            members[at].tokens().iter().any(|token| token.is_number())
        }
        Place::One(_) => true,
        // Not the x and y of a pixel, nor the a and b of a colour.
        Place::Parts(re, im) => match Name::of_column(&members[re].key) {
            Name::X => [re, im].iter().all(|&at| !is_pixel(&members[at])),
            Name::Re => true,
            _ => !members.iter().any(|member| member.key == "g"),
        },
    })
}

fn is_pixel(node: &Node) -> bool {
    node.text().and_then(|text| text.parse::<u32>().ok()).is_some_and(|number| number > 2)
}

pub fn is_handed_on(members: &[Node]) -> bool {
    members.iter().any(|member| member.key == HANDED_ON)
}

/// The label in a name such as `5`, `Hyp(5)` or `period_5`.
pub fn label_of(key: &str) -> Option<Kind> {
    let period = key.parse().ok().filter(|&period| period > 0);
    period.map(Kind::centre).or_else(|| label::stated_in(key))
}

/// Whether a value is said to be points, or has such a value within it.
pub fn names_points(node: &Node) -> bool {
    let is_list = |word: &str| LISTS.iter().any(|list| word.eq_ignore_ascii_case(list));
    let is_list = !node.is_record() && names::words(&node.key).any(is_list);
    !node.is_single()
        && !names::is_aside(&node.key)
        && (is_list
            || label_of(&node.key).is_some()
            || (node.is_record() && place(node.members()).is_some())
            || node.members().iter().any(names_points))
}

/// Whether it is a list of records that have points, such as a component's children.
pub fn lists_records(node: &Node) -> bool {
    let has_point = |item: &Node| item.is_record() && place(item.members()).is_some();
    !node.is_record() && !names::is_aside(&node.key) && node.members().iter().any(has_point)
}

/// Why the record's points are not of z^2 + c, if a setting of its own shows that, or one in a
/// member that holds no point.
pub fn foreign(node: &Node) -> Option<String> {
    node.members().iter().find_map(|member| match member.text() {
        Some(text) => formula::foreign(&member.key, text),
        None if member.is_record() || member.key == "formula" => {
            (!names_points(member)).then(|| foreign(member))?
        }
        None => None,
    })
}

fn is_label(member: &Node) -> bool {
    matches!(Name::of_column(&member.key), Name::Period | Name::Preperiod | Name::Kind)
}

/// Of the members so far, those that the later ones depend on.
pub fn lasting(members: &[Node]) -> Vec<Node> {
    let has_point = is_handed_on(members)
        || place(members)
            .is_some_and(|(Place::One(at) | Place::Parts(at, _))| members[at].is_single());
    let mark = Node { line: 0, key: HANDED_ON.into(), content: Content::Null };
    let lasts = |member: &&Node| {
        let is_letter = matches!(Name::of(&member.key), Name::PeriodLetter | Name::PreperiodLetter);
        let is_setting = |text| formula::foreign(&member.key, text).is_some();
        let text = member.text().filter(|text| text.len() < 64);
        text.is_some_and(|text| is_label(member) || is_letter || is_setting(text))
    };
    // Line 0 tells them from the members that come later.
    let kept = members.iter().filter(lasts).map(|member| Node { line: 0, ..member.clone() });
    has_point.then_some(mark).into_iter().chain(kept).take(MAX_LASTING).collect()
}

/// Whether a record that was handed on in pieces has a label that its first rows have missed.
pub fn has_late_label(record: &Node) -> bool {
    record.members().iter().any(|member| member.line > 0 && is_label(member))
}
