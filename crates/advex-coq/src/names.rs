//! The numbers of one file of data. Each is defined once, as `x1`, `x2` and so on, in the order of
//! its first use.

use std::fmt::Write;

use advex_exact::{Num, poll};
use rustc_hash::FxHashMap;

use crate::numbers::{Numbers, key};
use crate::syntax::{fraction_over, list};

#[derive(Clone, Default)]
pub(crate) struct Names {
    indices: FxHashMap<Vec<u8>, usize>,
    numbers: Vec<Num>,
    /// How many of the numbers have been defined.
    defined: usize,
}

impl Names {
    pub fn of(&mut self, number: &Num) -> String {
        let index = self.indices.entry(key(number)).or_insert_with(|| {
            self.numbers.push(number.clone());
            self.numbers.len()
        });
        format!("x{index}")
    }

    pub fn list(&mut self, numbers: &[Num]) -> String {
        list(numbers.iter().map(|number| self.of(number)))
    }

    /// Defines the numbers that are new since the last call.
    pub fn definitions(&mut self, writer: &mut dyn Numbers) -> String {
        self.define(|number| writer.computed(number))
    }

    /// As [`Names::definitions`], but over one denominator if all are fractions. Coq adds and
    /// compares those fastest.
    pub fn definitions_over_one_denominator(&mut self, writer: &mut dyn Numbers) -> String {
        match Num::common_unit(&self.numbers).and_then(|unit| unit.denominator()) {
            Some(common) => {
                self.define(|number| format!("@rat K {}", fraction_over(number, &common)))
            }
            None => self.definitions(writer),
        }
    }

    fn define(&mut self, mut term: impl FnMut(&Num) -> String) -> String {
        let mut text = String::new();
        for (index, number) in (1..).zip(&self.numbers).skip(self.defined) {
            poll();
            _ = writeln!(text, "Definition x{index} : number := {}.", term(number));
        }
        self.defined = self.numbers.len();
        text
    }
}
