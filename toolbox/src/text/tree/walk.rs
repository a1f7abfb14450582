//! Finds the rows in a tree.
//!
//! A record that names its point is one row. In any other, the members that are said to be points
//! are read; only if there are none are other lists of numbers taken for points.

use super::node::{Content, Node};
use super::{list, record, table};
use crate::columns::{self, Columns, Place};
use crate::number::{Complex, Real};
use crate::row::{Kind, Line, Purpose, Row, Tolerance};
use crate::text::cells::markup::quoted;
use crate::text::cells::named::{self, Layout};
use crate::text::cells::names::{self, Name};
use crate::text::cells::tokens::Token;
use crate::text::notes::Notes;
use std::collections::VecDeque;

/// A wider record is a collection, and its names are those of its points.
const MAX_MEMBERS: usize = columns::MAX_COLUMNS;
/// The members that one note names.
const MAX_NAMED: usize = 8;

/// What the values around a row say of it: all but the point, or why it is none.
type Context = Result<Row, String>;

pub struct Walk {
    is_judged: bool,
    /// For lists that are rows, as `--columns` gives it.
    given: Option<Layout>,
    is_given_used: bool,
    has_rows: bool,
    /// The line of the first value that held anything.
    first: Option<u64>,
    pub ready: VecDeque<Line>,
    pub notes: Notes,
}

fn blank() -> Row {
    Complex { re: Real::ZERO, im: Real::ZERO }.into()
}

/// The row, with what it does not say itself taken from around it.
fn within(outer: &Context, row: Result<Row, String>) -> Result<Row, String> {
    let (outer, mut row) = (outer.as_ref()?, row?);
    if row.label.is_none() {
        (row.label, row.label_from) = (outer.label, outer.label_from.clone());
    }
    if matches!(row.tolerance, Tolerance::Digits) {
        row.tolerance = outer.tolerance.clone();
    }
    if row.angles.is_empty() {
        row.angles = outer.angles.clone();
    }
    Ok(row)
}

fn labelled(outer: &Context, kind: Kind, from: String) -> Context {
    within(outer, Ok(Row { label: Some(kind), label_from: Some(from.into()), ..blank() }))
}

impl Walk {
    pub fn new(purpose: Purpose, columns: Option<Columns>) -> Walk {
        Walk {
            is_judged: purpose == Purpose::Roots,
            given: columns.map(|columns| Layout::new(columns, Vec::new())),
            is_given_used: false,
            has_rows: false,
            first: None,
            ready: VecDeque::new(),
            notes: Notes::default(),
        }
    }

    pub fn take(&mut self, tree: &Node) {
        let is_empty = tree.members().is_empty() || tree.members().iter().any(record::names_points);
        self.first = self.first.or((!is_empty).then_some(tree.line));
        self.value(tree, &Ok(blank()));
    }

    /// Settings alone are no list, not even an empty one.
    pub fn finish(&mut self) {
        if let Some(line) = self.first.filter(|_| !self.has_rows && self.ready.is_empty()) {
            let cause = "no member is a point: name one c, or two re and im";
            self.ready.push_back(Line { line, row: Err(cause.into()) });
        }
        if self.given.is_some() && !self.is_given_used {
            self.notes.once(columns::UNUSED);
        }
    }

    fn emit(&mut self, Line { line, row }: Line, context: &Context) {
        self.has_rows = true;
        self.ready.push_back(Line { line, row: within(context, row) });
    }

    fn value(&mut self, node: &Node, context: &Context) {
        match &node.content {
            Content::Text(_) | Content::Null => self.emit(list::item(node), context),
            Content::List(items) => self.list(node, items, context),
            Content::Piece(items) => items.iter().for_each(|item| self.value(item, context)),
            Content::Record(members) => self.record(node, members, context),
        }
    }

    fn list(&mut self, node: &Node, items: &[Node], context: &Context) {
        let Some((first, rest)) = items.split_first() else { return };
        if items.iter().all(Node::is_single) {
            let row = match &self.given {
                Some(layout) => {
                    self.is_given_used = true;
                    let fields = Vec::from_iter(items.iter().take(MAX_MEMBERS).map(Node::tokens));
                    Some(layout.row(&fields, self.is_judged, |note| self.notes.once(note)))
                }
                None => list::row(items, self.is_judged, &mut self.notes),
            };
            if let Some(row) = row {
                return self.emit(Line { line: node.line, row }, context);
            }
        } else if let Some(kind) = first.text().and_then(record::label_of)
            && !rest.iter().any(Node::is_single)
        {
            // As in `[5, [...]]`.
            self.notes.once("a whole number before a list is taken as the period");
            let context = labelled(context, kind, "the number before the list".into());
            return rest.iter().for_each(|item| self.value(item, &context));
        }
        items.iter().for_each(|item| self.value(item, context));
    }

    fn record(&mut self, node: &Node, members: &[Node], outer: &Context) {
        if let Some(rows) = table::rows(node) {
            return rows.for_each(|row| self.value(&row, outer));
        }
        let outer = record::foreign(node).map_or_else(|| outer.clone(), Err);
        let head = &members[..members.len().min(MAX_MEMBERS)];
        let (place, keys) = (record::place(head), record::keys(head));
        // No column has this place.
        let mut columns = named::around(place.unwrap_or(Place::One(MAX_MEMBERS)), &keys);
        let is_one_point = |node: &Node| {
            node.members().len() <= list::MAX_ROW_ITEMS
                && node.members().iter().all(Node::is_single)
        };
        if !place.is_some_and(|(Place::One(at) | Place::Parts(at, _))| is_one_point(&head[at])) {
            // A radius among the settings of a list may be that of escape.
            (columns.radius, columns.zoom, columns.angles) = (None, None, [None; 4]);
        }
        columns.angles = columns.angles.map(|at| at.filter(|&at| !head[at].is_record()));
        let layout = Layout::of_members(columns, keys);
        let mut fields = vec![Vec::new(); head.len()];
        for at in columns.used().filter(|&at| at < head.len()) {
            fields[at] = head[at].tokens();
        }
        let note = |note| self.notes.once(note);
        let is_read = |at: usize| at < head.len() && columns.used().any(|used| used == at);
        let mut passed = Vec::new();
        match place {
            Some(Place::One(at)) if !head[at].is_single() => {
                let said = layout.annotate(blank(), &fields, self.is_judged, note);
                self.value(&head[at], &within(&outer, said));
            }
            Some(Place::Parts(re, im)) if !head[re].is_single() || !head[im].is_single() => {
                let cause = "Re and Im are not two numbers, nor two lists of one length (and of \
                             at most 50,000 numbers)";
                self.emit(Line { line: head[re].line, row: Err(cause.into()) }, &outer);
            }
            Some(Place::One(at) | Place::Parts(at, _)) => {
                let row = layout.row(&fields, self.is_judged, note);
                self.emit(Line { line: head[at].line, row }, &outer);
            }
            None if record::is_handed_on(head) => {}
            None => {
                let said = layout.annotate(blank(), &fields, false, note);
                let rest = members.iter().enumerate().filter(|(at, member)| {
                    !is_read(*at) || !member.is_single() && record::names_points(member)
                });
                return self
                    .collection(rest.map(|(_, member)| member).collect(), &within(&outer, said));
            }
        }
        layout
            .note()
            .into_iter()
            .filter(|_| place.is_some())
            .for_each(|note| self.notes.once(note));
        for (_, member) in members.iter().enumerate().filter(|(at, _)| !is_read(*at)) {
            match record::lists_records(member) {
                true => self.value(member, &outer.clone().map(|_| blank())),
                false => passed.push(member),
            }
        }
        self.pass_over(&passed);
    }

    /// The members of a record that has no point of its own.
    fn collection(&mut self, members: Vec<&Node>, context: &Context) {
        let is_part = |member: &&&Node| matches!(Name::of_column(&member.key), Name::Re | Name::Im);
        if let Some(part) = members.iter().find(is_part) {
            let limit = ", or the record is too large: give a long table row by row";
            let hint = if members.iter().all(|member| member.is_single()) { "" } else { limit };
            let cause = format!("{} is not one of a pair, Re and Im{hint}", quoted(&part.key));
            return self.emit(Line { line: part.line, row: Err(cause) }, context);
        }
        let are_named: Vec<_> = members.iter().map(|member| record::names_points(member)).collect();
        let has_named = are_named.contains(&true);
        // Keys that start at 0 number the members.
        let is_numbered = members.iter().any(|member| member.key == "0");
        let mut passed = Vec::new();
        for (member, is_named) in members.into_iter().zip(are_named) {
            let kind = record::label_of(&member.key).filter(|_| !is_numbered);
            let is_point = || match member.is_single() {
                true => matches!(&member.cell_tokens()[..], [Token::Value(x)] if x.is_like_root()),
                false => member.has_fraction(),
            };
            let is_wanted = !has_named && !names::is_aside(&member.key) || kind.is_some();
            if !(is_named || is_wanted && is_point()) {
                passed.push(member);
                continue;
            } else if !is_named && kind.is_none() {
                self.notes
                    .once("no member is named as a point, so all that look like one are read");
            }
            match kind {
                Some(kind) => {
                    let from = format!("the name {}", quoted(&member.key));
                    self.value(member, &labelled(context, kind, from));
                }
                None => self.value(member, context),
            }
        }
        self.pass_over(&passed);
    }

    fn pass_over(&mut self, members: &[&Node]) {
        let members = members.iter().filter(|member| member.line > 0);
        let names: Vec<_> = members.take(MAX_NAMED + 1).map(|member| quoted(&member.key)).collect();
        if !names.is_empty() {
            let more = if names.len() > MAX_NAMED { " and more" } else { "" };
            let names = names[..names.len().min(MAX_NAMED)].join(", ");
            self.notes.once(format!("these members are passed over: {names}{more}"));
        }
    }
}
