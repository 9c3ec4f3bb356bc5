//! The names of polynomials' roots.
//!
//! Arithmetic and comparison ignore names, so numbers from different sources can always meet. Text
//! does not: two roots may both be called `r`, and one root may have two names. Numbers that have
//! passed through one [`RootNames`], and all that is computed from them, have exactly one name for
//! each root.

use std::sync::{Arc, Mutex};

use crate::form::{Form, Num, Polynomial, Root};

/// Gives each root one name that no other root has, across numbers that are written together.
#[derive(Clone, Default)]
pub struct RootNames {
    /// Each root comes after those that define it.
    roots: Vec<Arc<Root>>,
    reserved: Vec<String>,
}

impl RootNames {
    /// The `roots` keep their names. No other root gets one of those, or one that is `reserved`.
    pub fn new(roots: Vec<Arc<Root>>, reserved: Vec<String>) -> RootNames {
        RootNames { roots, reserved }
    }

    /// The same number, in the same form, with this table's name for each root. A root that is new
    /// here keeps its name, with `_` added for as long as that is taken.
    pub fn adopt(&mut self, number: &Num) -> Num {
        match &number.0 {
            Form::Rational(_) | Form::Function(_) => number.clone(),
            Form::Surd(x) => {
                Num::surd(self.adopt(&x.a), self.adopt(&x.b), &self.adopt(&x.radicand))
            }
            Form::Element(x) => {
                let root = self.adopt_root(&x.root);
                Num::element(&root, self.adopt_all(&x.coefficients))
            }
        }
    }

    fn adopt_all(&mut self, numbers: &[Num]) -> Vec<Num> {
        numbers.iter().map(|number| self.adopt(number)).collect()
    }

    fn adopt_root(&mut self, root: &Root) -> Arc<Root> {
        if let Some(known) = self.roots.iter().find(|known| known.cmp_rank(root).is_eq()) {
            return known.clone();
        }
        let polynomial = Polynomial(self.adopt_all(root.polynomial.coefficients()));
        let low = self.adopt(&root.low);
        let high = self.adopt(&root.high);
        let mut name = root.name.clone();
        while self.is_taken(&name) {
            name.push('_');
        }
        let adopted = Arc::new(Root {
            name,
            polynomial,
            low,
            high,
            highest_part: root.highest_part.clone(),
            parameter: root.parameter.clone(),
            plain: root.plain.clone(),
            narrowest: Mutex::new(root.narrowest_interval()),
            floor_in_words: root.floor_in_words.clone(),
            norms: Default::default(),
            rough: root.rough.clone(),
        });
        self.roots.push(adopted.clone());
        adopted
    }

    fn is_taken(&self, name: &str) -> bool {
        self.reserved.iter().any(|reserved| reserved == name)
            || self.roots.iter().any(|root| root.name == name)
    }
}

impl Num {
    /// The roots that have to be named to write these numbers, each after those that define it.
    pub fn roots<'a>(numbers: impl IntoIterator<Item = &'a Num>) -> Vec<Arc<Root>> {
        let mut roots = Vec::new();
        for number in numbers {
            number.collect_roots(&mut roots);
        }
        roots
    }

    /// The same number, for writing beside others. A root that is among theirs gets their name for
    /// it, and any other a name that is neither theirs nor `taken`.
    pub fn named_beside(&self, others: &[Arc<Root>], taken: &[String]) -> Num {
        RootNames::new(others.to_vec(), taken.to_vec()).adopt(self)
    }

    /// The same number, with `_` added to each root's name for as long as that is taken.
    pub fn renamed(&self, is_taken: &dyn Fn(&str) -> bool) -> Num {
        let mut reserved = Vec::new();
        loop {
            let renamed = self.named_beside(&[], &reserved);
            match Num::roots([&renamed])
                .iter()
                .find(|root| is_taken(&root.name))
            {
                Some(root) => reserved.push(root.name.clone()),
                None => return renamed,
            }
        }
    }

    fn collect_roots(&self, roots: &mut Vec<Arc<Root>>) {
        match &self.0 {
            Form::Rational(_) | Form::Function(_) => {}
            Form::Surd(x) => {
                for part in [&x.a, &x.b, &x.radicand] {
                    part.collect_roots(roots);
                }
            }
            Form::Element(x) => {
                if !roots.iter().any(|known| known.cmp_rank(&x.root).is_eq()) {
                    for part in x.root.definition() {
                        part.collect_roots(roots);
                    }
                    roots.push(x.root.clone());
                }
                for coefficient in &x.coefficients {
                    coefficient.collect_roots(roots);
                }
            }
        }
    }
}
