//! Lays out a forest, given each node's parent.

/// A node with the lines that lead to it.
pub(super) struct Branch {
    pub(super) node: usize,
    pub(super) prefix: String,
}

/// Each node once and after its parent, even if the parents form a loop. If indenting each level
/// would take more than `room` columns, a node's largest subtree goes on straight below it.
pub(super) fn lay_out(parents: &[Option<usize>], room: usize) -> Vec<Branch> {
    let (roots, mut children, order) = untangle(parents);
    let (mut sizes, mut heights) = (vec![1; parents.len()], vec![0; parents.len()]);
    for &node in order.iter().rev() {
        sizes[node] += children[node].iter().map(|&child| sizes[child]).sum::<usize>();
        heights[node] = children[node].iter().map(|&child| heights[child] + 1).max().unwrap_or(0);
    }
    let compact = heights.iter().any(|height| height * 2 > room);
    let bullet = if compact { "● " } else { "" };
    let mut branches = Vec::new();
    let mut stack: Vec<_> =
        roots.iter().rev().map(|&root| (root, String::new(), String::new())).collect();
    while let Some((node, own, below)) = stack.pop() {
        branches.push(Branch { node, prefix: own + bullet });
        if compact {
            children[node].sort_by_key(|&child| sizes[child]);
        }
        for (from_last, &child) in children[node].iter().rev().enumerate() {
            let (own, next) = match (from_last, compact) {
                (0, true) => ("", ""),
                (0, false) => ("└ ", "  "),
                (_, true) => ("├─", "│ "),
                (_, false) => ("├ ", "│ "),
            };
            stack.push((child, format!("{below}{own}"), format!("{below}{next}")));
        }
    }
    branches
}

/// The roots, each node's children, and all nodes with parents first. A loop is cut at one node.
fn untangle(parents: &[Option<usize>]) -> (Vec<usize>, Vec<Vec<usize>>, Vec<usize>) {
    let mut children = vec![Vec::new(); parents.len()];
    for (node, parent) in parents.iter().enumerate() {
        parent.iter().for_each(|&parent| children[parent].push(node));
    }
    let (mut roots, mut order, mut seen) = (Vec::new(), Vec::new(), vec![false; parents.len()]);
    for root in (0..parents.len()).filter(|&node| parents[node].is_none()).chain(0..parents.len()) {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        roots.push(root);
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            order.push(node);
            children[node].retain(|&child| !std::mem::replace(&mut seen[child], true));
            stack.extend(&children[node]);
        }
    }
    (roots, children, order)
}

#[cfg(test)]
mod tests {
    use super::lay_out;

    fn drawn(parents: &[Option<usize>], room: usize) -> Vec<String> {
        lay_out(parents, room).iter().map(|b| format!("{}{}", b.prefix, b.node)).collect()
    }

    #[test]
    fn a_deep_tree_keeps_its_trunk_straight() {
        let parents = [None, Some(0), Some(1), Some(2), Some(0), Some(4)];
        assert_eq!(drawn(&parents, 6), ["0", "├ 1", "│ └ 2", "│   └ 3", "└ 4", "  └ 5"]);
        assert_eq!(drawn(&parents, 5), ["● 0", "├─● 4", "│ ● 5", "● 1", "● 2", "● 3"]);
    }

    #[test]
    fn a_loop_of_predecessors_loses_no_node() {
        assert_eq!(drawn(&[Some(1), Some(0), Some(2), None], 9), ["3", "0", "└ 1", "2"]);
    }
}
