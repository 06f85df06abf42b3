//! Patterns as bindings.

pub mod shapes {
    pub struct Point {
        pub x: u8,
        pub y: u8,
    }
}

pub struct Name(u8);

leftward::grammar! {
    mod bound(scale: u8) {
        use super::shapes::Point;

        pub sum -> u8 = (a, mut b):pair Point { x, y }:point { b += 1; a + b + x + y };
        pub others -> u8 = shapes::Point { y: scale, .. }:point (Name(a)):name [b, _]:array (..):pair { scale + a + b };
        pub either -> u8 = (Ok(n) | Err(n)):result (std::ops::Range { end, .. }):@ { n * scale + u8::try_from(end)? };
        pub grouped -> usize = (name, (_, n)):(name "," pair) { usize::from(name.0 + n) };

        pair -> (u8, u8) = "p" { (1, 2) };
        point -> Point = "q" { Point { x: 3, y: 4 } };
        name -> Name = "n" { Name(10) };
        array -> [u8; 2] = "a" { [20, 0] };
        result -> Result<u8, u8> = "r" { Err(3) };
    }
}

#[test]
fn a_binding_is_any_irrefutable_pattern() {
    assert_eq!(bound::sum("pq", 0), Ok(11));
    assert_eq!(bound::others("qnap", 0), Ok(34));
    assert_eq!(bound::either("r", 10), Ok(31));
    assert_eq!(bound::grouped("n,p", 0), Ok(12));
}
