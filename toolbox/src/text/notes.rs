//! What a reader has passed over or assumed, for the user to see.

/// More would drown the output, and take memory without bound.
const MAX_NOTES: usize = 100;

#[derive(Default)]
pub struct Notes {
    all: Vec<String>,
    handed_out: usize,
}

impl Notes {
    /// Adds a note, unless it has been made before.
    pub fn once(&mut self, text: impl AsRef<str>) {
        let text = text.as_ref();
        if self.all.len() <= MAX_NOTES && !self.all.iter().any(|known| known == text) {
            let is_full = self.all.len() == MAX_NOTES;
            self.all.push(if is_full { "further notes are left out" } else { text }.to_owned());
        }
    }

    /// The notes since the last call.
    pub fn take(&mut self) -> Vec<String> {
        self.all[std::mem::replace(&mut self.handed_out, self.all.len())..].to_vec()
    }
}
