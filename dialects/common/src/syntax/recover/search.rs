//! Tries every slip of one token near an error: one too many, one too few, the wrong one, or two swapped.

use super::draft::{Draft, Edit, Reach, Stop};
use crate::syntax::Syntax;
use crate::syntax::brackets::brace_step;

/// A slip may parse as something else for a while, so this many tokens before the error are suspects too.
const LOOK_BACK: usize = 6;

/// The effort that is left for searching one file.
pub(super) struct Search {
    trials_left: usize,
}

impl Search {
    /// A search that parses the file at most this many times, over all its errors.
    pub(super) fn with_trials(trials_left: usize) -> Search {
        Search { trials_left }
    }

    /// The edits of one token that are worth trying for `stop`, nearest first.
    pub(super) fn edits_near<S: Syntax>(&mut self, draft: &Draft<S>, stop: &Stop) -> Vec<Edit> {
        let layout = draft.layout();
        let mut edits = Vec::new();
        for index in (stop.index.saturating_sub(LOOK_BACK)..=stop.index).rev() {
            if !self.spend_a_trial() {
                break;
            }
            edits.push(Edit::delete(index));
            if !draft.is_end(index + 1) {
                let swapped = vec![layout.text(index + 1).into(), layout.text(index).into()];
                edits.push(Edit { replaced: index..index + 2, with: swapped });
            }
            let expected = draft.expected_at(index);
            edits.extend(expected.samples().map(|text| Edit::insert(index, text)));
            edits.extend(expected.samples().map(|text| Edit::replace(index, text)));
        }

        // A brace that nothing matches would only put the error off until the end of the file.
        let unmatched = layout.unmatched_braces();
        edits.retain(|edit| {
            let removed: isize = edit.replaced.clone().map(|index| brace_step(layout.text(index))).sum();
            let added: isize = edit.with.iter().map(|text| brace_step(text)).sum();
            (unmatched - removed + added).abs() <= unmatched.abs()
        });
        edits
    }

    /// The first of the `edits` that get the parser furthest, if it is a repair and gets past `to_beat`.
    pub(super) fn furthest<S: Syntax>(
        &mut self,
        draft: &Draft<S>,
        stop: &Stop,
        edits: Vec<Edit>,
        mut to_beat: Reach,
    ) -> Option<Edit> {
        let least = draft.reach_of_a_repair(stop);
        let mut best = None;
        for edit in edits {
            if to_beat == Reach::WholeFile || !self.spend_a_trial() {
                break;
            }
            let reach = draft.reach(&edit);
            if reach > to_beat && reach >= least {
                to_beat = reach;
                best = Some(edit);
            }
        }
        best
    }

    fn spend_a_trial(&mut self) -> bool {
        let can_afford = self.trials_left > 0;
        self.trials_left = self.trials_left.saturating_sub(1);
        can_afford
    }
}
