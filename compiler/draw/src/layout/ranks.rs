//! Which layer each state is in. The initial state is in the first, and no arrow stays within one.

use crate::graph::Graph;

/// Depth-first order lets most arrows point down, and breadth-first order keeps them short where many go both
/// ways. The better of the two wins.
pub fn assign(graph: &Graph) -> Vec<usize> {
    let mut successors = vec![Vec::new(); graph.states.len()];
    let mut neighbours = successors.clone();
    for arrow in &graph.arrows {
        successors[arrow.from].push(arrow.to);
        neighbours[arrow.from].push(arrow.to);
        neighbours[arrow.to].push(arrow.from);
    }
    let [deep, broad] = [depth_first, breadth_first].map(|search| {
        let mut seen = vec![false; graph.states.len()];
        let mut ranks: Vec<Option<usize>> = vec![None; graph.states.len()];
        for root in std::iter::once(graph.initial).chain(0..graph.states.len()) {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            for state in search(root, &successors, &mut seen) {
                let deepest = neighbours[state].iter().filter_map(|&other| ranks[other]).max();
                ranks[state] = Some(deepest.map_or(0, |rank| rank + 1));
            }
        }
        ranks.into_iter().flatten().collect::<Vec<_>>()
    });
    let cost = |ranks: &[usize]| -> usize {
        let ends = graph.arrows.iter().map(|arrow| (ranks[arrow.from], ranks[arrow.to]));
        ends.map(|(from, to)| from.abs_diff(to) + 2 * usize::from(from > to)).sum()
    };
    if cost(&deep) <= cost(&broad) { deep } else { broad }
}

/// Reverse postorder.
fn depth_first(root: usize, successors: &[Vec<usize>], seen: &mut [bool]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut path = vec![(root, successors[root].iter())];
    while let Some((state, rest)) = path.last_mut() {
        if let Some(&next) = rest.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, successors[next].iter()));
        } else {
            order.push(*state);
            path.pop();
        }
    }
    order.reverse();
    order
}

fn breadth_first(root: usize, successors: &[Vec<usize>], seen: &mut [bool]) -> Vec<usize> {
    let mut order = vec![root];
    let mut visited = 0;
    while let Some(&state) = order.get(visited) {
        order.extend(successors[state].iter().filter(|&&next| !std::mem::replace(&mut seen[next], true)));
        visited += 1;
    }
    order
}
