//! What both jobs use: files, failures and words.

pub mod failure;
pub mod files;
pub mod judgement;
pub mod places;
pub mod superseded;
pub mod threads;
pub mod walk;
pub mod words;
