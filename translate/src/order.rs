//! Puts definitions in an order that Coq accepts, and refuses recursion.

use crate::tokens::{refuse, words};
use std::collections::BTreeSet;
use syn::{Ident, Result};

pub struct Definition<'a> {
    pub ident: &'a Ident,
    /// A line that starts with a capital or a bar defines its second word.
    pub text: String,
    /// The functions, constants and constructors of the same file that it refers to.
    pub uses: BTreeSet<String>,
}

impl Definition<'_> {
    fn defines(&self, word: &str) -> bool {
        let mut heads = self.text.lines().filter(|line| !line.starts_with([' ', '#']));
        heads.any(|line| line.split(' ').nth(1) == Some(word))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Started,
    Written,
}

fn write(index: usize, all: &[Definition], states: &mut [State], out: &mut String) -> Result<()> {
    let Definition { ident, text, uses } = &all[index];
    match states[index] {
        State::Waiting => states[index] = State::Started,
        State::Started => return refuse(ident, "recursion"),
        State::Written => return Ok(()),
    }
    // Any other word with no capital is a variable. An assertion uses what the text does not show.
    let shown = words(text).filter(|it| uses.contains(*it) || it.contains(char::is_uppercase));
    for word in shown.chain(uses.iter().map(String::as_str)) {
        let used = all.iter().position(|other| other.defines(word));
        if let Some(used) = used.filter(|&used| used != index || uses.contains(word)) {
            write(used, all, states, out)?;
        }
    }
    states[index] = State::Written;
    out.push_str(&format!("\n{text}\n"));
    Ok(())
}

/// Each comes after those that it mentions.
pub fn in_order(all: &[Definition]) -> Result<String> {
    let (mut states, mut out) = (vec![State::Waiting; all.len()], String::new());
    (0..all.len()).try_for_each(|index| write(index, all, &mut states, &mut out))?;
    Ok(out)
}
