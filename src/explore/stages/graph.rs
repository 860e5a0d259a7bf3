//! Lays out each function's control-flow graph. The page draws it from these boxes and curves.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use serde::Serialize;

use super::rows::Row;

/// In pixels. `web/src/graph.js` sets the text to this measure.
const CHARACTER_WIDTH: f64 = 7.2;
const ROW_HEIGHT: f64 = 16.0;
const PADDING: f64 = 6.0;
/// A larger graph takes too long to lay out, and could not be read.
const MOST_BLOCKS: usize = 150;

#[derive(Default, Serialize)]
pub(super) struct Graph {
    heading: String,
    /// Empty if the function has too many.
    blocks: Vec<Block>,
    edges: Vec<Edge>,
}

#[derive(Default, Serialize)]
struct Block {
    rows: Vec<Row>,
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

#[derive(Serialize)]
struct Edge {
    /// As the `d` of an SVG path.
    path: String,
    /// `jump`, `true` or `false`.
    kind: String,
    /// Whether the arrow's head is at the path's start, as for an edge that leads back up.
    is_reversed: bool,
}

/// `listing` is the IR's text.
pub(super) fn of_each_function(listing: Vec<Row>) -> Vec<Graph> {
    let mut graphs: Vec<Graph> = Vec::new();
    for mut row in listing {
        if row.text.starts_with("fun ") {
            graphs.push(Graph { heading: row.text.trim_end_matches(" {").to_owned(), ..Graph::default() });
        } else if let Some(graph) = graphs.last_mut() {
            let is_instruction = row.text.starts_with(' ');
            let is_label = !is_instruction && row.text.ends_with(':');
            if is_label {
                graph.blocks.push(Block::default());
            }
            if let Some(block) = graph.blocks.last_mut().filter(|_| is_label || is_instruction) {
                row.text = row.text.replacen("    ", "  ", 1);
                block.rows.push(row);
            }
        }
    }
    for graph in &mut graphs {
        if graph.blocks.len() > MOST_BLOCKS {
            graph.blocks.clear();
        } else {
            graph.lay_out();
        }
    }
    graphs
}

impl Graph {
    fn lay_out(&mut self) {
        let mut picture = VisualGraph::new(Orientation::TopToBottom);
        let mut nodes = Vec::new();
        for block in &self.blocks {
            let shape = ShapeKind::new_box("");
            nodes.push(picture.add_node(Element::create(
                shape,
                StyleAttr::simple(),
                Orientation::LeftToRight,
                block.size(),
            )));
        }
        for (block, &from) in self.blocks.iter().zip(&nodes) {
            for (kind, successor) in block.successors() {
                if let Some(index) = self.blocks.iter().position(|other| other.name() == Some(successor)) {
                    let arrow = Arrow { properties: Some(kind.to_owned()), ..Arrow::default() };
                    picture.add_edge(arrow, from, nodes[index]);
                }
            }
        }
        let mut curves = Curves(Vec::new());
        picture.do_it(false, false, false, &mut curves);
        self.edges = curves.0;

        for (block, node) in self.blocks.iter_mut().zip(nodes) {
            let (top_left, bottom_right) = picture.pos(node).bbox(false);
            block.x = top_left.x;
            block.y = top_left.y;
            block.width = bottom_right.x - top_left.x;
            block.height = bottom_right.y - top_left.y;
        }
    }
}

impl Block {
    fn size(&self) -> Point {
        let longest = self.rows.iter().map(|row| row.text.chars().count()).max().unwrap_or(0);
        Point::new(
            longest as f64 * CHARACTER_WIDTH + 2.0 * PADDING,
            self.rows.len() as f64 * ROW_HEIGHT + 2.0 * PADDING,
        )
    }

    fn name(&self) -> Option<&str> {
        block_names(&self.rows.first()?.text).next()
    }

    fn successors(&self) -> Vec<(&'static str, &str)> {
        let terminator = self.rows.last().map_or("", |row| row.text.trim_start());
        let kinds: &[&str] = if terminator.starts_with("branch") { &["true", "false"] } else { &["jump"] };
        kinds.iter().copied().zip(block_names(terminator)).collect()
    }
}

/// The words such as `b3`, outside any string.
fn block_names(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_separator = move |character: char| {
        let is_quote = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_in_string ^= is_quote;
        is_in_string || " ,():\"".contains(character)
    };
    let is_block = |word: &&str| word.strip_prefix('b').is_some_and(|number| number.parse::<u32>().is_ok());
    text.split(is_separator).filter(is_block)
}

/// Collects the edges as the layout draws them. The boxes are read from the layout itself.
struct Curves(Vec<Edge>);

impl RenderBackend for Curves {
    /// The first pair is the start and its control point. Each later pair is a control point and a point on the curve.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        kind: Option<String>,
        _: &str,
    ) {
        let at = |point: &Point| format!("{:.0} {:.0}", point.x, point.y);
        let [(start, leaving), (arriving, end), rest @ ..] = path else { return };
        let mut path = format!("M {} C {} {} {}", at(start), at(leaving), at(arriving), at(end));
        for (arriving, end) in rest {
            path += &format!(" S {} {}", at(arriving), at(end));
        }
        let (is_reversed, _) = heads;
        self.0.push(Edge { path, kind: kind.unwrap_or_default(), is_reversed });
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
