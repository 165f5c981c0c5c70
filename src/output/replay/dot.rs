//! One Graphviz graph with a cluster for each computation, and inside it one for each domain.

use std::collections::BTreeMap;
use std::io::{self, Write};

use foldhash::HashMap;

use super::{title, verdict};
use crate::analysis::replay::{Action, Computation, Path, show_cost};
use crate::output::table::joined;
use crate::pcep::Domain;

const FINAL: &str = "color=\"#c62828\", penwidth=3";
const TENTATIVE: &str = "color=gray45, fontcolor=gray30";

pub(super) fn begin(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph replay {{")?;
    writeln!(out, "  graph [rankdir=LR, ranksep=0.9, labelloc=t, fontname=Helvetica];")?;
    writeln!(out, "  node [shape=box, fontname=Helvetica, fontsize=11, fillcolor=white];")?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10];")
}

/// A DOT string of these lines.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        let line = line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        line.replace(char::is_control, "?")
    };
    format!("\"{}\"", joined(lines.into_iter().map(escape), r"\n"))
}

/// How far a node or a link got.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// A candidate, or part of a segment or branch that was not chosen.
    Tentative,
    OnTree,
    Final,
}

struct Vertex {
    name: String,
    detail: Option<String>,
    /// The label of its cluster.
    cluster: Option<Vec<String>>,
    standing: Standing,
}

#[derive(Default)]
struct Graph {
    vertices: Vec<Vertex>,
    places: HashMap<String, usize>,
    edges: BTreeMap<(usize, usize), (Standing, Option<f32>)>,
}

impl Graph {
    /// The vertex of this name. It stays in the first cluster that it is given.
    fn vertex(&mut self, name: String, cluster: Option<Vec<String>>, standing: Standing) -> usize {
        let place = *self.places.entry(name.clone()).or_insert(self.vertices.len());
        if place == self.vertices.len() {
            self.vertices.push(Vertex { name, detail: None, cluster, standing });
        }
        self.vertices[place].standing = standing.max(self.vertices[place].standing);
        place
    }

    fn edge(&mut self, from: usize, to: usize, standing: Standing, cost: Option<f32>) {
        let edge = self.edges.entry((from, to)).or_insert((standing, cost));
        edge.0 = edge.0.max(standing);
    }

    fn path(&mut self, path: &Path, cluster: Option<&[String]>, standing: Standing) -> Vec<usize> {
        let vertex = |hop: &crate::pcep::Hop| {
            let name = hop.address().map_or_else(|| hop.to_string(), |address| address.to_string());
            self.vertex(name, cluster.map(<[_]>::to_vec), standing)
        };
        let places: Vec<_> = path.hops.iter().map(vertex).collect();
        for pair in places.windows(2) {
            self.edge(pair[0], pair[1], standing, None);
        }
        places
    }

    /// FSPC: the last lists.
    fn search(&mut self, it: &Computation) {
        let lists = &it.last().lists;
        let index = lists.index();
        let cluster = |domain: &Domain| {
            let pce = it.servers.get(domain).map(|pce| format!("PCE {pce}"));
            [domain.to_string()].into_iter().chain(pce).collect()
        };
        let standing = |on_tree| if on_tree { Standing::OnTree } else { Standing::Tentative };
        for node in lists.nodes() {
            let place = self.vertex(
                node.address.to_string(),
                node.home().map(cluster),
                standing(node.on_tree),
            );
            self.vertices[place].detail = node.cost.map(|cost| show_cost(Some(cost)).to_string());
        }
        for node in lists.nodes() {
            let Some(previous) = node.previous else { continue };
            let from = self.vertex(previous.to_string(), None, Standing::Tentative);
            let to = self.vertex(node.address.to_string(), None, Standing::Tentative);
            let before = index.get(&previous).and_then(|previous| previous.finite_cost());
            let cost = node.finite_cost().zip(before).map(|(cost, before)| cost - before);
            self.edge(from, to, standing(node.on_tree), cost);
        }
    }

    /// H-PCE and BRPC: what each PCE contributed. A hop belongs to the first PCE to name it.
    fn contributions(&mut self, it: &Computation) {
        let pces: HashMap<_, _> = it.pces().into_iter().map(|pce| (pce.address, pce)).collect();
        let offers = |action: &Action| matches!(action, Action::Segment | Action::Vspt);
        for step in it.steps.iter().filter(|step| offers(&step.action)) {
            let domains = pces.get(&step.from).into_iter().flat_map(|pce| &pce.domains);
            let cluster: Vec<_> =
                domains.map(ToString::to_string).chain([format!("PCE {}", step.from)]).collect();
            for path in step.answer.iter().flat_map(|answer| answer.paths()) {
                let places = self.path(path, Some(&cluster), Standing::Tentative);
                if let (Some(&entry), Some(cost)) = (places.first(), path.cost) {
                    let what = if step.action == Action::Vspt { "to go" } else { "segment" };
                    let detail = || format!("{what}: {}", show_cost(Some(cost)));
                    self.vertices[entry].detail.get_or_insert_with(detail);
                }
            }
        }
    }

    fn write(&self, out: &mut impl Write, number: u64) -> io::Result<()> {
        let mut clusters: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (place, vertex) in self.vertices.iter().enumerate() {
            clusters.entry(&vertex.cluster).or_default().push((place, vertex));
        }
        for (place, (cluster, vertices)) in clusters.into_iter().enumerate() {
            if let Some(lines) = cluster {
                writeln!(out, "    subgraph cluster_{number}_{place} {{")?;
                let style = "style=\"rounded,filled\", color=gray70, fillcolor=gray96, fontsize=11";
                writeln!(out, "      graph [label={}, {style}];", quoted(lines.iter().cloned()))?;
            }
            for (place, Vertex { name, detail, standing, .. }) in vertices {
                let label = quoted([name].into_iter().chain(detail).cloned());
                let style = match standing {
                    Standing::Tentative => format!("style=\"filled,dashed\", {TENTATIVE}"),
                    Standing::OnTree => "style=filled".to_owned(),
                    Standing::Final => format!("style=filled, {FINAL}"),
                };
                writeln!(out, "      n{number}_{place} [label={label}, {style}];")?;
            }
            if cluster.is_some() {
                writeln!(out, "    }}")?;
            }
        }
        for (&(from, to), &(standing, cost)) in &self.edges {
            let style = match standing {
                Standing::Tentative => format!("style=dashed, {TENTATIVE}"),
                Standing::OnTree => "style=solid".to_owned(),
                Standing::Final => format!("weight=4, {FINAL}"),
            };
            let label = cost.map(|cost| format!(", label=\"{}\"", show_cost(Some(cost))));
            let label = label.unwrap_or_default();
            writeln!(out, "    n{number}_{from} -> n{number}_{to} [{style}{label}];")?;
        }
        Ok(())
    }
}

pub(super) fn computation(out: &mut impl Write, number: u64, it: &Computation) -> io::Result<()> {
    let mut graph = Graph::default();
    graph.search(it);
    graph.contributions(it);
    for path in it.answer.iter().flat_map(|answer| answer.paths()) {
        graph.path(path, None, Standing::Final);
    }
    // Graphviz leaves out a cluster with nothing in it.
    if graph.vertices.is_empty() {
        let name = it.ends.source.unwrap_or(it.first().from).to_string();
        graph.vertex(name, None, Standing::Tentative);
    }
    writeln!(out, "  subgraph cluster_{number} {{")?;
    writeln!(out, "    graph [label={}, color=gray80];", quoted([title(number, it), verdict(it)]))?;
    graph.write(out, number)?;
    writeln!(out, "  }}")
}
