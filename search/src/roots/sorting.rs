//! Sorts points that lie close together, first by the leading bits of Re that differ.

use mandelcert_kernel::Point;

/// The bits that each of the two passes of a radix sort looks at.
const DIGIT: u32 = 11;

/// The least and the greatest.
pub fn extremes(values: impl Iterator<Item = u128>) -> (u128, u128) {
    values.fold((u128::MAX, 0), |(least, greatest), x| (x.min(least), x.max(greatest)))
}

/// The place of a point in some list, and the leading bits of its Re.
#[derive(Clone, Copy, Default)]
struct Word {
    leading: u32,
    place: u32,
}

/// Places in a list, in the order of their points.
#[derive(Default)]
pub struct Sorted {
    words: Vec<Word>,
    spare: Vec<Word>,
}

impl Sorted {
    /// Sorts the places under `count` that have a point. Returns whether those points are distinct.
    #[inline(always)]
    pub fn sort(&mut self, count: usize, point: impl Fn(usize) -> Option<Point>) -> bool {
        let (left, right) = extremes((0..count).filter_map(&point).map(|point| point.re));
        let alike = right.saturating_sub(left).leading_zeros().min(127);
        self.words.clear();
        for place in 0..count {
            if let Some(Point { re, .. }) = point(place) {
                let leading = ((re - left) << alike >> (128 - 2 * DIGIT)) as u32;
                self.words.push(Word { leading, place: place as u32 });
            }
        }
        self.sort_by_digit(0);
        self.sort_by_digit(DIGIT);
        let (point, mut distinct) = (|word: &Word| point(word.place as usize), true);
        for tie in self.words.chunk_by_mut(|a, b| a.leading == b.leading) {
            if tie.len() > 1 {
                tie.sort_unstable_by_key(point);
                distinct &= tie.windows(2).all(|two| point(&two[0]) != point(&two[1]));
            }
        }
        distinct
    }

    /// Words with the same digit keep their order.
    fn sort_by_digit(&mut self, from_bit: u32) {
        let digit = |word: &Word| (word.leading >> from_bit) as usize % (1 << DIGIT);
        let (mut next, mut before) = ([0u32; 1 << DIGIT], 0);
        self.words.iter().for_each(|word| next[digit(word)] += 1);
        next.iter_mut().for_each(|count| (*count, before) = (before, before + *count));
        self.spare.resize(self.words.len(), Word::default());
        for word in &self.words {
            let next = &mut next[digit(word)];
            self.spare[*next as usize] = *word;
            *next += 1;
        }
        std::mem::swap(&mut self.words, &mut self.spare);
    }

    pub fn places(&self) -> impl ExactSizeIterator<Item = usize> {
        self.words.iter().map(|word| word.place as usize)
    }
}
