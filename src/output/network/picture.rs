//! The boxes and lines of a drawing of the network. Where many spokes are alike, one box stands for them.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::overview::{Health, LinkView, Overview, RouterView};
use super::text::Extent;
use crate::limits;
use crate::output::summaries::sessions::kind;
use crate::session::Session;
use crate::wire::Dialect;
use crate::words::counted;

#[derive(Default)]
pub(crate) struct Picture {
    /// Each comes after the one by which it is reached.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The routers that there was no room for.
    pub omitted: usize,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub shape: Shape,
    pub label: String,
    /// A second line, such as "12 routes".
    pub note: String,
    /// How many routers it stands for.
    routers: usize,
    /// The node by which it is reached from the best-connected router.
    pub parent: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Router,
    /// Several routers that have the same neighbours, and whose links are in the same condition.
    Several,
    /// A link of plain RIP that has not exactly two speakers.
    Lan,
}

#[derive(Clone)]
pub(crate) struct Edge {
    pub ends: [usize; 2],
    pub health: Health,
    /// "settled", or "down: peer-lost".
    pub condition: String,
    /// "RIPv2 triggered".
    pub kind: String,
    pub is_plain: bool,
}

impl Picture {
    /// `most` is how many boxes there is room for, unless `extent` asks for all.
    pub(crate) fn new(overview: &Overview<'_>, extent: Extent, most: usize) -> Self {
        let mut picture = Self::default();
        let mut node_of = vec![0; overview.outcome.routers.len()];
        for view in &overview.routers {
            node_of[view.id.index()] = picture.nodes.len();
            picture.nodes.push(Node::of_router(view, overview));
        }
        for link in &overview.links {
            picture.add_link(link, &node_of, overview);
        }
        match extent {
            Extent::All => picture.in_order(usize::MAX),
            Extent::Folded => picture.folded().in_order(most),
        }
    }

    /// The lines at each box.
    pub(crate) fn edges_at(&self) -> Vec<Vec<&Edge>> {
        let mut edges = vec![Vec::new(); self.nodes.len()];
        for edge in &self.edges {
            edge.ends.iter().for_each(|&end| edges[end].push(edge));
        }
        edges
    }

    fn add_link(&mut self, link: &LinkView<'_>, node_of: &[usize], overview: &Overview<'_>) {
        let edge = |ends, session: &Session| Edge {
            ends,
            health: overview.health(session),
            condition: overview.condition(session),
            kind: kind(session),
            is_plain: session.dialect == Dialect::Plain,
        };
        if let [one, other] = link.ends[..]
            && one.router != other.router
        {
            let ends = [one, other].map(|end| node_of[end.router.index()]);
            return self.edges.push(edge(ends, link.session));
        }
        let middle = self.nodes.len();
        let is_plain = link.session.dialect == Dialect::Plain;
        self.nodes.push(Node {
            shape: Shape::Lan,
            label: if is_plain {
                kind(link.session)
            } else {
                "no peer seen".into()
            },
            note: if is_plain {
                counted(link.ends.len(), "speaker")
            } else {
                kind(link.session)
            },
            routers: 0,
            parent: None,
        });
        for end in &link.ends {
            self.edges
                .push(edge([middle, node_of[end.router.index()]], end.session));
        }
    }

    /// Where many routers have the same neighbours, keeps the few that are in trouble, and makes one box of those that are alike.
    fn folded(mut self) -> Self {
        let edges = self.edges_at();
        let mut siblings: IndexMap<Vec<usize>, Vec<usize>, RandomState> = IndexMap::default();
        for (node, edges) in edges.iter().enumerate() {
            let mut neighbours: Vec<_> = edges.iter().map(|edge| edge.other_end(node)).collect();
            neighbours.sort_unstable();
            neighbours.dedup();
            siblings.entry(neighbours).or_default().push(node);
        }
        let mut sets = Vec::new();
        for nodes in siblings
            .into_values()
            .filter(|nodes| nodes.len() > limits::PICTURE_SPOKES)
        {
            let mut alike: IndexMap<_, Vec<usize>, RandomState> = IndexMap::default();
            let mut room = limits::PICTURE_SPOKES;
            for node in nodes {
                let worst = edges[node].iter().max_by_key(|edge| edge.health);
                let trouble = worst.filter(|edge| edge.health > Health::Good);
                if trouble.is_some() && room > 0 {
                    room -= 1;
                } else {
                    alike
                        .entry(trouble.map(|edge| &edge.condition))
                        .or_default()
                        .push(node);
                }
            }
            sets.extend(alike.into_values().filter(|set| set.len() > 1));
        }
        let mut is_gone = vec![false; self.nodes.len()];
        for set in sets {
            let first = &mut self.nodes[set[0]];
            let noun = if first.shape == Shape::Lan {
                "link"
            } else {
                "router"
            };
            first.note = format!("{} and others", first.label);
            first.label = counted(set.len(), noun);
            first.shape = Shape::Several;
            first.routers *= set.len();
            set[1..].iter().for_each(|&node| is_gone[node] = true);
        }
        self.edges
            .retain(|edge| !edge.ends.iter().any(|&end| is_gone[end]));
        for (node, _) in self
            .nodes
            .iter_mut()
            .zip(is_gone)
            .filter(|&(_, is_gone)| is_gone)
        {
            node.routers = 0;
        }
        self
    }

    /// Goes outward from the best-connected router of each part of the network, taking the worst first.
    fn in_order(self, most: usize) -> Self {
        let edges = self.edges_at();
        let mut position = vec![None; self.nodes.len()];
        let mut nodes = Vec::new();
        for root in self.roots(&edges) {
            let mut queue = VecDeque::from([(root, None)]);
            // A part of the network is not begun where there is no room for one link of it.
            while let Some((node, parent)) = queue.pop_front()
                && nodes.len() + usize::from(node == root) < most
            {
                if position[node].is_some() {
                    continue;
                }
                let index = *position[node].insert(nodes.len());
                nodes.push(Node {
                    parent,
                    ..self.nodes[node].clone()
                });
                let mut next: Vec<_> = edges[node]
                    .iter()
                    .map(|edge| (edge.health, edge.other_end(node)))
                    .collect();
                next.sort_by_key(|&(health, other)| {
                    (Reverse(health), self.nodes[other].shape == Shape::Several)
                });
                queue.extend(next.into_iter().map(|(_, other)| (other, Some(index))));
            }
        }
        let kept = self.edges.iter().filter_map(|edge| {
            let ends = [position[edge.ends[0]]?, position[edge.ends[1]]?];
            Some(Edge {
                ends: [ends[0].min(ends[1]), ends[0].max(ends[1])],
                ..edge.clone()
            })
        });
        let routers = |nodes: &[Node]| nodes.iter().map(|node| node.routers).sum::<usize>();
        Self {
            omitted: routers(&self.nodes) - routers(&nodes),
            edges: kept.collect(),
            nodes,
        }
    }

    /// The nodes that have a line, in the order in which they are tried as the start of a part.
    fn roots(&self, edges: &[Vec<&Edge>]) -> Vec<usize> {
        let weight = |node: usize| {
            let neighbours = edges[node]
                .iter()
                .map(|edge| self.nodes[edge.other_end(node)].routers.max(1));
            let is_one = self.nodes[node].shape != Shape::Several;
            (is_one, neighbours.sum::<usize>())
        };
        let mut roots: Vec<_> = (0..edges.len())
            .filter(|&node| !edges[node].is_empty())
            .collect();
        roots.sort_by_cached_key(|&node| Reverse(weight(node)));
        roots
    }
}

impl Node {
    fn of_router(view: &RouterView, overview: &Overview<'_>) -> Self {
        let routes = counted(view.originates.len(), "route");
        let is_host = overview.outcome.routers[view.id].is_capturing_host;
        Self {
            shape: Shape::Router,
            label: overview.labels[view.id].into(),
            note: if is_host {
                format!("{routes}, captured here")
            } else {
                routes
            },
            routers: 1,
            parent: None,
        }
    }
}

impl Edge {
    pub(crate) fn other_end(&self, node: usize) -> usize {
        self.ends[usize::from(self.ends[0] == node)]
    }
}
