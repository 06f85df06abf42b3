//! Dropping what takes part in no sentence.

use crate::Grammar;
use crate::analysis::{Shortest, reachable};

/// Removes the alternatives that cannot finish, and empties the rules that no start rule reaches.
/// Ids stay as they are.
pub fn prune(grammar: &mut Grammar) {
    drop_unproductive(grammar);
    let reachable = reachable(grammar);
    for rule in grammar.rules().filter(|&rule| !reachable[rule]) {
        grammar[rule].alternatives.clear();
    }
}

/// Removes the alternatives that cannot finish.
pub(crate) fn drop_unproductive(grammar: &mut Grammar) {
    let shortest = Shortest::new(grammar);
    for rule in grammar.rules() {
        grammar[rule].alternatives.retain(|symbols| {
            let mut used = symbols.iter().filter_map(|symbol| symbol.rule());
            used.all(|used| shortest.is_productive(used))
        });
    }
}
