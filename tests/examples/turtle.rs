use crate::run::{assert_refused, feed, printed};

fn points(program: &str) -> String {
    let svg = printed(feed("turtle", program));
    svg.split("points='").nth(1).unwrap().split('\'').next().unwrap().to_owned()
}

#[test]
fn draws_the_sample() {
    let points = points(include_str!("../../examples/turtle/rosette.turtle"));
    assert_eq!(points.split(' ').count(), 1 + 12 * 6);
    assert!(points.starts_with("0,0 50,0 75,43.3 ") && points.ends_with(" 0,0"), "{points}");
}

#[test]
fn indentation_decides_what_repeats() {
    assert_eq!(points("repeat 2:\n  forward 1\n  forward 10\n"), "0,0 1,0 11,0 12,0 22,0");
    assert_eq!(points("repeat 2:\n  forward 1\nforward 10\n"), "0,0 1,0 2,0 12,0");
}

#[test]
fn takes_tabs_crlf_comments_and_no_last_newline() {
    let program = "\u{feff}repeat 1:\r\n\r\n # note\r\n\trepeat 2:\r\n\t\tforward 8 / 2 / -2";
    assert_eq!(points(program), "0,0 -2,0 -4,0");
}

#[test]
fn explains_each_kind_of_mistake() {
    let refuses = |program: &str, part| assert_refused(feed("turtle", program), part);
    refuses("repeat 2:\nforward 1\n", "an indented block");
    refuses("repeat 2:\n    forward 1\n  turn 2\n", "matches no enclosing block");
    refuses("jump 1\n", "not a command");
    refuses("forward 1 / 0\n", "not finite");
    refuses("repeat 1.5:\n turn 1\n", "not whole");
    refuses("repeat 99999999999:\n turn 1\n", "over 1000000 commands");
}
