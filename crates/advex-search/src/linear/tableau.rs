//! Finds a point where conditions hold, or a case split that shows there is none.
//!
//! It splits only an "or" that the current point breaks. A case whose refutation does not use the
//! case's own assumption refutes the whole split, which is then left out of the proof.

use advex_exact::{Atom, Formula, Linear, Num};
use advex_game::Proof;

use super::atoms::{Atoms, Lit, Node};
use super::effort::{Effort, Spent};
use super::simplex::{Conflict, Near, Simplex};

/// Keeps the search, and whatever reads its proofs, within the stack.
const MAX_DEPTH: usize = 1_000;

enum Split<'a> {
    Sum(Conflict),
    Cases(&'a [Node], Vec<Split<'a>>),
}

/// Why the conditions cannot all hold.
pub(crate) struct Refutation<'a> {
    split: Split<'a>,
    /// The conditions that it uses, by their places in the question, rising.
    pub used: Vec<usize>,
}

pub(crate) struct Solver {
    atoms: Atoms,
    simplex: Simplex,
    /// For each inequality that is assumed, its place on the trail.
    places: Vec<Option<usize>>,
    /// The assumed inequalities, sorted.
    active: Vec<Lit>,
    /// Whether each option is tried before an "or" is chosen. That is slower, and gives shorter proofs.
    looks_ahead: bool,
}

#[derive(Clone, Copy)]
enum Assumption<'a> {
    Lit(Lit),
    Any(&'a [Node]),
    /// An "or" in one of whose cases the search is. It may still be broken, where that case has an
    /// "or" of its own.
    Split,
}

impl Solver {
    pub fn new(dimension: usize) -> Solver {
        Solver {
            atoms: Atoms::default(),
            simplex: Simplex::new(dimension),
            places: Vec::new(),
            active: Vec::new(),
            looks_ahead: false,
        }
    }

    pub fn for_short_proofs(dimension: usize) -> Solver {
        Solver {
            looks_ahead: true,
            ..Solver::new(dimension)
        }
    }

    /// About how much memory the inequalities take that it has numbered.
    pub fn bytes(&self) -> usize {
        self.atoms.bytes
    }

    pub fn lit(&mut self, atom: &Atom) -> Lit {
        self.atoms.lit(atom)
    }

    pub fn node(&mut self, formula: &Formula) -> Node {
        self.atoms.node(formula)
    }

    pub fn atom(&self, lit: Lit) -> &Atom {
        &self.atoms.rows[lit].atom
    }

    pub fn formula(&self, node: &Node) -> Formula {
        self.atoms.formula(node)
    }

    /// `None` means that the conditions can hold, and the solver is left at such a point.
    pub fn refute<'a>(
        &mut self,
        conditions: &[&'a Node],
        effort: &mut Effort,
    ) -> Result<Option<Refutation<'a>>, Spent> {
        self.places.resize(self.atoms.rows.len(), None);
        let mut trail = Vec::new();
        // Where each condition's assumptions end on the trail.
        let mut ends = Vec::new();
        for condition in conditions {
            self.assume(condition, &mut trail);
            ends.push(trail.len());
        }
        let result = self.search(&mut trail, 0, effort);
        self.retract(&mut trail, 0);
        Ok(result?.map(|Refutation { split, used }| {
            let mut used: Vec<usize> = used
                .into_iter()
                .map(|place| ends.partition_point(|&end| end <= place))
                .collect();
            used.dedup();
            Refutation { split, used }
        }))
    }

    /// Moves to a point where the inequalities hold and the form is greatest, and gives its value.
    /// `None` where there is no such point.
    pub fn maximise(
        &mut self,
        form: &Linear,
        lits: &[Lit],
        effort: &mut Effort,
    ) -> Result<Option<Near>, Spent> {
        let mut active = lits.to_vec();
        active.sort_unstable();
        let rows = &self.atoms.rows;
        let found = self.simplex.solve(rows, &active, effort)?.is_none()
            && self.simplex.maximise(form, rows, &active, effort)?;
        Ok(found.then(|| self.value(form)))
    }

    pub fn value(&self, form: &Linear) -> Near {
        self.simplex.value(form)
    }

    pub fn point(&self) -> &[Near] {
        &self.simplex.point
    }

    pub fn holds(&self, node: &Node) -> bool {
        match node {
            Node::Lit(lit) => self.simplex.holds(&self.atoms.rows[*lit]),
            Node::All(parts) => parts.iter().all(|part| self.holds(part)),
            Node::Any(parts) => parts.iter().any(|part| self.holds(part)),
        }
    }

    /// Inequalities that hold at the point, and that together imply a condition which holds there.
    pub fn implicant(&self, node: &Node) -> Vec<Lit> {
        match node {
            Node::Lit(lit) => vec![*lit],
            Node::All(parts) => parts.iter().flat_map(|part| self.implicant(part)).collect(),
            Node::Any(parts) => parts
                .iter()
                .find(|part| self.holds(part))
                .map_or(Vec::new(), |part| self.implicant(part)),
        }
    }

    pub fn proof(&self, refutation: &Refutation) -> Proof {
        self.spell(&refutation.split)
    }

    fn spell(&self, split: &Split) -> Proof {
        match split {
            Split::Sum(terms) => {
                let unit = Num::common_unit(terms.iter().map(|(_, multiplier)| multiplier))
                    .unwrap_or(Num::ONE);
                Proof::Sum(
                    terms
                        .iter()
                        .map(|(lit, multiplier)| (self.atom(*lit).clone(), multiplier / &unit))
                        .collect(),
                )
            }
            Split::Cases(options, splits) => Proof::Cases(
                options
                    .iter()
                    .zip(splits)
                    .map(|(option, split)| (self.formula(option), self.spell(split)))
                    .collect(),
            ),
        }
    }

    fn assume<'a>(&mut self, node: &'a Node, trail: &mut Vec<Assumption<'a>>) {
        match node {
            Node::Lit(lit) => self.assume_lit(*lit, trail),
            Node::All(parts) => parts.iter().for_each(|part| self.assume(part, trail)),
            Node::Any(options) => trail.push(Assumption::Any(options)),
        }
    }

    fn assume_lit(&mut self, lit: Lit, trail: &mut Vec<Assumption>) {
        if let Err(index) = self.active.binary_search(&lit) {
            self.active.insert(index, lit);
            self.places[lit] = Some(trail.len());
            trail.push(Assumption::Lit(lit));
        }
    }

    fn retract(&mut self, trail: &mut Vec<Assumption>, length: usize) {
        for assumption in trail.drain(length..) {
            if let Assumption::Lit(lit) = assumption {
                self.places[lit] = None;
            }
        }
        self.active.retain(|&lit| self.places[lit].is_some());
    }

    /// Whether the node contradicts the assumptions on the face of it.
    fn is_denied(&self, node: &Node) -> bool {
        match node {
            Node::Lit(lit) => self.places[lit ^ 1].is_some(),
            Node::All(parts) => parts.iter().any(|part| self.is_denied(part)),
            Node::Any(parts) => parts.iter().all(|part| self.is_denied(part)),
        }
    }

    /// Moves to a point where the assumed inequalities hold, or adds some up to a contradiction.
    fn refute_by_sum<'a>(&mut self, effort: &mut Effort) -> Result<Option<Refutation<'a>>, Spent> {
        let opposites = self.active.windows(2).find(|pair| pair[0] ^ 1 == pair[1]);
        let conflict = match opposites {
            Some(pair) => Some(pair.iter().map(|&lit| (lit, Num::ONE)).collect()),
            None => self.simplex.solve(&self.atoms.rows, &self.active, effort)?,
        };
        let Some(conflict) = conflict else {
            return Ok(None);
        };
        let places = conflict.iter().filter_map(|(lit, _)| self.places[*lit]);
        let mut used: Vec<usize> = places.collect();
        used.sort_unstable();
        Ok(Some(Refutation {
            split: Split::Sum(conflict),
            used,
        }))
    }

    /// Of the "or"s that the point breaks, the one with the fewest options left, and its place.
    fn next_split<'a>(
        &mut self,
        trail: &mut Vec<Assumption<'a>>,
        effort: &mut Effort,
    ) -> Result<Option<(usize, &'a [Node])>, Spent> {
        let is_broken = |(place, assumption): (usize, &Assumption<'a>)| match assumption {
            Assumption::Any(options) if !options.iter().any(|option| self.holds(option)) => {
                Some((place, *options))
            }
            _ => None,
        };
        let options_left = |(_, options): &(usize, &[Node])| {
            options
                .iter()
                .filter(|option| !self.is_denied(option))
                .count()
        };
        let broken = trail.iter().enumerate().filter_map(is_broken);
        if !self.looks_ahead {
            return Ok(broken.min_by_key(options_left));
        }
        let mut broken = Vec::from_iter(broken);
        broken.sort_by_key(options_left);
        let (mut best, mut fewest) = (None, usize::MAX);
        for (place, options) in broken {
            let possible = self.count_possible(options, fewest, trail, effort)?;
            if possible < fewest {
                (best, fewest) = (Some((place, options)), possible);
            }
        }
        Ok(best)
    }

    /// The options that no sum refutes. The count ends at `most`.
    fn count_possible<'a>(
        &mut self,
        options: &'a [Node],
        most: usize,
        trail: &mut Vec<Assumption<'a>>,
        effort: &mut Effort,
    ) -> Result<usize, Spent> {
        let (outside, mut count) = (trail.len(), 0);
        for option in options {
            if count < most && !self.is_denied(option) {
                self.assume(option, trail);
                count += usize::from(self.refute_by_sum(effort)?.is_none());
                self.retract(trail, outside);
            }
        }
        Ok(count)
    }

    /// In the result, `used` holds places on the trail.
    fn search<'a>(
        &mut self,
        trail: &mut Vec<Assumption<'a>>,
        depth: usize,
        effort: &mut Effort,
    ) -> Result<Option<Refutation<'a>>, Spent> {
        if let Some(place) = trail
            .iter()
            .position(|assumption| matches!(assumption, Assumption::Any([])))
        {
            return Ok(Some(Refutation {
                split: Split::Cases(&[], Vec::new()),
                used: vec![place],
            }));
        }
        if let Some(refutation) = self.refute_by_sum(effort)? {
            return Ok(Some(refutation));
        }
        let Some((place, options)) = self.next_split(trail, effort)? else {
            return Ok(None);
        };
        if depth == MAX_DEPTH {
            return Err(Spent);
        }
        let outside = trail.len();
        let mut splits = Vec::new();
        let mut used = vec![place];
        trail[place] = Assumption::Split;
        for option in options {
            let before = trail.len();
            self.assume(option, trail);
            let Some(refutation) = self.search(trail, depth + 1, effort)? else {
                return Ok(None);
            };
            // A refutation that uses nothing of this case serves for the whole split.
            if refutation.used.last().is_none_or(|&last| last < outside) {
                self.retract(trail, outside);
                trail[place] = Assumption::Any(options);
                return Ok(Some(refutation));
            }
            self.retract(trail, before);
            used.extend(refutation.used.into_iter().filter(|&place| place < outside));
            splits.push(refutation.split);
            if let Node::Lit(lit) = option {
                self.assume_lit(lit ^ 1, trail);
            }
        }
        self.retract(trail, outside);
        trail[place] = Assumption::Any(options);
        used.sort_unstable();
        used.dedup();
        Ok(Some(Refutation {
            split: Split::Cases(options, splits),
            used,
        }))
    }
}

#[cfg(test)]
mod tests {
    use advex_exact::{Meaning, Scope};

    use super::*;
    use crate::monitor::Monitor;

    /// The outer "or" stays broken in its first case until the inner one, which has more options,
    /// is split.
    #[test]
    fn an_or_within_a_case_is_split_in_its_turn() {
        let mut scope = Scope::default();
        for (index, name) in ["x", "y"].into_iter().enumerate() {
            scope
                .define(name, Meaning::Term(Linear::variable(index)))
                .unwrap();
        }
        let mut solver = Solver::new(2);
        let text = "((x >= 1 and (y >= 1 or y >= 2 or y >= 3)) or (x <= -1 and (y >= 4 or y >= 5 or y >= 6))) and y <= 0";
        let node = solver.node(&scope.condition(text).unwrap());
        let monitor = Monitor::new(1 << 20, None);
        assert!(
            solver
                .refute(&[&node], &mut Effort::new(100, &monitor))
                .unwrap()
                .is_some()
        );
    }
}
