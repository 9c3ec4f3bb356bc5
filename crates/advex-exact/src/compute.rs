//! Arithmetic for a program that cannot bound its own numbers, such as a user's in Python.
//!
//! It is held to the limits of a file, so no result takes all memory or the whole stack, and each
//! can be written and read back.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::effort::within_effort;
use crate::form::{Form, Num};
use crate::scope::{MAX_DEGREES, MAX_ROOTS, Meaning, Scope, too_many_roots};

/// About ten seconds.
const EFFORT: u64 = 10_000_000_000;

/// The finest scale at which a number is read off.
const MAX_SCALE_BITS: usize = 1 << 16;

fn within_limit<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    within_effort(EFFORT, work).unwrap_or_else(|| {
        Err("the numbers take more arithmetic than the limit allows".to_string())
    })
}

impl Num {
    /// The value of an expression in `a` and `b`, or why it has none. Different roots of one name
    /// are told apart.
    pub fn computed(expression: &str, a: &Num, b: &Num) -> Result<Num, String> {
        within_limit(|| {
            let b = b.named_beside(&Num::roots([a]), &[]);
            let mut scope = Scope::default();
            scope.define("a", Meaning::Term(a.clone().into()))?;
            scope.define("b", Meaning::Term(b.into()))?;
            let value = scope.number(expression).map_err(|error| error.message)?;
            value.check_root_limits()?;
            Ok(value)
        })
    }

    /// Whether this is a fraction so short that one operation on two such stays within every limit.
    pub fn is_short(&self) -> bool {
        self.is_rational() && self.bits() <= 256
    }

    /// The floor of the number times 2^bits, as bytes in two's complement with the lowest first.
    pub fn scaled_floor_bytes(&self, bits: usize) -> Result<Vec<u8>, String> {
        if bits > MAX_SCALE_BITS {
            return Err(format!(
                "this needs more than {MAX_SCALE_BITS} binary places of a number, which is the limit"
            ));
        }
        within_limit(|| {
            let floor = (self * Num::from_big(BigInt::from(1) << bits)).floor();
            let floor = floor.to_big().expect("a floor has no root");
            Ok(floor.numer().to_signed_bytes_le())
        })
    }

    /// The number without roots, if its value is a fraction, whatever its form.
    pub fn as_fraction(&self) -> Option<Num> {
        if self.is_rational() {
            return Some(self.clone());
        }
        if self.has_parameter() {
            return None;
        }
        // An algebraic integer is a fraction only if it is an integer.
        let multiplier = Num::from_big(self.clearing_multiplier());
        let multiple = self * &multiplier;
        let floor = multiple.floor();
        if floor == multiple {
            Some(floor / multiplier)
        } else {
            None
        }
    }

    /// A positive integer whose product with the number is an algebraic integer, that is, a root of
    /// a monic polynomial with integer coefficients. Sums and products of those are such again.
    fn clearing_multiplier(&self) -> BigInt {
        match &self.0 {
            Form::Rational(value) => value.to_big().denom().clone(),
            Form::Function(x) => x.value().clearing_multiplier(),
            Form::Surd(x) => {
                // What clears r also clears √r, since m·√r is the square root of m·(m·r).
                let for_root_part = x.b.clearing_multiplier() * x.radicand.clearing_multiplier();
                x.a.clearing_multiplier().lcm(&for_root_part)
            }
            Form::Element(x) => {
                // What clears all coefficients of a monic polynomial also clears its roots.
                let for_root = clearing_multiplier_of_all(x.root.polynomial.coefficients());
                let highest_power = x.coefficients.len() as u32 - 1;
                clearing_multiplier_of_all(&x.coefficients) * for_root.pow(highest_power)
            }
        }
    }

    fn check_root_limits(&self) -> Result<(), String> {
        let mut radicands = Vec::new();
        self.collect_radicands(&mut radicands);
        if radicands.len() > MAX_ROOTS {
            return Err(too_many_roots());
        }
        let degrees: usize = Num::roots([self])
            .iter()
            .map(|root| root.degree())
            .product();
        if degrees > MAX_DEGREES {
            return Err(format!(
                "the degrees of the roots multiply to more than {MAX_DEGREES}, which is the limit"
            ));
        }
        Ok(())
    }

    fn collect_radicands<'a>(&'a self, found: &mut Vec<&'a Num>) {
        match &self.0 {
            Form::Rational(_) | Form::Function(_) => {}
            Form::Surd(x) => {
                if !found
                    .iter()
                    .any(|known| known.cmp_form(&x.radicand).is_eq())
                {
                    found.push(&x.radicand);
                    x.radicand.collect_radicands(found);
                }
                x.a.collect_radicands(found);
                x.b.collect_radicands(found);
            }
            Form::Element(x) => {
                for coefficient in &x.coefficients {
                    coefficient.collect_radicands(found);
                }
            }
        }
    }
}

fn clearing_multiplier_of_all(numbers: &[Num]) -> BigInt {
    let multipliers = numbers.iter().map(Num::clearing_multiplier);
    multipliers.fold(BigInt::from(1), |common, multiplier| {
        common.lcm(&multiplier)
    })
}
