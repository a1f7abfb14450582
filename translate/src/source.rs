//! A file of the kernel, and the account of its tokens.
//!
//! Whatever gives a word its meaning takes it, and a word that nothing has taken is an error. So
//! what the translator overlooks, it refuses. Punctuation needs no account: it shapes the syntax
//! tree, of which the translator matches only the forms that it knows.

use crate::tokens::{is_word, located, refuse};
use proc_macro2::{LineColumn, TokenStream};
use quote::ToTokens;
use std::cell::RefCell;
use std::collections::BTreeSet;
use syn::{Error, Result};

pub struct Source {
    /// Within `kernel/src`.
    pub file: String,
    pub text: String,
    pub syntax: syn::File,
    /// As the lexer gave them, since the syntax tree may have dropped some.
    tokens: TokenStream,
    taken: RefCell<BTreeSet<LineColumn>>,
}

/// An error in a file, as a compiler prints it.
pub fn placed(file: &str, cause: &Error) -> String {
    let place = cause.span().start();
    format!("kernel/src/{file}:{}:{}: {cause}", place.line, place.column + 1)
}

impl Source {
    pub fn parse(file: &str, text: String) -> Result<Source> {
        // The compiler may skip such a line as a shebang. This lexer never does.
        let first = text.trim_start_matches('\u{feff}');
        if first.starts_with("#!") && !first.starts_with("#![") {
            return refuse("", "a first line that may be a shebang");
        }
        let tokens: TokenStream = text.parse()?;
        let syntax = syn::parse2(tokens.clone())?;
        Ok(Source { file: file.into(), text, syntax, tokens, taken: RefCell::default() })
    }

    /// Accounts for all of `code`: a single token, or what a closed list or a pin has vouched for.
    pub fn take(&self, code: impl ToTokens) {
        let words = located(code).into_iter().filter(|(text, _)| is_word(text));
        self.taken.borrow_mut().extend(words.map(|(_, span)| span.start()));
    }

    /// The bytes from the first token of `code` to its last.
    pub fn text_of(&self, code: impl ToTokens) -> &str {
        let tokens = located(code);
        match (tokens.first(), tokens.last()) {
            (Some(first), Some(last)) => {
                &self.text[first.1.byte_range().start..last.1.byte_range().end]
            }
            _ => "",
        }
    }

    pub fn require_all_taken(&self) -> Result<()> {
        let (taken, mut tokens) = (self.taken.borrow(), located(&self.tokens).into_iter());
        match tokens.find(|(text, span)| is_word(text) && !taken.contains(&span.start())) {
            Some((text, span)) => {
                Err(Error::new(span, format!("`{text}` is neither translated nor an exception")))
            }
            None => Ok(()),
        }
    }
}
