//! `#[node]`, `#[views]`, node ids and owned trees.

use std::collections::HashSet;

use leftward::{Node, OwnedTree};

leftward::grammar! {
    #[tree]
    #[views]
    #[recover]
    mod code {
        skip " +";
        token ID = "[a-z]+";
        token DIGIT = "[0-9]";
        pub file = items:item*;
        #[hidden] item = function | constant;
        function = "fn" name:ID parameters result:(":" ID)? "=" body:e ";";
        #[hidden] parameters = "(" names:ID ** "," ")";
        constant = "const" first:ID? "," second:ID? "=" digits:DIGIT*<2> rest:DIGIT* tags:list<"#">? ";";
        list<T> = "[" members:T ++ "," "]";
        e = #[node(name)] ID | #[node(time)] value:clock | #[node(group)] "(" inner:e ")"
            > #[node(binary)] left:e op:"*" right:e
            > #[right] #[node(binary)] left:e op:("+" | "-") right:e;
        #[raw] #[text] clock = "@" DIGIT ":" DIGIT;
    }
}

use code::view::{Constant, E, File, Function, Item};

fn texts<'a, R: Copy + 'static>(nodes: impl IntoIterator<Item = Node<'a, 'a, R>>) -> String {
    nodes.into_iter().map(Node::text).collect::<Vec<_>>().join(" ")
}

fn bracketed(e: Option<E>) -> String {
    match e {
        None => "_".to_owned(),
        Some(E::Name(name)) => name.node().text().to_owned(),
        Some(E::Time(time)) => texts(time.value()),
        Some(E::Group(group)) => bracketed(group.inner()),
        Some(E::Binary(it)) => {
            format!("[{} {} {}]", bracketed(it.left()), texts(it.op()), bracketed(it.right()))
        }
    }
}

fn function<'a>(tree: &'a leftward::Tree<'a, code::Rule>) -> Function<'a, 'a> {
    let Some(Item::Function(function)) = File::cast(tree.root()).unwrap().items().next() else {
        panic!("{tree}")
    };
    function
}

#[test]
fn an_alternative_names_its_node() {
    let tree = code::file("fn f() = a * b;").unwrap();
    let body = function(&tree).body().unwrap().node();
    assert_eq!(body.to_string(), r#"(binary (name "a") "*" (name "b"))"#);
    assert_eq!(body.rule(), Some(code::Rule::binary));
    assert!(E::cast(body).is_some() && Function::cast(body).is_none());
}

#[test]
fn labels_reach_through_lists_groups_and_hidden_rules() {
    let tree = code::file("fn f(a, b): c = a - (b + @1:2) * c;").unwrap();
    let f = function(&tree);
    assert_eq!([texts(f.name()), texts(f.names()), texts(f.result())], ["f", "a b", "c"]);
    assert_eq!(bracketed(f.body()), "[a - [[b + @1:2] * c]]");
}

#[test]
fn labels_on_like_symbols_are_told_apart() {
    let tree = code::file("const , b = 12345 [#, #];").unwrap();
    let it = Constant::cast(tree.root().children().next().unwrap()).unwrap();
    let found = [texts(it.first()), texts(it.second()), texts(it.digits()), texts(it.rest())];
    assert_eq!(found, ["", "b", "1 2", "3 4 5"]);
    assert_eq!(texts(it.tags().unwrap().members()), "# #");
}

#[test]
fn what_recovery_supplied_or_dropped_is_absent() {
    let tree = code::recover::file("fn (a, ? b) = a * (b + c) * ;").value.unwrap();
    let f = function(&tree);
    assert_eq!([texts(f.name()), texts(f.names())], ["", "a b"]);
    assert_eq!(bracketed(f.body()), "[[a * [b + c]] * _]");
}

macro_rules! sums {
    ($name:ident $($extra:tt)*) => {
        leftward::grammar! {
            #[tree]
            #[views]
            #[collapse]
            #[recover]
            mod $name {
                token ID = "[a-z]";
                pub line = value:sum ";";
                sum = only:product | left:sum "+" right:product;
                product = atom | product "*" atom;
                #[hidden] atom = name | mark "(" sum ")";
                mark = "!"?;
                name = ID;
                $($extra)*
            }
        }
    };
}

sums!(sums);
// A text rule leaves all the shaping to a pass over the finished tree.
sums!(sums_by_pass #[text] pub other = ID;);

#[test]
fn a_view_sees_the_node_that_its_own_has_collapsed_to() {
    use sums::view::{Line, Name, Sum};
    let tree = sums::line("a+b*c;").unwrap();
    let sum = Line::cast(tree.root()).unwrap().value().unwrap();
    let left = sum.left().unwrap();
    assert_eq!((sum.right().unwrap().node().text(), sum.only()), ("b*c", None));
    assert!(Name::cast(left.node()).is_some() && Sum::cast(left.node()).is_none());
    assert_eq!((left.only().unwrap().node(), left.left()), (left.node(), None));
}

#[test]
fn shaping_while_parsing_gives_the_tree_of_a_second_pass() {
    fn spans<R: Copy>(tree: leftward::Tree<'_, R>) -> (String, Vec<std::ops::Range<usize>>) {
        (tree.to_string(), tree.root().walk().map(|(node, _)| node.span()).collect())
    }
    for text in ["a;", "(a);", "a*!(b+c)+(d*e);", "a+;", "?a", "(;"] {
        let (one, other) = (sums::recover::line(text), sums_by_pass::recover::line(text));
        assert_eq!(spans(one.value.unwrap()), spans(other.value.unwrap()));
    }
}

#[test]
fn an_owned_tree_keeps_its_nodes_and_their_ids() {
    let text = String::from("fn f() = a;  ");
    let tree = code::file(&text).unwrap();
    let facts = |node: Node<'_, '_, _>| (node.id(), node.span(), node.text().to_owned());
    let before: Vec<_> = tree.root().walk().map(|(node, _)| facts(node)).collect();
    let (printed, last) = (tree.to_string(), tree.root().id());
    let owned: OwnedTree<code::Rule> = tree.into_owned();
    drop(text);
    std::thread::spawn(move || {
        assert_eq!((owned.to_string(), owned.node_count()), (printed, before.len()));
        assert!(before.iter().all(|it| facts(owned.node(it.0).unwrap()) == *it));
        assert_eq!(before.iter().map(|it| it.0).collect::<HashSet<_>>().len(), before.len());
        assert_eq!(owned.covering(3..4).unwrap().text(), "f");
        assert_eq!(owned.skipped_at_end().next().unwrap().text(), "  ");
    })
    .join()
    .unwrap();
    assert_eq!(code::file("").unwrap().node(last), None);
}
