//! Follows commands, and draws the turtle's path as SVG.

const MAX_COMMANDS: usize = 1_000_000;

/// Commands nest only as deep as blocks do, which the parser bounds.
pub enum Command {
    Forward(f64),
    /// Clockwise, in degrees.
    Turn(f64),
    Repeat(u64, Vec<Command>),
}

#[derive(Default)]
struct Turtle {
    x: f64,
    y: f64,
    heading: f64,
    path: Vec<(f64, f64)>,
    commands_done: usize,
}

impl Turtle {
    fn follow(&mut self, commands: &[Command]) -> Result<(), String> {
        for command in commands {
            self.commands_done += 1;
            if self.commands_done > MAX_COMMANDS {
                return Err(format!("the drawing takes over {MAX_COMMANDS} commands"));
            }
            match command {
                Command::Forward(length) => {
                    self.x += length * self.heading.cos();
                    self.y += length * self.heading.sin();
                    self.path.push((self.x, self.y));
                }
                Command::Turn(degrees) => self.heading += degrees.to_radians(),
                Command::Repeat(times, body) => (0..*times).try_for_each(|_| self.follow(body))?,
            }
        }
        Ok(())
    }
}

pub fn svg(commands: &[Command]) -> Result<String, String> {
    let mut turtle = Turtle { path: vec![(0.0, 0.0)], ..Turtle::default() };
    turtle.follow(commands)?;
    // Adding zero turns -0 into 0.
    let round = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
    let path = turtle.path.iter().map(|&(x, y)| (round(x), round(y)));
    let (left, width) = extent(path.clone().map(|(x, _)| x));
    let (top, height) = extent(path.clone().map(|(_, y)| y));
    let points: Vec<_> = path.map(|(x, y)| format!("{x},{y}")).collect();
    Ok(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='{left} {top} {width} {height}'>\n\
         <polyline fill='none' stroke='black' points='{}'/>\n</svg>",
        points.join(" ")
    ))
}

/// The start and length of a range that holds the origin and all `values`, with a margin.
fn extent(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let low = values.clone().fold(0.0, f64::min).floor() - 1.0;
    let high = values.fold(0.0, f64::max).ceil() + 1.0;
    (low, high - low)
}
