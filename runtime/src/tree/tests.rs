//! Random trees, checked against plain recursion over their children.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use fastrand::Rng;

use super::{Labels, Node, Shape, Skips, Tree, TreeBuilder};

type TestNode<'a> = Node<'a, 'a, u16>;

const fn shape(is_hidden: bool, collapses: bool) -> Shape {
    Shape { is_hidden, collapses, leaf: None }
}

static PLAIN: Labels<u16> = Labels {
    rules: &[0, 1, 2, 3],
    rule_names: &["kept", "hidden", "collapsing", "both"],
    token_names: &["T"],
    skip_names: &[],
    shapes: &[],
    needs_pass: true,
    is_lazy: false,
};
static SHAPED: Labels<u16> = Labels {
    shapes: &[shape(false, false), shape(true, false), shape(false, true), shape(true, true)],
    ..PLAIN
};

/// Makes up a text, and feeds a builder as its parser would. `x` is a token, and `?` a dropped one.
struct Sample {
    rng: Rng,
    is_damaged: bool,
    builder: TreeBuilder,
    text: String,
    last_end: usize,
    /// The tree without the dropped tokens, as it prints.
    printed: String,
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (is_damaged, text) = (rng.bool(), " ".repeat(rng.usize(..2)));
        let (builder, printed) = Default::default();
        let mut sample = Self { rng, is_damaged, builder, text, last_end: 0, printed };
        sample.maybe_drop();
        sample.rule(4);
        sample.maybe_drop();
        sample
    }

    fn write(&mut self, token: &str) -> (usize, usize) {
        let start = self.text.len();
        self.text += token;
        self.text += &" ".repeat(self.rng.usize(..3));
        (start, start + token.len())
    }

    fn maybe_drop(&mut self) {
        while self.is_damaged && self.rng.u8(..6) == 0 {
            let (start, end) = self.write("?");
            self.builder.dropped(1, start, end);
        }
    }

    fn token(&mut self) {
        let (start, end) = self.write("x");
        self.builder.leaf(0, start, end);
        self.last_end = end;
        self.printed += "\"x\"";
    }

    fn rule(&mut self, depth: usize) {
        let (rule, mark) = (self.rng.u16(..4), self.builder.mark());
        let first = self.printed.len();
        self.printed += &format!("({}", PLAIN.rule_names[usize::from(rule)]);
        for _ in 0..self.rng.usize(..4) {
            self.maybe_drop();
            self.printed += " ";
            match self.rng.u8(..8) {
                0 if self.is_damaged => {
                    self.builder.missing_token(0);
                    self.printed += "(MISSING T)";
                }
                1 if self.is_damaged => {
                    self.builder.missing_rule(1);
                    self.printed += "(MISSING hidden)";
                }
                3.. if depth > 0 => self.rule(depth - 1),
                _ => self.token(),
            }
            self.maybe_drop();
        }
        // A rule that is supplied whole has a test of its own.
        if self.printed[first..].contains("MISSING") && !self.printed[first..].contains('x') {
            self.printed += " ";
            self.token();
        }
        self.printed += ")";
        self.builder.node(rule, mark, self.last_end, self.text.len());
    }
}

/// Calls `check` with each tree, the same tree shaped, and the printed form of its sentence.
fn for_samples(check: impl Fn(&Tree<'_, u16>, &Tree<'_, u16>, &str)) {
    for seed in 0..1500 {
        let (Sample { builder, text, printed, .. }, again) = (Sample::new(seed), Sample::new(seed));
        let plain = builder.finish(&text, &PLAIN, Skips::Listed(Vec::new()));
        check(&plain, &again.builder.finish(&text, &SHAPED, Skips::Listed(Vec::new())), &printed);
    }
}

fn below(node: TestNode<'_>) -> impl Iterator<Item = TestNode<'_>> {
    node.walk().map(|(node, _)| node)
}

fn tokens_of_input(node: TestNode<'_>) -> Vec<TestNode<'_>> {
    below(node).filter(|node| node.token().is_some() && !node.is_missing()).collect()
}

#[test]
fn parents_and_siblings_agree_with_children() {
    for_samples(|plain, shaped, _| {
        for tree in [plain, shaped] {
            assert_eq!(tree.root().parent(), None);
            let placed = |node| Option::map(node, |node: TestNode<'_>| (node.index, node.span()));
            for parent in below(tree.root()) {
                let children: Vec<_> = parent.children().collect();
                for (place, child) in children.iter().enumerate() {
                    let previous = children[..place].last().copied();
                    assert_eq!(placed(child.parent()), placed(Some(parent)), "{tree}");
                    assert_eq!(placed(child.previous_sibling()), placed(previous), "{tree}");
                    let next = children.get(place + 1).copied();
                    assert_eq!(placed(child.next_sibling()), placed(next), "{tree}");
                }
                let first_kept = children.iter().find(|child| child.rule() == Some(0));
                assert_eq!(parent.child(0), first_kept.copied());
            }
        }
    });
}

#[test]
fn covering_gives_the_smallest_node() {
    for_samples(|_, tree, _| {
        let places = 0..tree.text.len().min(20) + 2;
        for (start, end) in places.clone().flat_map(|a| places.clone().map(move |b| (a, b))) {
            let holds = |node: &TestNode<'_>| {
                node.span().start <= start && start <= end && end <= node.span().end
            };
            let lowest = below(tree.root())
                .filter(|node| holds(node) && !node.children().any(|c| holds(&c)));
            let smallest = lowest.min_by_key(|node| (node.span().len(), usize::MAX - node.index));
            assert_eq!(tree.covering(start..end), smallest, "{start}..{end} of {tree}");
        }
    });
}

#[test]
fn spans_run_from_token_to_token_and_no_byte_is_lost() {
    for_samples(|plain, shaped, _| {
        for tree in [plain, shaped] {
            let mut copy = String::new();
            for node in below(tree.root()) {
                let (tokens, skipped) =
                    (tokens_of_input(node), Vec::from_iter(node.skipped_before()));
                if let (Some(first), Some(last)) = (tokens.first(), tokens.last()) {
                    assert_eq!(node.span(), first.span().start..last.span().end, "{tree}");
                    assert_eq!(skipped, Vec::from_iter(first.skipped_before()), "{tree}");
                } else {
                    assert!(node.span().is_empty() && skipped.is_empty(), "{tree}");
                }
                let edges =
                    node.children().flat_map(|child| [child.span().start, child.span().end]);
                let edges = [node.span().start].into_iter().chain(edges).chain([node.span().end]);
                assert!(edges.is_sorted(), "{tree}");
                if node.token().is_some() {
                    copy.extend(skipped.iter().map(|piece| piece.text()).chain([node.text()]));
                }
            }
            copy.extend(tree.skipped_at_end().map(|piece| piece.text()));
            assert_eq!(copy, tree.text);
        }
    });
}

#[test]
fn dropped_tokens_lie_inside_no_edge() {
    for_samples(|tree, _, printed| {
        let without_errors = tree.to_string().replace(r#" "?""#, "").replace(" (ERROR)", "");
        assert_eq!(without_errors, printed);
        for node in below(tree.root()).skip(1).filter(|node| node.rule().is_some()) {
            let leaves = below(node).filter(|node| node.token().is_some() || node.is_missing());
            let leaves: Vec<_> = leaves.map(Node::token).collect();
            assert!(
                ![leaves.first(), leaves.last()].contains(&Some(&Some("invalid text"))),
                "{tree}"
            );
        }
    });
}

#[test]
fn a_missing_node_is_after_the_last_token_unless_it_starts_a_node() {
    for_samples(|tree, _, _| {
        for missing in below(tree.root()).filter(|node| node.is_missing()) {
            let outwards = core::iter::successors(Some(missing), |node| node.parent());
            let near = outwards.map(tokens_of_input).find(|tokens| !tokens.is_empty());
            let place = near.map_or(tree.text.len(), |tokens| {
                let before = tokens.iter().rfind(|token| token.index < missing.index);
                before.map_or(tokens[0].span().start, |token| token.span().end)
            });
            assert_eq!(missing.span(), place..place, "{tree}");
        }
    });
}

/// What stands for `node` in the shaped tree: each node's text, and whether it is a rule's.
fn shaped(node: TestNode<'_>) -> Vec<(String, bool)> {
    let Some(rule) = node.rule().map(usize::from).filter(|_| !node.is_missing()) else {
        return alloc::vec![(node.to_string(), node.rule().is_some())];
    };
    let children: Vec<_> = node.children().flat_map(shaped).collect();
    let Shape { is_hidden, collapses, .. } = SHAPED.shapes[rule];
    if is_hidden && node.parent().is_some() || collapses && matches!(children[..], [(_, true)]) {
        return children;
    }
    let children: String = children.iter().flat_map(|(text, _)| [" ", text]).collect();
    alloc::vec![(format!("({}{children})", PLAIN.rule_names[rule]), true)]
}

#[test]
fn hidden_rules_vanish_and_lone_parents_collapse() {
    for_samples(|plain, tree, _| assert_eq!(shaped(plain.root()), [(tree.to_string(), true)]));
}

#[test]
fn a_rule_of_supplied_tokens_is_one_missing_node_unless_it_is_hidden() {
    let printed = |inner: u16| {
        let mut builder = TreeBuilder::default();
        builder.leaf(0, 0, 1);
        builder.missing_token(0);
        builder.missing_token(0);
        builder.node(inner, 1, 0, 0);
        builder.node(0, 0, 0, 0);
        builder.finish("x", &SHAPED, Skips::Listed(Vec::new())).to_string()
    };
    assert_eq!(printed(2), r#"(kept "x" (MISSING collapsing))"#);
    assert_eq!(printed(1), r#"(kept "x" (MISSING T) (MISSING T))"#);
}
