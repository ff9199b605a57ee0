//! Places the network's boxes and lines for an SVG. A wide page gets columns, and a narrow one an indented list.

use foldhash::HashMap;
use unicode_width::UnicodeWidthChar;

use crate::limits;
use crate::output::network::overview::{Health, Overview};
use crate::output::network::picture::{Edge, Picture, Shape};
use crate::output::network::text::Extent;

const BOX_HEIGHT: i32 = 42;
const ROW: i32 = 54;
const MARGIN: i32 = 6;
/// The most that a character of a label takes, on average.
const CHARACTER: i32 = 7;
const WIDE_BOX: i32 = 200;
/// The room for the lines between two columns.
const GAP: i32 = 105;
/// More columns than this would not fit the page.
const COLUMNS: i32 = 3;
/// How far a line between two boxes of one column swings out.
const ARC: i32 = 36;
const NARROW_WIDTH: i32 = 360;
const INDENT: i32 = 52;
/// How far the stem that leads to a box's neighbours is from its left side.
const STEM: i32 = 14;
const DEEPEST_INDENT: i32 = 3;
/// The distance between the lines of parallel links, of which the worst few are drawn.
const PARALLEL: i32 = 14;
const PARALLEL_LINES: usize = 3;

pub(super) struct NetworkFigure {
    pub summary: String,
    pub omitted: usize,
    pub has_plain: bool,
    pub drawings: Vec<Drawing>,
}

pub(super) struct Drawing {
    /// The pages that show it: `wide-page`, `narrow-page` or `any-page`.
    pub class: &'static str,
    pub width: i32,
    pub height: i32,
    pub boxes: Vec<Placed>,
    /// The path that the links of one box share, in an indented list.
    pub stems: String,
    /// The worst are last, so that they are on top.
    pub lines: Vec<Line>,
}

pub(super) struct Placed {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
    pub radius: i32,
    pub is_several: bool,
    pub tone: &'static str,
    pub label: String,
    pub note: String,
    /// The label and the note in full.
    pub title: String,
}

pub(super) struct Line {
    pub path: String,
    pub tone: &'static str,
    pub is_plain: bool,
    pub title: String,
    /// Where a link that is in trouble gets its mark.
    pub mark: Option<Point>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub x: i32,
    pub y: i32,
}

/// Where a box is. `y` is that of its middle.
#[derive(Clone, Copy, Default)]
struct Frame {
    left: i32,
    right: i32,
    y: i32,
}

/// A line's path, and the place for its mark.
type Course = (String, Point);

struct Tree<'a> {
    picture: &'a Picture,
    children: Vec<Vec<usize>>,
    depths: Vec<i32>,
}

impl NetworkFigure {
    pub(super) fn new(overview: &Overview<'_>) -> Option<Self> {
        let picture = Picture::new(overview, Extent::Folded, limits::HTML_BOXES);
        let tree = Tree::new(&picture);
        let drawings = if *tree.depths.iter().max()? < COLUMNS {
            vec![tree.in_columns(), tree.indented("narrow-page")]
        } else {
            vec![tree.indented("any-page")]
        };
        Some(Self {
            summary: overview.summary(),
            omitted: picture.omitted,
            has_plain: picture.edges.iter().any(|edge| edge.is_plain),
            drawings,
        })
    }
}

impl<'a> Tree<'a> {
    fn new(picture: &'a Picture) -> Self {
        let mut children = vec![Vec::new(); picture.nodes.len()];
        let mut depths = Vec::new();
        for (index, node) in picture.nodes.iter().enumerate() {
            node.parent
                .iter()
                .for_each(|&parent| children[parent].push(index));
            depths.push(node.parent.map_or(0, |parent| depths[parent] + 1));
        }
        Self {
            picture,
            children,
            depths,
        }
    }

    fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.depths.len()).filter(|&node| self.depths[node] == 0)
    }

    fn is_branch(&self, edge: &Edge) -> bool {
        self.picture.nodes[edge.ends[1]].parent == Some(edge.ends[0])
    }

    /// A hub whose many spokes lead no further is in the middle, with half of them on each side.
    fn in_columns(&self) -> Drawing {
        let mut frames = vec![Frame::default(); self.depths.len()];
        let is_star = self.children[0].len() == frames.len() - 1
            && self.picture.edges.iter().all(|edge| self.is_branch(edge));
        let frame = |column: i32, y| {
            let left = MARGIN + column * (WIDE_BOX + GAP);
            Frame {
                left,
                right: left + WIDE_BOX,
                y,
            }
        };
        if is_star && frames.len() > 5 {
            let (left, right) = self.children[0].split_at(frames.len() / 2);
            let middle = middle_of_row(0) + (left.len() as i32 - 1) * ROW / 2;
            frames[0] = frame(1, middle);
            for (column, side) in [(0, left), (2, right)] {
                let top = middle - (side.len() as i32 - 1) * ROW / 2;
                for (row, &node) in (0..).zip(side) {
                    frames[node] = frame(column, top + row * ROW);
                }
            }
        } else {
            let mut rows = 0;
            for node in self.roots().flat_map(|root| self.descent(root)) {
                frames[node] = frame(self.depths[node], middle_of_row(rows));
                rows += i32::from(self.children[node].is_empty());
            }
            for node in (0..frames.len()).rev() {
                if let (Some(&first), Some(&last)) =
                    (self.children[node].first(), self.children[node].last())
                {
                    frames[node].y = (frames[first].y + frames[last].y) / 2;
                }
            }
        }
        self.draw("wide-page", &frames, |edge, shift| {
            let [from, to] = edge.ends.map(|end| frames[end]);
            if from.left == to.left {
                arc(from, to, shift)
            } else {
                curve(from, to, shift)
            }
        })
    }

    fn indented(&self, class: &'static str) -> Drawing {
        let has_arcs = !self.picture.edges.iter().all(|edge| self.is_branch(edge));
        let right = NARROW_WIDTH - MARGIN - if has_arcs { ARC } else { 0 };
        let mut frames = vec![Frame::default(); self.depths.len()];
        for (row, node) in (0..).zip(self.roots().flat_map(|root| self.descent(root))) {
            let left = MARGIN + self.depths[node].min(DEEPEST_INDENT) * INDENT;
            frames[node] = Frame {
                left,
                right,
                y: middle_of_row(row),
            };
        }
        let stems = self
            .children
            .iter()
            .zip(&frames)
            .filter_map(|(children, from)| {
                let last = *children
                    .last()
                    .filter(|&&last| frames[last].left > from.left)?;
                let links = self
                    .picture
                    .edges
                    .iter()
                    .filter(|edge| edge.ends[1] == last && self.is_branch(edge));
                let end =
                    frames[last].y + (links.take(PARALLEL_LINES).count() as i32 - 1) * PARALLEL / 2;
                Some(format!("M{} {}V{end}", from.left + STEM, from.y))
            });
        let drawing = self.draw(class, &frames, |edge, shift| {
            let [from, to] = edge.ends.map(|end| frames[end]);
            if self.is_branch(edge) && from.left < to.left {
                branch(from, to, shift)
            } else {
                arc(from, to, shift)
            }
        });
        Drawing {
            stems: stems.collect(),
            ..drawing
        }
    }

    /// A node, and then each of its children with all below it.
    fn descent(&self, root: usize) -> Vec<usize> {
        let (mut order, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            order.push(node);
            stack.extend(self.children[node].iter().rev());
        }
        order
    }

    fn draw(
        &self,
        class: &'static str,
        frames: &[Frame],
        course: impl Fn(&Edge, i32) -> Course,
    ) -> Drawing {
        let mut parallel: HashMap<[usize; 2], Vec<&Edge>> = HashMap::default();
        for edge in &self.picture.edges {
            parallel.entry(edge.ends).or_default().push(edge);
        }
        let mut shifted = Vec::new();
        for edges in parallel.values() {
            let drawn = &edges[..edges.len().min(PARALLEL_LINES)];
            let first = (1 - drawn.len() as i32) * PARALLEL / 2;
            shifted.extend(
                (0..)
                    .zip(drawn)
                    .map(|(index, &edge)| (edge, first + index * PARALLEL)),
            );
        }
        shifted.sort_by_key(|&(edge, shift)| (edge.health, edge.ends, shift));
        let lines = shifted.into_iter().map(|(edge, shift)| {
            let (path, mark) = course(edge, shift);
            Line {
                path,
                tone: tone(edge.health),
                is_plain: edge.is_plain,
                title: format!("{}, {}", edge.kind, edge.condition),
                mark: (edge.health > Health::Good).then_some(mark),
            }
        });
        let has_arcs = !self.picture.edges.iter().all(|edge| self.is_branch(edge));
        let is_too_deep = self.depths.iter().any(|&depth| depth > DEEPEST_INDENT);
        let right = frames.iter().map(|frame| frame.right).max().unwrap_or(0);
        let lowest = frames.iter().map(|frame| frame.y).max().unwrap_or(0);
        let edges = self.picture.edges_at();
        Drawing {
            class,
            stems: String::new(),
            width: right + MARGIN + if has_arcs || is_too_deep { ARC } else { 0 },
            height: lowest + BOX_HEIGHT / 2 + MARGIN,
            boxes: (0..frames.len())
                .map(|node| self.place(node, frames[node], &edges[node]))
                .collect(),
            lines: lines.collect(),
        }
    }

    /// A box tells of the worst of the links that lead to it from the boxes before it.
    fn place(&self, index: usize, frame: Frame, edges: &[&Edge]) -> Placed {
        let node = &self.picture.nodes[index];
        let inward: Vec<_> = edges.iter().filter(|edge| edge.ends[1] == index).collect();
        let worst = inward.iter().max_by_key(|edge| edge.health);
        let troubled = inward
            .iter()
            .filter(|edge| edge.health > Health::Good)
            .count();
        let note = match worst {
            Some(edge) if troubled == inward.len() => edge.condition.clone(),
            Some(edge) if troubled > 0 => {
                format!("{troubled} of {} {}", inward.len(), edge.condition)
            }
            Some(_) if node.shape == Shape::Several => "all in good order".into(),
            Some(_) if inward.len() > 1 => format!("{}, {} links", node.note, inward.len()),
            _ => node.note.clone(),
        };
        let width = frame.right - frame.left;
        Placed {
            x: frame.left,
            y: frame.y - BOX_HEIGHT / 2,
            width,
            height: BOX_HEIGHT,
            radius: if node.shape == Shape::Lan {
                BOX_HEIGHT / 2
            } else {
                5
            },
            is_several: node.shape == Shape::Several,
            tone: tone(worst.map_or(Health::Good, |edge| edge.health)),
            label: shortened(&node.label, (width - 12) / (CHARACTER + 1)),
            title: format!("{}: {note}", node.label),
            note: shortened(&note, (width - 4) * 2 / (CHARACTER * 2 - 1)),
        }
    }
}

fn middle_of_row(row: i32) -> i32 {
    MARGIN + BOX_HEIGHT / 2 + row * ROW
}

/// From the side of one box to the side of another that faces it. The mark is near the second, where the lines are apart.
fn curve(from: Frame, to: Frame, shift: i32) -> Course {
    let (start, end) = if from.left < to.left {
        (from.right, to.left)
    } else {
        (from.left, to.right)
    };
    let bend = end - (end - start).signum() * 32;
    let middle = (start + bend) / 2;
    let y = to.y + shift;
    let path = format!(
        "M{start} {}C{middle} {0} {middle} {y} {bend} {y}H{end}",
        from.y + shift / 2
    );
    (
        path,
        Point {
            x: (bend + end) / 2,
            y,
        },
    )
}

/// From the stem below one box, across to another.
fn branch(from: Frame, to: Frame, shift: i32) -> Course {
    let (x, y) = (from.left + STEM, to.y + shift);
    let path = format!("M{x} {y}H{}", to.left);
    (
        path,
        Point {
            x: (x + to.left) / 2,
            y,
        },
    )
}

fn arc(from: Frame, to: Frame, shift: i32) -> Course {
    let (x, out) = (from.right, from.right + ARC + shift / 2);
    let path = format!("M{x} {}C{out} {0} {out} {1} {x} {1}", from.y + 8, to.y - 8);
    (
        path,
        Point {
            x: x + (out - x) * 3 / 4,
            y: (from.y + to.y) / 2,
        },
    )
}

/// The class that gives the report's colour.
fn tone(health: Health) -> &'static str {
    match health {
        Health::Good => "good",
        Health::Doubtful => "warning",
        Health::Broken => "error",
    }
}

fn shortened(text: &str, room: i32) -> String {
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(1) as i32;
        used <= room
    };
    let mut kept: String = text.chars().take_while(fits).collect();
    if kept.len() < text.len() {
        kept.pop();
        kept.push('…');
    }
    kept
}
