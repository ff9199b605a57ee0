//! Sets that can be joined, for telling which links are one (union-find).

/// Sets of the numbers from 0 up. Each set has a leader, which stands for it.
#[derive(Clone, Default)]
pub(crate) struct DisjointSets(Vec<Member>);

/// A node in the tree of its set. `size` and `leader` are kept up only in the root.
#[derive(Clone, Copy)]
struct Member {
    parent: u32,
    size: u32,
    leader: u32,
}

impl Member {
    fn alone(number: u32) -> Self {
        Self {
            parent: number,
            size: 1,
            leader: number,
        }
    }
}

impl DisjointSets {
    /// Adds the next number, as a set of its own.
    pub(crate) fn push(&mut self) -> u32 {
        let number = self.0.len() as u32;
        self.0.push(Member::alone(number));
        number
    }

    pub(crate) fn leader(&self, number: u32) -> u32 {
        self.0[self.root(number)].leader
    }

    /// Joins two sets. The leader of the set of `into` leads the result.
    pub(crate) fn join(&mut self, from: u32, into: u32) {
        let leader = self.leader(into);
        let mut roots = [self.root(from), self.root(into)];
        // The smaller tree goes under the larger, so that no order of joins makes a path long.
        roots.sort_by_key(|&root| self.0[root].size);
        let [smaller, larger] = roots;
        if smaller != larger {
            self.0[smaller].parent = larger as u32;
            self.0[larger].size += self.0[smaller].size;
            self.0[larger].leader = leader;
        }
    }

    /// Makes a number a set of its own again. All the others of its set must be separated too.
    pub(crate) fn separate(&mut self, number: u32) {
        self.0[number as usize] = Member::alone(number);
    }

    fn root(&self, mut number: u32) -> usize {
        while self.0[number as usize].parent != number {
            number = self.0[number as usize].parent;
        }
        number as usize
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_leaders_are_those_of_a_plain_list(joins in vec((0..16_u32, 0..16_u32), 0..24)) {
            let mut sets = DisjointSets::default();
            let mut leaders = Vec::from_iter((0..16).map(|_| sets.push()));
            for (from, into) in joins {
                sets.join(from, into);
                let (old, new) = (leaders[from as usize], leaders[into as usize]);
                for leader in leaders.iter_mut().filter(|leader| **leader == old) {
                    *leader = new;
                }
                prop_assert_eq!(&Vec::from_iter((0..16).map(|n| sets.leader(n))), &leaders);
            }
        }
    }
}
