//! A bar chart of ratios to the better C compiler, as SVG: a row for each program and a panel for each target.

use std::fmt::Write;

const COLOURS: [&str; 3] = ["#1f5fa8", "#7fb2e5", "#b5b5b5"];
const LABEL_WIDTH: f64 = 150.0;
const PANEL_WIDTH: f64 = 330.0;
const PANEL_GAP: f64 = 30.0;
const TOP: f64 = 78.0;
const ROW_HEIGHT: f64 = 28.0;
const BAR_HEIGHT: f64 = 7.0;

pub(crate) struct Panel {
    pub(crate) title: &'static str,
    /// Each series' name, and its ratio for each row.
    pub(crate) series: Vec<(&'static str, Vec<f64>)>,
}

pub(crate) fn svg(rows: &[String], panels: &[Panel]) -> String {
    let width = LABEL_WIDTH + (PANEL_WIDTH + PANEL_GAP) * panels.len() as f64;
    let bottom = TOP + ROW_HEIGHT * rows.len() as f64;
    let largest = panels
        .iter()
        .flat_map(|panel| &panel.series)
        .flat_map(|(_, ratios)| ratios)
        .copied()
        .fold(1.0, f64::max);
    let mut canvas = Canvas(String::new());
    canvas.rectangle(0.0, 0.0, width, bottom + 30.0, "white");
    canvas.text(
        10.0,
        20.0,
        "start",
        "Instructions executed, relative to the better of gcc -O3 and clang -O3 (shorter is better)",
    );
    for (index, ((name, _), colour)) in
        panels.iter().take(1).flat_map(|panel| &panel.series).zip(COLOURS).enumerate()
    {
        let x = LABEL_WIDTH + 160.0 * index as f64;
        canvas.rectangle(x, 34.0, 14.0, 10.0, colour);
        canvas.text(x + 20.0, 43.0, "start", name);
    }
    for (index, row) in rows.iter().enumerate() {
        canvas.text(LABEL_WIDTH - 8.0, TOP + ROW_HEIGHT * (index as f64 + 0.55), "end", row);
    }
    for (index, panel) in panels.iter().enumerate() {
        let left = LABEL_WIDTH + (PANEL_WIDTH + PANEL_GAP) * index as f64;
        canvas.panel(panel, left, bottom, (largest * 2.0).ceil() as u32);
    }
    let size = format!(r#"width="{width}" height="{}""#, bottom + 30.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} font-family=\"sans-serif\" font-size=\"12\">\n{}</svg>\n",
        canvas.0
    )
}

struct Canvas(String);

impl Canvas {
    /// The axis runs from 0 to `halves` halves.
    fn panel(&mut self, panel: &Panel, left: f64, bottom: f64, halves: u32) {
        let unit = PANEL_WIDTH * 2.0 / f64::from(halves);
        self.text(left, TOP - 10.0, "start", panel.title);
        for (series, ((_, ratios), colour)) in panel.series.iter().zip(COLOURS).enumerate() {
            for (row, ratio) in ratios.iter().enumerate() {
                self.rectangle(
                    left,
                    TOP + ROW_HEIGHT * row as f64 + BAR_HEIGHT * series as f64,
                    unit * ratio,
                    BAR_HEIGHT,
                    colour,
                );
            }
        }
        for half in 0..=halves {
            let ratio = f64::from(half) / 2.0;
            self.rectangle(
                left + unit * ratio,
                TOP - 4.0,
                1.0,
                bottom - TOP + 4.0,
                if half == 2 { "black" } else { "#ddd" },
            );
            self.text(left + unit * ratio, bottom + 16.0, "middle", &format!("{ratio:.1}"));
        }
    }

    fn rectangle(&mut self, x: f64, y: f64, width: f64, height: f64, fill: &str) {
        _ = writeln!(
            self.0,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}"/>"#
        );
    }

    fn text(&mut self, x: f64, y: f64, anchor: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        _ = writeln!(self.0, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#);
    }
}
