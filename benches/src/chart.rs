//! Draws races as an SVG bar chart: a panel for each, two abreast, each on its own scale.

use crate::race::{Role, Standing};

pub type Panel = (String, Vec<Standing>);

const PANEL_WIDTH: usize = 440;
const LABEL_WIDTH: usize = 160;
const LONGEST_BAR: f64 = 225.0;
const LINE: usize = 20;

pub fn svg(panels: &[Panel]) -> String {
    let mut body = String::new();
    let mut height = LINE / 2;
    for pair in panels.chunks(2) {
        for (column, (title, standings)) in pair.iter().enumerate() {
            let left = column * PANEL_WIDTH;
            let bars = bars(title, standings);
            body += &format!("<g transform='translate({left} {height})'>\n{bars}</g>\n");
        }
        let lines = pair.iter().map(|(_, standings)| standings.len()).max();
        height += (lines.unwrap_or(0) + 2) * LINE;
    }
    let width = 2 * PANEL_WIDTH;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}

fn bars(title: &str, standings: &[Standing]) -> String {
    let mut sorted: Vec<_> = standings.iter().collect();
    sorted.sort_by(|a, b| b.megabytes_per_second.total_cmp(&a.megabytes_per_second));
    let mut svg =
        format!("<text x='12' y='13' font-weight='bold'>{} (MB/s)</text>\n", escape(title));
    for (index, standing) in sorted.iter().enumerate() {
        let speed = standing.megabytes_per_second;
        let length = LONGEST_BAR * speed / sorted[0].megabytes_per_second;
        let colour = if standing.role == Role::Ours { "#d9480f" } else { "#adb5bd" };
        svg += &format!(
            "<g transform='translate({LABEL_WIDTH} {})'>\
             <text x='-6' y='12' text-anchor='end'>{}</text>\
             <rect width='{length:.1}' height='15' fill='{colour}'/>\
             <text x='{:.1}' y='12'>{speed:.0}</text></g>\n",
            (index + 1) * LINE,
            escape(&standing.name),
            length + 5.0,
        );
    }
    svg
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
