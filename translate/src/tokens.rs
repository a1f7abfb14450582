//! Code as a sequence of tokens.

use proc_macro2::{Delimiter, Span, TokenTree};
use quote::ToTokens;

pub fn refuse<T>(place: impl ToTokens, what: &str) -> syn::Result<T> {
    Err(syn::Error::new_spanned(place, format!("cannot translate {what}")))
}

/// The text and the place of each token, brackets included. Doc comments are left out.
pub fn located(code: impl ToTokens) -> Vec<(String, Span)> {
    let mut found = vec![];
    for token in code.into_token_stream() {
        let span = token.span();
        // The lexer spells a doc comment as an attribute, whose tokens all lie at the comment.
        if span.source_text().is_some_and(|text| text.starts_with("//")) {
            continue;
        }
        let TokenTree::Group(group) = token else {
            found.push((token.to_string(), span));
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        found.push((open.into(), group.span_open()));
        found.extend(located(group.stream()));
        found.push((close.into(), group.span_close()));
    }
    found
}

pub fn tokens(code: impl ToTokens) -> Vec<String> {
    located(code).into_iter().map(|(text, _)| text).collect()
}

/// Whether a token is a name, a keyword or a literal, and not punctuation.
pub fn is_word(token: &str) -> bool {
    token == "_" || !matches!(token.as_bytes(), [mark] if mark.is_ascii_punctuation())
}

pub fn mentions(code: impl ToTokens, word: &str) -> bool {
    tokens(code).iter().any(|token| token == word)
}

/// The code with no space but one between two words.
pub fn spelling(code: impl ToTokens) -> String {
    let (mut text, mut after_word) = (String::new(), false);
    for token in tokens(code) {
        if after_word && is_word(&token) {
            text.push(' ');
        }
        text += &token;
        after_word = is_word(&token);
    }
    text
}

/// The names in a text of Rust or of Coq.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    parts.filter(|word| !word.is_empty())
}
