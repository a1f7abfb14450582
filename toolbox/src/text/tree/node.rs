//! A value of JSON or TOML, with its numbers as they are written.

use crate::text::cells::markup;
use crate::text::cells::record::MISSING;
use crate::text::cells::tokens::{self, Token};

pub const MAX_DEPTH: usize = 32;
/// The characters of a name that are kept. Each row of a table has a copy.
pub const MAX_KEY_CHARS: usize = 200;
pub const TOO_DEEP: &str = "the brackets are too deep";

#[derive(Clone)]
pub struct Node {
    pub line: u64,
    /// Its name in the record around it. In a list it is empty.
    pub key: String,
    pub content: Content,
}

#[derive(Clone)]
pub enum Content {
    /// A number, a string, `true` or `false`.
    Text(String),
    Null,
    List(Vec<Node>),
    /// Some items of a list that is too long to hold.
    Piece(Vec<Node>),
    Record(Vec<Node>),
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text) } else { None }
    }

    /// The members of a record, or the items of a list.
    pub fn members(&self) -> &[Node] {
        match &self.content {
            Content::List(members) | Content::Piece(members) | Content::Record(members) => members,
            Content::Text(_) | Content::Null => &[],
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.members().iter().find(|member| member.key == key)
    }

    pub fn is_single(&self) -> bool {
        matches!(self.content, Content::Text(_) | Content::Null)
    }

    pub fn is_record(&self) -> bool {
        matches!(self.content, Content::Record(_))
    }

    /// The tokens of a single value, or of those in a list.
    pub fn tokens(&self) -> Vec<Token> {
        match &self.content {
            Content::Text(text) => tokens::of(&markup::plain(text.as_bytes()), true, self.line),
            Content::List(items) => items
                .iter()
                .filter(|item| item.is_single())
                .take(64)
                .flat_map(Node::tokens)
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The tokens of an item of a list: its numbers, or else one word.
    pub fn cell_tokens(&self) -> Vec<Token> {
        let Some(text) = self.text() else { return vec![Token::Junk(MISSING.into())] };
        let mut found = Vec::new();
        tokens::string(&markup::plain(text.as_bytes()), self.line, &mut found);
        found
    }

    /// Whether it holds a number that is not whole. Sizes, counts and addresses have none.
    pub fn has_fraction(&self) -> bool {
        let is_fraction =
            |token: &Token| token.value().is_some_and(|x| x.is_rounded() || !x.is_real());
        match self.text() {
            Some(_) => self.cell_tokens().iter().any(is_fraction),
            None => self.members().iter().any(Node::has_fraction),
        }
    }
}
