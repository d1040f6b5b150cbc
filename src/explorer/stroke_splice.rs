//! The difference between two lists of strokes, so that a step of undo holds only the strokes that it changed.

use std::ops::Range;

use crate::world::Stroke;

/// Replaces one run of a list.
pub(super) struct StrokeSplice {
    replaced: Range<usize>,
    inserted: Vec<Stroke>,
}

impl StrokeSplice {
    pub(super) fn between(from: &[Stroke], to: &[Stroke]) -> Self {
        let is_same = |(a, b): &(&Stroke, &Stroke)| a == b;
        let head = from.iter().zip(to).take_while(is_same).count();
        let tail = from[head..].iter().rev().zip(to[head..].iter().rev()).take_while(is_same).count();
        Self { replaced: head..from.len() - tail, inserted: to[head..to.len() - tail].to_vec() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.inserted.is_empty()
    }

    /// `from` is the list that the splice was made from.
    pub(super) fn applied_to(&self, from: &[Stroke]) -> Vec<Stroke> {
        let (head, tail) = (from.iter().take(self.replaced.start), from.iter().skip(self.replaced.end));
        head.chain(&self.inserted).chain(tail).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::Tool;

    #[test]
    fn a_splice_leads_to_the_other_list_and_holds_only_what_differs() {
        let dabs = |places: &[u8]| -> Vec<Stroke> {
            places.iter().map(|&x| Stroke::new(Tool::Clear, vec![[x.into(), 0.0]], 5.0, 0.0)).collect()
        };
        let cases: [(&[u8], &[u8], usize); 6] = [
            (&[1, 2, 3], &[1, 2, 3], 0),
            (&[1, 2, 3], &[1, 3], 0),
            (&[1, 2, 3], &[1, 9, 3], 1),
            (&[1, 1], &[1, 1, 1], 1),
            (&[], &[4, 5], 2),
            (&[4, 5], &[], 0),
        ];
        for (from, to, held) in cases {
            let splice = StrokeSplice::between(&dabs(from), &dabs(to));
            assert_eq!(splice.applied_to(&dabs(from)), dabs(to));
            assert_eq!((splice.inserted.len(), splice.is_empty()), (held, from == to));
        }
    }
}
